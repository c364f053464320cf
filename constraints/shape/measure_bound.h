/* A limit that the rules put on a measure, ours or a caller's. It is judged on each whole
 * epsilon-segment that an agent touches, so what an agent keeps is what the assessment finds. */
#pragma once

#include "constraints/registry.h"

pk_constraint pk_bound_constraint(pk_arena *arena, const pk_measure *measure, pk_family family);
