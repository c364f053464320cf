/* Moves a symbol clear of what crowds it, or a feature to where a relation wants it. */
#include "operators/buildings/block.h"
#include "operators/repair/related.h"

enum { RINGS = 8, DIRECTIONS = 16 };
enum { DISTANCE, MAX_DISTANCE };

static const char NO_PLACE[] = "no place on its own side and within max_shift is clear";

/* How far a feature can go in any direction, up to `limit`, and still be legibly apart from
 * everything but the land. */
static double leeway_of(const pk_working_map *working, const pk_related *r, uint32_t feature,
                        double limit) {
    const pk_limits *limits = pk_feature_limits(working, feature);
    double gap = limits->line_width + limits->min_gap;
    pk_proximity own = pk_proximity_build(working->scratch, &working->map,
                                          (pk_feature_range){feature, feature + 1});
    for (size_t i = 0; i < own.edges.count && limit > 0; i++) {
        const pk_feature_edge *edge = &own.edges.items[i];
        pk_box box =
            pk_box_grown(pk_box_of_edge(edge->from, edge->to), 2 * limits->max_shift + gap);
        PK_TREE_EACH (search, &r->all.tree, box) {
            const pk_feature_edge *other = &r->all.edges.items[search.item];
            if (other->feature != feature &&
                working->map.features[other->feature].layer != r->relation->other)
                limit = pk_min(limit, pk_approach_edge(edge->from, edge->to, other).distance -
                                          r->moved[other->feature] - gap);
        }
    }
    return limit;
}

static pk_feature translated(pk_arena *arena, pk_feature feature, pk_point step) {
    feature.paths = PK_COPY(arena, pk_path, feature.paths, feature.path_count);
    for (size_t p = 0; p < feature.path_count; p++) {
        pk_line line = feature.paths[p].line = pk_line_copy(arena, feature.paths[p].line);
        for (size_t i = 0; i < line.count; i++)
            line.points[i] = pk_add(line.points[i], step);
    }
    return feature;
}

/* The distance from the border after a step, up to `enough`; 0 if it would still trespass. */
static double gap_after(const pk_working_map *working, const pk_related *r, uint32_t feature,
                        pk_point step, double enough) {
    pk_arena *scratch = working->scratch;
    PK_SCRATCH_SCOPE(scratch);
    pk_feature moved = translated(scratch, working->map.features[feature], step);
    pk_dataset alone = {.features = &moved, .feature_count = 1};
    double gap = enough;
    for (size_t p = 0; p < moved.path_count && gap > 0; p++)
        gap = pk_approach_nearest(&r->land.edges, moved.paths[p].line, gap).distance;
    if (gap > 0 && pk_measure_containment(scratch, &r->territory, &alone, 0).found)
        gap = 0;
    return gap;
}

/* A line or an area moves as a whole, and only before the lines spend their share of max_shift. */
static const char *move_shape(pk_view *trial, double farthest, double *distance) {
    const pk_working_map *working = trial->working;
    uint32_t feature = trial->features.items[0];
    double leeway =
        working->before_edits ? 0 : leeway_of(working, trial->subject, feature, farthest);
    double epsilon = pk_epsilon(trial->limits), best_gap = 0;
    pk_point best = {0, 0};
    for (int ring = 1; ring < RINGS && leeway > 0 && best_gap < epsilon; ring++)
        for (int i = 0; i < DIRECTIONS; i++) {
            double angle = 2 * PK_PI * i / DIRECTIONS;
            pk_point step = pk_scale((pk_point){cos(angle), sin(angle)}, leeway * ring / RINGS);
            double gap = gap_after(working, trial->subject, feature, step, epsilon);
            best = gap > best_gap ? step : best;
            best_gap = pk_max(best_gap, gap);
        }
    if (!(best_gap > 0))
        return "no move within max_shift frees it and keeps it apart from its neighbours";
    *distance = pk_norm(best);
    pk_change_move(trial, feature, 0, working->map.features[feature].path_count, best);
    return NULL;
}

static const char *move_across(pk_point_setting setting, double farthest, pk_spot *spot) {
    pk_point wish;
    if (!pk_way_out(setting.around, setting.symbol, setting.broken, &wish))
        return "the nearest ground where it may lie is further than max_shift";
    *spot = pk_find_spot(&setting, wish, farthest);
    return isinf(spot->shortfall) ? "another line or symbol bars the way" : NULL;
}

/* A symbol that may be left out does not settle for a place that is only less crowded. */
static const char *move_clear(pk_view *trial, pk_point_setting setting, double farthest,
                              pk_spot *spot) {
    pk_spot present = pk_spot_at(&setting.task.bars, setting.symbol->place);
    if (!present.bar)
        return "it has the higher priority, so it stays put";
    trial->remark = pk_arena_printf(trial->working->scratch, "the symbol is now clear of %s",
                                    pk_feature_label(trial->working, present.bar->feature));
    *spot = pk_find_spot(&setting, setting.carriage.place, farthest);
    if (spot->shortfall == 0)
        return NULL;
    trial->remark =
        pk_arena_printf(trial->working->scratch, "%s, and this is the least crowded", NO_PLACE);
    return !setting.may_go && spot->shortfall < present.shortfall - trial->limits->tolerance / 2
               ? NULL
               : NO_PLACE;
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    if (trial->kind == PK_FOR_BLOCK)
        return pk_displace_houses(
            trial, pk_argument(arguments, MAX_DISTANCE, pk_usual_house_reach(trial->subject)),
            &arguments->values[DISTANCE]);
    double farthest = fmin(arguments->values[MAX_DISTANCE], trial->limits->max_shift);
    const pk_related *related = trial->subject;
    const pk_point_setting *point = trial->kind == PK_FOR_POINT ? trial->subject : related->point;
    trial->remark = "it now lies where the relation wants it";
    if (trial->kind != PK_FOR_POINT && !point)
        return move_shape(trial, farthest, &arguments->values[DISTANCE]);
    pk_spot spot;
    const char *refusal = point->broken ? move_across(*point, farthest, &spot)
                                        : move_clear(trial, *point, farthest, &spot);
    if (refusal)
        return refusal;
    arguments->values[DISTANCE] = pk_distance(point->symbol->place, spot.place);
    pk_change_symbol(trial, point->symbol, spot.place);
    return NULL;
}

const pk_operator pk_displace_operator = {
    .name = "displace",
    .summary = "Moves a symbol or houses clear, or a feature to where a relation wants it",
    .action = "move it",
    .parameters = {{"distance", PK_QUANTITY_LENGTH, .meaning = "How far it moved"},
                   {"max_distance", PK_QUANTITY_LENGTH, 0, 1000,
                    "How far it may go, if less than max_shift"}},
    .result_count = 1,
    .kinds = PK_FOR_POINT | PK_FOR_RELATION | PK_FOR_BLOCK,
    .apply = apply,
};
