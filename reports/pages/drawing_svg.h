/* A drawing as SVG, in which one unit is a millimetre on the map. */
#pragma once

#include <stdio.h>

#include "reports/pages/drawing.h"

/* An <svg> element of true size that shows `frame`, to stand in a page; a style sheet may scale it.
 * A small picture can do with a large `tolerance_mm`. */
void pk_drawing_write_picture(pk_arena *arena, pk_plates plates, pk_box frame, double tolerance_mm,
                              FILE *out);

/* A whole file to print: the map in a frame, and under it the title, a scale bar and a legend. */
void pk_drawing_write_sheet(pk_arena *arena, const pk_drawing *drawing, FILE *out);
