/* A limit that the rules put on a measure, ours or a caller's. It is judged on each whole
 * epsilon-segment that an agent touches, so what an agent keeps is what the assessment finds. */
#ifndef PK_CONSTRAINTS_SHAPE_MEASURE_BOUND_H
#define PK_CONSTRAINTS_SHAPE_MEASURE_BOUND_H

#include "constraints/registry.h"

pk_constraint pk_bound_constraint(pk_arena *arena, const pk_measure *measure, pk_family family);

#endif
