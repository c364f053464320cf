#pragma once

#include "geometry/line.h"

/* Smooths a line where it turns more tightly than a legible line may, and nowhere else, so that a
 * bend just wide enough for the disc does not shrink. The result has even steps. */
pk_line pk_smooth_joins(pk_arena *arena, pk_line line, double epsilon);
