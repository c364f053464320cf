#include "constraints/constraint.h"

const pk_constraint *const pk_constraints[] = {
    &pk_topology_constraint,    &pk_shift_constraint,
    &pk_pockets_constraint,     &pk_separation_constraint,
    &pk_granularity_constraint, &pk_loss_constraint,
    &pk_area_constraint,        &pk_critical_points_constraint,
    &pk_min_area_constraint,    NULL,
};
