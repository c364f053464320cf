/* McMaster's (1986) displacements. Neither line may be empty; NAN if the source has no length. */
#pragma once

#include "geometry/line.h"

/* The area between the lines, over the source's length. Ends are joined by straight lines, and
 * rings must run the same way. */
double pk_areal_displacement(pk_arena *arena, pk_line source, pk_line result);
/* The sum of the distances from the source's vertices to the result, over the source's length. */
double pk_vector_displacement(pk_arena *arena, pk_line source, pk_line result);
