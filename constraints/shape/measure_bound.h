/* A limit that the rules put on a measure, ours or a caller's. It is judged on each whole
 * epsilon-segment that an agent touches, so what an agent keeps is what the assessment finds. */
#ifndef PK_CONSTRAINTS_SHAPE_MEASURE_BOUND_H
#define PK_CONSTRAINTS_SHAPE_MEASURE_BOUND_H

#include "constraints/constraint.h"

pk_constraint pk_limit_constraint(pk_arena *arena, const pk_gauge *gauge, pk_family family);

#endif
