/* The contours of one layer with their heights, indexed by place. It needs no planar graph. */
#pragma once

#include "geometry/index/edge_index.h"
#include "measures/relief/interval.h"
#include "model/attributes/fields.h"
#include "model/spec.h"

/* Part of a line, in lengths along it. */
typedef struct pk_extent {
    double from, to;
} pk_extent;

typedef PK_LIST(pk_extent) pk_extents;

/* One path of a feature. */
typedef struct pk_contour {
    pk_line line;
    const double *along; /* the length to each vertex; NULL until the relief is indexed */
    uint32_t feature;
    uint32_t level; /* among the relief's; one past the last if it has no height */
    double height;  /* its level's, or NAN */
    const pk_limits *limits;
    bool is_shown;    /* others must keep clear of it, */
    pk_extents masks; /* but for these; in order, and apart */
} pk_contour;

typedef struct pk_relief {
    const pk_spec *spec;
    const pk_contour_rules *rules;
    PK_LIST(pk_contour) contours; /* in the order of their features */
    pk_contour_levels levels;
    pk_interval interval; /* that the levels have, whatever the rules ask */
    double stated_gap;    /* what `clear_of` asks of the layer against itself, or NAN */
    double widest_gap;    /* no less than pk_contour_gap of any two */
    pk_edge_index edges;  /* an edge's `line` is its contour */
} pk_relief;

/* Without an index. All contours are shown that are not masked. It has none if the layer holds no
 * contours, or lacks their heights. */
pk_relief pk_relief_of(pk_arena *arena, const pk_dataset *dataset, const pk_attributes *attributes,
                       const pk_spec *spec, uint32_t layer);
void pk_index_relief(pk_arena *arena, pk_relief *relief);

/* NAN unless it is a finite number. */
double pk_height_of(pk_arena *arena, const pk_attributes *attributes, uint32_t feature,
                    size_t field);

/* The interval that the rules give, or else the relief's own. */
static inline pk_interval pk_ruled_interval(const pk_relief *relief) {
    return relief->rules->interval > 0
               ? pk_interval_with_step(relief->interval, relief->rules->interval)
               : relief->interval;
}

/* Between the axes of two contours of different levels. */
static inline double pk_contour_gap(const pk_relief *relief, const pk_limits *one,
                                    const pk_limits *other) {
    return (one->line_width + other->line_width) / 2 +
           (relief->stated_gap >= 0 ? relief->stated_gap : (one->min_gap + other->min_gap) / 2);
}

static inline double pk_contour_length(const pk_contour *contour) {
    return contour->along[contour->line.count - 1];
}

typedef struct pk_contour_crossing {
    double along; /* the line that crosses */
    pk_point place;
    const pk_contour *contour;
} pk_contour_crossing;

typedef PK_LIST(pk_contour_crossing) pk_contour_crossings;

/* Where a line passes from one side of a contour to the other, shown or not, in its own order. */
pk_contour_crossings pk_cross_contours(pk_arena *arena, const pk_relief *relief, pk_line line);

/* Splits an edge into parts of about a cell of the index, so that a search fills no area. */
static inline size_t pk_search_part_count(const pk_relief *relief, pk_point from, pk_point to) {
    return 1 + (size_t)(pk_distance(from, to) * relief->edges.grid.cells_per_unit);
}
