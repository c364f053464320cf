#include "agents/core/shift_budget.h"

/* Rounding up to such parts of max_shift keeps the limits few. */
enum { STEPS = 16 };

pk_shift_budget pk_shift_budget_left(const pk_working_map *working) {
    pk_arena *arena = working->arena;
    pk_dataset *map = PK_COPY(arena, pk_dataset, &working->map, 1);
    if (!working->is_redrawn)
        return (pk_shift_budget){map, working->spec};
    map->features = PK_COPY(arena, pk_feature, map->features, map->feature_count);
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
