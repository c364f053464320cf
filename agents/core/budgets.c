#include "agents/core/budgets.h"

/* Rounding up to such parts of max_shift keeps the limits few. */
enum { STEPS = 16 };

pk_shift_budget pk_shift_budget_left(const pk_working_map *working) {
    pk_arena *arena = working->arena;
    pk_dataset *map = PK_COPY(arena, pk_dataset, &working->map, 1);
    if (!working->is_redrawn)
        return (pk_shift_budget){map, working->spec};
    *map = pk_dataset_copy(arena, map);
    pk_spec *spec = PK_COPY(arena, pk_spec, working->spec, 1);
    PK_LIST(pk_limits) all = {0};
    for (size_t i = 0; i < spec->limit_count; i++)
        PK_PUSH(arena, all, spec->limits[i]);
    uint32_t *tightened = PK_ZEROED(arena, uint32_t, spec->limit_count * STEPS);
    for (size_t f = 0; f < map->feature_count; f++) {
        if (working->ledgers[f].shift == 0)
            continue;
        size_t rule = map->features[f].rule;
        pk_limits limits = spec->limits[rule];
        double steps =
            pk_clamp(ceil(STEPS * working->ledgers[f].shift / limits.max_shift), 1, STEPS);
        uint32_t *place = &tightened[rule * STEPS + (size_t)steps - 1];
        if (limits.hard[PK_FAMILY_ACCURACY] || limits.hard[PK_FAMILY_SHAPE])
            limits.max_loss = pk_max(limits.max_loss - limits.max_shift * steps / STEPS, 0);
        limits.max_shift *= 1 - steps / STEPS;
        if (!*place) {
            *place = (uint32_t)all.count;
            PK_PUSH(arena, all, limits);
        }
        map->features[f].rule = *place;
    }
    spec->limits = all.items;
    spec->limit_count = all.count;
    return (pk_shift_budget){map, spec};
}

/* The area by which a ring would like to change. A small one needs room to be enlarged. */
static double area_wanted(const pk_face *face, const pk_limits *limits) {
    return isinf(face->max_change) ? 1.5 * limits->min_area : limits->max_area_change * face->area;
}

void pk_budget_areas(pk_world *world, pk_working_map *working) {
    pk_ring *rings = world->rings.items;
    for (size_t first = 0, end = 0; first < world->rings.count; first = end) {
        uint32_t f = rings[first].feature;
        const pk_limits *limits = pk_feature_limits(working, f);
        double weight = 0;
        for (; end < world->rings.count && rings[end].feature == f; end++)
            weight += area_wanted(&rings[end].face, limits);
        const pk_ledger *ledger = limits->hard[PK_FAMILY_SHAPE] ? pk_ledger_of(working, f) : NULL;
        if (!ledger || ledger->source_area < limits->min_area || !(weight > 0))
            continue;
        double left =
            limits->max_area_change - pk_area_change(working, &working->map.features[f], ledger);
        double share = pk_clamp(0.999 * left * ledger->source_area / weight, 0, 1);
        for (size_t r = first; r < end; r++)
            rings[r].face.max_change =
                share * area_wanted(&rings[r].face, limits) / rings[r].face.area;
    }
}
