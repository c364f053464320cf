/* Each polygon that the rules may turn into a line or a point is an agent. */
#include "agents/core/kinds.h"
#include "model/clearance.h"
#include "operators/collapse/area.h"

static pk_area_neighbours neighbours_in(const pk_working_map *working) {
    size_t count = working->map.feature_count;
    pk_area_neighbours all = {pk_dataset_copy(working->scratch, &working->map),
                              .boxes = PK_NEW(working->scratch, pk_box, count)};
    for (size_t f = 0; f < count; f++)
        all.boxes[f] = all.before.features[f].path_count ? pk_feature_box(&all.before.features[f])
                                                         : pk_box_around((pk_point){0, 0}, 0);
    all.tree = pk_box_tree_build(working->scratch, all.boxes, count);
    return all;
}

/* A centre line needs no branch to what overprints both it and its polygon. */
static pk_area_neighbours without_overprints(const pk_working_map *working, pk_area_neighbours all,
                                             uint32_t feature) {
    const pk_limits *limits = pk_feature_limits(working, feature);
    uint32_t lines = limits->to_line ? pk_layer_named(&working->map, limits->to_line) : PK_NO_INDEX;
    if (!limits->clear_of || lines == PK_NO_INDEX)
        return all;
    all.before = pk_dataset_copy(working->scratch, &all.before);
    for (size_t f = 0; f < all.before.feature_count; f++) {
        pk_feature *other = &all.before.features[f];
        if (pk_layers_overprint(working->spec, limits->layer, other->layer) &&
            pk_layers_overprint(working->spec, lines, other->layer))
            other->path_count = 0;
    }
    return all;
}

static void wake_all(pk_scheduler *scheduler, const pk_operator *until) {
    const pk_working_map *working = scheduler->working;
    pk_area_neighbours all = {0};
    pk_area_neighbours *of_rule =
        PK_ZEROED(working->scratch, pk_area_neighbours, working->spec->limit_count);
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_limits *limits = pk_feature_limits(working, f);
        if (!pk_is_polygon(&working->map.features[f]) || !(limits->to_line || limits->to_point))
            continue;
        pk_choices listed = limits->operators[PK_CLASS_AREA];
        if (until && (!pk_listed(listed, until) || listed.items->operation == until))
            continue;
        if (!all.boxes)
            all = neighbours_in(working);
        pk_area_neighbours *own = &of_rule[working->map.features[f].rule];
        if (!own->boxes)
            *own = without_overprints(working, all, f);
        pk_wake(scheduler, (pk_agent){&pk_area_agents, .features = PK_ONE_FEATURE(f),
                                      .subject = own, .until = until});
    }
}

static void find(pk_scheduler *scheduler) {
    wake_all(scheduler, NULL);
}

static void find_before_merging(pk_scheduler *scheduler) {
    wake_all(scheduler, &pk_merge_operator);
}

/* They use the operators that the rules list before `merge`. */
const pk_agent_kind pk_early_area_agents = {PK_FOR_AREA, .find = find_before_merging};

const pk_agent_kind pk_area_agents = {PK_FOR_AREA, PK_CLASS_AREA, .find = find,
                                      .strategy = pk_first_allowed};
