/* The vertices or the edges of one line, in a tree: searches cost the same at any distance. */
#pragma once

#include "geometry/index/box_tree.h"

typedef struct pk_line_tree {
    pk_line line;
    pk_box_tree boxes; /* item i reaches from vertex i to vertex i + span */
    size_t span;
} pk_line_tree;

pk_line_tree pk_tree_of_vertices(pk_arena *arena, pk_line line);
/* A line of one point has one edge, of no length. */
pk_line_tree pk_tree_of_edges(pk_arena *arena, pk_line line);

/* The distance to the nearest item. `item` comes in as a guess, such as the answer for the point
 * before, and goes out as that item. The line must not be empty. */
double pk_line_tree_nearest(const pk_line_tree *tree, pk_point place, uint32_t *item);

enum { PK_RUN_EDGES = 16 };

/* Item i is a run of edges from vertex i * PK_RUN_EDGES. It is far quicker to build than a tree of
 * single edges. */
pk_box_tree pk_tree_of_runs(pk_arena *arena, pk_line line);

static inline pk_line pk_line_run(pk_line line, size_t run) {
    size_t left = line.count - run * PK_RUN_EDGES;
    return (pk_line){line.points + run * PK_RUN_EDGES,
                     left > PK_RUN_EDGES ? PK_RUN_EDGES + 1 : left, false};
}

/* As pk_line_crossings, for a line with such a tree. */
int pk_run_crossings(const pk_box_tree *runs, pk_line line, pk_point place);

/* A rectangle along an edge. */
typedef struct pk_strip {
    pk_point origin, direction; /* the edge's start, and a unit vector along it */
    double length;
    double aside, beyond; /* its reach to each side of the edge, and past each end */
} pk_strip;

pk_strip pk_strip_along(pk_point from, pk_point to, double aside, double beyond);

/* Part of an edge, in shares of its length. It is empty unless `from` is less than `to`. */
typedef struct pk_portion {
    double from, to;
} pk_portion;

pk_portion pk_strip_clip(const pk_strip *strip, pk_point from, pk_point to);

/* Replaces pk_box_tree_next: finds the items whose boxes meet the strip. A thin diagonal strip
 * meets far fewer than its own box would. */
bool pk_strip_next(pk_box_search *search, const pk_strip *strip);

static inline bool pk_edges_adjoin(pk_line line, size_t one, size_t other) {
    size_t apart = one > other ? one - other : other - one;
    return apart <= 1 || (line.closed && apart == line.count - 2);
}
