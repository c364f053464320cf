/* Operators that take over a drawing which was worked out for many features at once. */
#ifndef PK_OPERATORS_REPAIR_DRAWING_H
#define PK_OPERATORS_REPAIR_DRAWING_H

#include "operators/registry.h"

typedef struct pk_drawing_plan {
    uint32_t heir; /* is redrawn, if there are paths. The agent's other features retire into it */
    const pk_path *paths;
    size_t path_count;
    const char *added_to; /* the layer of a new feature that gets the paths in its place, or NULL */
    pk_fate fate;         /* of those that retire */
    double shift;
    double lost_length;
    const char *refusal; /* why it is not carried out, or NULL */
} pk_drawing_plan;

#endif
