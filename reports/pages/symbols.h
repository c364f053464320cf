/* How a layer is drawn. The rules give widths but no colours, so those follow from what the layer's
 * name suggests: "lakes" are blue and lie over "forest" and under "roads". */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum pk_mark { PK_MARK_AREA, PK_MARK_LINE, PK_MARK_POINT, PK_MARK_COUNT } pk_mark;

typedef struct pk_layer_style {
    pk_mark mark;
    const char *stroke, *fill; /* colours as in CSS; a line has no fill */
    double width_mm;           /* of the line or outline; a point's diameter */
    int level;                 /* higher ones are drawn later */
} pk_layer_style;

/* `strangers` counts the layers before this one whose names suggest nothing. */
pk_layer_style pk_symbol_for(const char *layer, size_t strangers, pk_mark mark, double width_mm);
bool pk_symbol_is_known(const char *layer);
