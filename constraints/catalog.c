#include <string.h>

#include "constraints/shape/measure_bound.h"

static const pk_constraint *const built_in[] = {
    &pk_topology_constraint,   &pk_shift_constraint,           &pk_pockets_constraint,
    &pk_separation_constraint, &pk_granularity_constraint,     &pk_loss_constraint,
    &pk_area_constraint,       &pk_critical_points_constraint, &pk_min_area_constraint,
};

/* The stored tables know a constraint by its name alone. */
static const char *distinct_name(pk_arena *arena, const pk_constraint_list *all, pk_bound bound) {
    static const char *const families[PK_FAMILY_COUNT] = {[PK_FAMILY_LEGIBILITY] = "legibility",
                                                          [PK_FAMILY_ACCURACY] = "accuracy",
                                                          [PK_FAMILY_SHAPE] = "shape"};
    for (size_t c = 0; c < all->count; c++)
        if (strcmp(all->items[c]->name, bound.gauge->name) == 0)
            return pk_arena_printf(arena, "%s.%s", families[bound.family], bound.gauge->name);
    return bound.gauge->name;
}

static void add_limit(pk_arena *arena, pk_constraint_list *all, pk_bound bound) {
    for (size_t c = 0; c < all->count; c++)
        if (all->items[c]->gauge == bound.gauge && all->items[c]->family == bound.family)
            return;
    pk_constraint limit = pk_limit_constraint(arena, bound.gauge, bound.family);
    limit.name = distinct_name(arena, all, bound);
    PK_PUSH(arena, *all, PK_COPY(arena, pk_constraint, &limit, 1));
}

pk_constraint_list pk_constraints_of(pk_arena *arena, const pk_spec *spec) {
    pk_constraint_list all = {0};

    for (size_t c = 0; c < PK_COUNT(built_in); c++)
        PK_PUSH(arena, all, built_in[c]);
    for (size_t i = 0; i < spec->limit_count; i++)
        for (size_t k = 0; k < spec->limits[i].bound_count; k++)
            add_limit(arena, &all, spec->limits[i].bounds[k]);
    return all;
}
