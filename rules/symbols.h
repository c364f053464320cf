/* How features are drawn: the one source for the sheet, the page and the styles for QGIS. */
#pragma once

#include "geometry/dataset.h"
#include "rules/keys/symbol.h"

typedef enum pk_mark { PK_MARK_AREA, PK_MARK_LINE, PK_MARK_POINT, PK_MARK_COUNT } pk_mark;

static inline pk_mark pk_mark_of(pk_role role) {
    return role == PK_ROLE_POINT  ? PK_MARK_POINT
           : role == PK_ROLE_LINE ? PK_MARK_LINE
                                  : PK_MARK_AREA;
}

/* A colour is "#rrggbb", or NULL for a part that is not drawn. */
typedef struct pk_map_symbol {
    pk_mark mark;
    const char *stroke; /* of a line or an outline */
    const char *fill;   /* of an area or a point */
    double width_mm;    /* of the line or outline; a point's diameter. It includes the casing */
    const char *casing; /* of a line or a point */
    double dash_mm[PK_MOST_DASH_LENGTHS];
    size_t dash_count;
    int level; /* among those of one mark, higher ones are drawn later */
    const char *label;
    bool is_turned;   /* a point is a square of this diagonal, turned by PK_DIRECTION_FIELD */
    bool is_building; /* an area that takes its place among the lines, and so hides contours */
} pk_map_symbol;

/* The width of the casing on each side. */
static inline double pk_casing_mm(const pk_map_symbol *symbol) {
    return symbol->casing ? pk_min(0.08, symbol->width_mm / 4) : 0;
}

/* The width within the casing. */
static inline double pk_core_mm(const pk_map_symbol *symbol) {
    return symbol->width_mm - 2 * pk_casing_mm(symbol);
}

static inline bool pk_is_cased_line(const pk_map_symbol *symbol) {
    return symbol->mark == PK_MARK_LINE && symbol->casing;
}

/* The line to draw under a cased one. */
static inline pk_map_symbol pk_casing_of(const pk_map_symbol *line) {
    return (pk_map_symbol){PK_MARK_LINE, .stroke = line->casing, .width_mm = line->width_mm};
}

/* Whether one entry of a legend serves both. */
bool pk_same_legend_entry(const pk_map_symbol *a, const pk_map_symbol *b);
/* Negative if `a` is drawn first. */
int pk_compare_drawing_order(const pk_map_symbol *a, const pk_map_symbol *b);

/* What a layer's name suggests: "lakes" are blue, and lie over "forest" and under "roads".
 * `strangers` counts the layers before this one whose names suggest nothing. */
pk_map_symbol pk_theme_symbol(const char *layer, size_t strangers, pk_mark mark, double width_mm);
bool pk_has_theme(const char *layer);
pk_theme pk_theme_of_layer(const char *layer);

/* The themes' levels start at 0; those of sea, land and boundaries are the lowest. */
enum { PK_GROUND_LEVELS = 3, PK_THEME_LEVELS = 11 };

static inline bool pk_is_ground(const pk_map_symbol *symbol) {
    return symbol->mark == PK_MARK_AREA && symbol->level < PK_GROUND_LEVELS;
}

/* Whether any layer or override has a key of `symbol`. */
bool pk_rules_state_symbols(const pk_rules *rules);

/* The theme's symbol, changed by what the rules state. `matches` is as for pk_rules_limits. Nothing
 * is borrowed from the rules. */
pk_map_symbol pk_rules_symbol(pk_arena *arena, const pk_rules *rules, const char *layer,
                              const bool *matches, size_t strangers, pk_mark mark);

/* Gives the symbol of a coverage's class a fill and a label of its own, unless the rules state a
 * fill. The fill follows from the code alone, so all sheets agree. */
void pk_color_class(pk_arena *arena, const pk_rules *rules, const char *layer, const bool *matches,
                    const char *code, pk_map_symbol *symbol);
