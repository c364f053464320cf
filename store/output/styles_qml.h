/* Symbols as QML, the XML of a QGIS style. */
#pragma once

#include "rules/symbols.h"

typedef struct pk_style_rule {
    pk_map_symbol symbol; /* a colour may also be "#rrggbbaa" */
    const char *filter;   /* empty for all features */
} pk_style_rule;

/* `rules` are of one mark, in drawing order, and at least one. Sizes hold at `scale_denominator`
 * and grow with the zoom; with 0 they hold on the screen. */
const char *pk_style_qml(pk_arena *arena, const char *layer, const pk_style_rule *rules,
                         size_t count, double scale_denominator);
