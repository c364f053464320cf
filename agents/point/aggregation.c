#include "agents/point/points.h"
#include "agents/point/symbols.h"
#include "geometry/graph/piece_index.h"
#include "operators/merge/aggregate.h"
#include "operators/repair/clip.h"

typedef struct aggregator {
    pk_working_map *working;
    const pk_aggregation *rule;
    pk_land taken; /* by the areas that the layer had */
} aggregator;

/* A scrap beside an older area would be given to it, and lead its outline far from its source.
 * Returns whether anything is left. */
static bool drop_scraps(pk_path_list *ground, const pk_limits *limits) {
    if (limits->too_small == PK_TOO_SMALL_KEEP || limits->too_small == PK_TOO_SMALL_ENLARGE)
        return true;
    size_t count = 0;
    bool stays = false;
    for (size_t p = 0; p < ground->count; p++) {
        if (ground->items[p].role == PK_ROLE_SHELL)
            stays = fabs(pk_line_area(ground->items[p].line)) >= limits->min_area;
        if (stays)
            ground->items[count++] = ground->items[p];
    }
    ground->count = count;
    return count > 0;
}

/* `features` has the most important first, which gives the area its attributes. */
static void aggregate(const aggregator *a, pk_line points, const uint32_t *features) {
    pk_working_map *working = a->working;
    const pk_limits *limits = pk_layer_limits(working, a->rule->into);
    pk_agent_turn turn = pk_wake_group(
        working, "cluster", features, points.count,
        (pk_complaint){"cluster", "points.aggregate", (double)points.count,
                       (double)a->rule->min_count - 1, 0,
                       pk_arena_printf(working->arena, "%zu points form a cluster", points.count)});
    pk_path_list outline = pk_outline_points(working->scratch, points, a->rule->within);
    pk_path_list ground;
    pk_action action = {.operation = "aggregate", .value = NAN, .satisfaction = NAN};
    if (!pk_clip(working->arena, &(pk_feature){.paths = outline.items, .path_count = outline.count},
                 &a->taken, false, &ground))
        action.reason = "an area that is already there is invalid";
    else if (!ground.count)
        action.reason = "the cluster lies within an area that is already there";
    else if (!drop_scraps(&ground, limits))
        action.reason = "the area would be too small to show";
    if (action.reason) {
        pk_turn_refuse(&turn, action);
        return;
    }
    pk_turn_accept(&turn, (pk_action){"aggregate", NULL, "one area shows the cluster", 0, 1});
    uint32_t area = pk_turn_add(&turn, a->rule->into, features[0], ground.items, ground.count);
    for (size_t i = 0; i < points.count; i++)
        pk_turn_retire(&turn, features[i], PK_MERGED, area);
}

static void aggregate_layer(pk_working_map *working, uint32_t layer) {
    pk_arena *scratch = working->scratch;
    const pk_aggregation *rule = &pk_layer_spec_of(working->spec, layer)->aggregation;
    aggregator a = {working, rule, pk_land_of(scratch, &working->map, rule->into)};
    pk_symbols symbols = pk_list_symbols(working);
    pk_line points = {PK_NEW(scratch, pk_point, symbols.count), 0, false};
    uint32_t *features = PK_NEW(scratch, uint32_t, symbols.count);
    for (size_t i = 0; i < symbols.count; i++)
        if (symbols.items[i].layer == layer && symbols.items[i].is_whole) {
            features[points.count] = symbols.items[i].feature;
            points.points[points.count++] = symbols.items[i].place;
        }
    const uint32_t *labels = pk_link_points(scratch, points, rule->within);
    pk_index_list *members = PK_ZEROED(scratch, pk_index_list, points.count);
    pk_point_list *places = PK_ZEROED(scratch, pk_point_list, points.count);
    for (size_t i = 0; i < points.count; i++) {
        PK_PUSH(scratch, members[labels[i]], features[i]);
        PK_PUSH(scratch, places[labels[i]], points.points[i]);
    }
    for (size_t i = 0; i < points.count; i++)
        if (members[i].count >= rule->min_count)
            aggregate(&a, (pk_line){places[i].items, places[i].count, false}, members[i].items);
}

void pk_aggregate_points(pk_working_map *working) {
    for (uint32_t layer = 0; layer < working->map.layer_count; layer++)
        if (pk_layer_spec_of(working->spec, layer)->aggregation.within > 0)
            aggregate_layer(working, layer);
}
