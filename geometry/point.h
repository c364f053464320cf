/* Points as vectors, and boxes. */
#pragma once

#include <math.h>

#include "perkal/geometry.h"

#define PK_PI 3.14159265358979323846

/* Places closer than this share of their coordinates are one: some thousands of rounding errors, or
 * four micrometres at the northings of Greece. */
#define PK_ROUNDING_SHARE 1e-12

typedef struct pk_box {
    double west, south, east, north;
} pk_box;

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double pk_min(double a, double b) {
    return a < b ? a : b;
}
static inline double pk_max(double a, double b) {
    return a > b ? a : b;
}
static inline double pk_clamp(double value, double low, double high) {
    return pk_min(pk_max(value, low), high);
}

static inline double pk_rounding_at(pk_point p) {
    return PK_ROUNDING_SHARE * pk_max(fabs(p.x), fabs(p.y));
}

static inline bool pk_same(pk_point a, pk_point b) {
    return a.x == b.x && a.y == b.y;
}
/* By x, then y: the order that makes results depend on coordinates alone. */
static inline int pk_point_order(pk_point a, pk_point b) {
    return a.x != b.x ? (a.x > b.x) - (a.x < b.x) : (a.y > b.y) - (a.y < b.y);
}
/* The same for qsort and bsearch, also of structs whose first member is a point. */
static inline int pk_compare_by_point(const void *a, const void *b) {
    return pk_point_order(*(const pk_point *)a, *(const pk_point *)b);
}
static inline pk_point pk_add(pk_point a, pk_point b) {
    return (pk_point){a.x + b.x, a.y + b.y};
}
static inline pk_point pk_sub(pk_point a, pk_point b) {
    return (pk_point){a.x - b.x, a.y - b.y};
}
static inline pk_point pk_scale(pk_point a, double factor) {
    return (pk_point){a.x * factor, a.y * factor};
}
static inline pk_point pk_add_scaled(pk_point a, pk_point b, double factor) {
    return (pk_point){a.x + b.x * factor, a.y + b.y * factor};
}
static inline pk_point pk_lerp(pk_point a, pk_point b, double share) {
    return pk_add_scaled(a, pk_sub(b, a), share);
}
static inline pk_point pk_left_of(pk_point a) {
    return (pk_point){-a.y, a.x};
}
static inline double pk_dot(pk_point a, pk_point b) {
    return a.x * b.x + a.y * b.y;
}
static inline double pk_cross(pk_point a, pk_point b) {
    return a.x * b.y - a.y * b.x;
}
static inline double pk_norm(pk_point a) {
    return sqrt(pk_dot(a, a));
}
static inline double pk_distance_squared(pk_point a, pk_point b) {
    return pk_dot(pk_sub(a, b), pk_sub(a, b));
}
static inline double pk_distance(pk_point a, pk_point b) {
    return sqrt(pk_distance_squared(a, b));
}
/* The zero vector stays zero. */
static inline pk_point pk_unit(pk_point a) {
    double length = pk_norm(a);
    return length > 0 ? pk_scale(a, 1 / length) : a;
}
/* Radians, positive to the left, at `b` on the way from `a` to `c`. */
static inline double pk_turn(pk_point a, pk_point b, pk_point c) {
    return atan2(pk_cross(pk_sub(b, a), pk_sub(c, b)), pk_dot(pk_sub(b, a), pk_sub(c, b)));
}
/* Where on the edge from `a` (0) to `b` (1) the point nearest to `p` lies. */
static inline double pk_edge_share(pk_point p, pk_point a, pk_point b) {
    pk_point edge = pk_sub(b, a);
    double length_squared = pk_dot(edge, edge);
    return length_squared > 0 ? pk_clamp(pk_dot(pk_sub(p, a), edge) / length_squared, 0, 1) : 0;
}
static inline double pk_edge_distance_squared(pk_point p, pk_point a, pk_point b) {
    pk_point offset = pk_add_scaled(pk_sub(p, a), pk_sub(b, a), -pk_edge_share(p, a, b));
    return pk_dot(offset, offset);
}

static inline pk_box pk_box_empty(void) {
    return (pk_box){INFINITY, INFINITY, -INFINITY, -INFINITY};
}
static inline pk_box pk_box_around(pk_point p, double reach) {
    return (pk_box){p.x - reach, p.y - reach, p.x + reach, p.y + reach};
}
static inline pk_box pk_box_union(pk_box a, pk_box b) {
    return (pk_box){pk_min(a.west, b.west), pk_min(a.south, b.south), pk_max(a.east, b.east),
                    pk_max(a.north, b.north)};
}
static inline pk_box pk_box_with(pk_box box, pk_point p) {
    return pk_box_union(box, pk_box_around(p, 0));
}
static inline pk_box pk_box_of_edge(pk_point a, pk_point b) {
    return pk_box_with(pk_box_around(a, 0), b);
}
static inline pk_box pk_box_grown(pk_box box, double margin) {
    return (pk_box){box.west - margin, box.south - margin, box.east + margin, box.north + margin};
}
static inline bool pk_boxes_meet(pk_box a, pk_box b) {
    return a.west <= b.east && b.west <= a.east && a.south <= b.north && b.south <= a.north;
}
static inline pk_point pk_nearest_in_box(pk_box box, pk_point p) {
    return (pk_point){pk_clamp(p.x, box.west, box.east), pk_clamp(p.y, box.south, box.north)};
}
static inline pk_point pk_box_middle(pk_box box) {
    return (pk_point){(box.west + box.east) / 2, (box.south + box.north) / 2};
}
static inline bool pk_box_holds(pk_box box, pk_point p) {
    return pk_boxes_meet(box, pk_box_around(p, 0));
}
