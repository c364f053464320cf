/* A feature that one of the `relations` binds. */
#pragma once

#include "measures/topology/containment.h"
#include "operators/displace/setting.h"

typedef struct pk_related {
    const pk_relation *relation;
    pk_point_setting *point; /* if it is a point that may move; anything else has the rest */
    pk_land land;
    pk_territory territory;
    pk_proximity all; /* the whole map, for a feature that may move */
    double *moved;    /* how far each feature has gone since `all` was built */
} pk_related;
