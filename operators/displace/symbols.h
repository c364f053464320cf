/* The points of a working map, the most important first. */
#pragma once

#include "measures/distance/proximity.h"
#include "model/clearance.h"
#include "operators/registry.h"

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
    bool is_protected;
    bool is_gone;
} pk_symbol;

typedef struct pk_symbols {
    pk_symbol *items; /* by priority, rank and ground; then by place */
    size_t count;
    pk_box_tree tree; /* of the ground that each may come to cover, with its gap */
} pk_symbols;

bool pk_rules_draw_symbols(const pk_spec *spec);

/* They live in the working map's scratch. */
pk_symbols pk_list_symbols(pk_working_map *working);
/* The lines and outlines of a map. */
pk_proximity pk_index_lines(pk_arena *arena, const pk_dataset *map);

/* The least distance between the centres of two symbols; 0 if they may overprint. */
static inline double pk_symbol_spacing(const pk_symbol *one, const pk_symbol *other) {
    double white = pk_white_between(one->limits, other->limits,
                                    pk_max(one->limits->min_gap, other->limits->min_gap));
    return white < 0 ? 0 : (one->limits->symbol_size + other->limits->symbol_size) / 2 + white;
}

pk_revision *pk_change_symbol(pk_view *trial, const pk_symbol *symbol, pk_point place);
