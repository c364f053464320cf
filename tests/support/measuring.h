/* The measures, taken by name as the command and the rules take them. */
#pragma once

#include "measures/registry.h"
#include "support/shapes.h"

/* line_through("0 0, 3 4") */
pk_line line_through(const char *points);

/* `size` serves as the disc's diameter, the least gap and the buffer's width. */
double measure_of(const char *name, pk_line line, double size);
double measure_between(const char *name, pk_line source, pk_line result, double size);

/* It lasts as long as the test. */
pk_arena *scratch_arena(void);
