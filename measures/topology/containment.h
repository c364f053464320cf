/* Where a feature lies on ground that is forbidden to it: outside some polygons, or inside them. */
#pragma once

#include "measures/distance/proximity.h"

typedef struct pk_territory {
    const pk_proximity *polygons;
    bool keeps_in;    /* features belong inside the polygons; otherwise outside */
    double tolerance; /* above 0: a violation no deeper than about this is rounding */
} pk_territory;

typedef struct pk_containment_fault {
    bool found;
    pk_point place; /* on the feature: the middle of the longest stretch */
    pk_box box;
    double length; /* of its line or outline on forbidden ground */
} pk_containment_fault;

/* `arena` is rewound. */
pk_containment_fault pk_measure_containment(pk_arena *arena, const pk_territory *territory,
                                            const pk_dataset *dataset, uint32_t feature);
