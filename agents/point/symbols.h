/* The points of a working map, the most important first, and what the steps for points have in
 * common. */
#ifndef PK_AGENTS_POINT_SYMBOLS_H
#define PK_AGENTS_POINT_SYMBOLS_H

#include "agents/core/turn.h"
#include "measures/distance/proximity.h"

/* A point this near a line lies on it, as a station does on its railway. */
#define PK_ON_LINE_MM 1e-6

typedef struct pk_symbol {
    uint32_t feature, path, layer;
    const pk_limits *limits;
    pk_point place;
    pk_point home; /* in the source, or where an agent first put it */
    double rank;
    double ground; /* the area of the polygon that it stands for; INFINITY if it was a point */
    int64_t fid;
    bool is_whole; /* its feature has no other part */
    bool is_gone;
} pk_symbol;

typedef struct pk_symbols {
    pk_symbol *items; /* by priority, rank and ground; then by place */
    size_t count;
    pk_box_tree tree; /* of the ground that each may come to cover, with its gap */
} pk_symbols;

/* They live in the working map's scratch. */
pk_symbols pk_list_symbols(pk_working_map *working);
/* The lines and outlines of a map. */
pk_proximity pk_index_lines(pk_arena *arena, const pk_dataset *map);

/* The least distance between the centres of two symbols. */
static inline double pk_symbol_spacing(const pk_symbol *one, const pk_symbol *other) {
    return (one->limits->symbol_size + other->limits->symbol_size) / 2 +
           pk_max(one->limits->min_gap, other->limits->min_gap);
}

/* "roads:12" */
const char *pk_feature_label(const pk_working_map *working, uint32_t feature);
/* That the white between a symbol and a feature is `shortfall` less than `min_gap`. */
pk_complaint pk_symbol_complaint(const pk_working_map *working, const pk_symbol *symbol,
                                 uint32_t other, double shortfall);
/* `{"distance_mm": ...}` */
const char *pk_move_parameters(const pk_working_map *working, double distance);
/* Carries out the action that the turn has last accepted. */
void pk_move_symbol(pk_agent_turn *turn, pk_symbol *symbol, pk_point place);
/* Takes a whole turn: the symbol is left out for a more important one. */
void pk_drop_symbol(pk_working_map *working, pk_symbol *symbol, const pk_symbol *winner);

#endif
