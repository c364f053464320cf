#include "constraints/constraint.h"

static const pk_constraint *const built_in[] = {
    &pk_topology_constraint,   &pk_shift_constraint,           &pk_pockets_constraint,
    &pk_separation_constraint, &pk_granularity_constraint,     &pk_loss_constraint,
    &pk_area_constraint,       &pk_critical_points_constraint, &pk_min_area_constraint,
};

pk_constraint_list pk_constraints_of(pk_arena *arena, const pk_spec *spec) {
    pk_constraint_list all = {0};
    (void)spec;
    for (size_t c = 0; c < PK_COUNT(built_in); c++)
        PK_PUSH(arena, all, built_in[c]);
    return all;
}
