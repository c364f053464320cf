/* Finds where edges cross, touch or overlap. */
#include <stdlib.h>

#include "geometry/graph/noding.h"
#include "geometry/index/box_tree.h"
#include "geometry/predicates.h"

enum { RUN_EDGES = 16 };

/* Edges that follow one another along a path. */
typedef struct run {
    uint32_t first, count;
    bool suspect;
} run;

typedef struct placed_crossing {
    pk_point cell, point;
    uint32_t index;
} placed_crossing;

typedef struct finder {
    pk_arena *arena;
    const pk_noding *noding;
    double tolerance;
    size_t most_splits;
    PK_LIST(run) runs;
    pk_box *boxes; /* of the runs */
    pk_noding_clashes found;
} finder;

static pk_box edge_box(const finder *self, uint32_t index) {
    pk_noding_edge edge = self->noding->edges[index];
    const pk_point *points = self->noding->points;
    return pk_box_grown(pk_box_of_edge(points[edge.from], points[edge.to]), self->tolerance);
}

/* Vertices within twice the tolerance are twins, and are merged. Otherwise two vertices could each
 * lie on the other's edge, and splitting would never end. */
static bool note_twins(finder *self, uint32_t one, uint32_t other) {
    const pk_point *points = self->noding->points;
    double reach = 2 * self->tolerance;
    if (one == other || pk_distance_squared(points[one], points[other]) > reach * reach)
        return false;
    PK_PUSH(self->arena, self->found.twins, (pk_noding_twins){one, other});
    return true;
}

static double order_along(const finder *self, uint32_t low, uint32_t high, pk_point p) {
    pk_point start = self->noding->points[low];
    return pk_dot(pk_sub(p, start), pk_sub(self->noding->points[high], start));
}

static void note_split(finder *self, pk_noding_edge edge, uint32_t vertex, pk_point p,
                       bool near_miss) {
    uint32_t low = edge.from < edge.to ? edge.from : edge.to;
    uint32_t high = edge.from ^ edge.to ^ low;
    double order = order_along(self, low, high, p);
    PK_PUSH(self->arena, self->found.splits,
            (pk_noding_split){low, high, vertex, near_miss, order});
}

static bool note_vertex_on_edge(finder *self, uint32_t vertex, pk_noding_edge edge, bool crossing) {
    if (vertex == edge.from || vertex == edge.to)
        return false;
    pk_point p = self->noding->points[vertex];
    pk_point a = self->noding->points[edge.from];
    pk_point b = self->noding->points[edge.to];
    if (pk_dot(pk_sub(p, a), pk_sub(b, a)) <= 0 || pk_dot(pk_sub(p, b), pk_sub(a, b)) <= 0)
        return false;
    double twice_area = pk_cross(pk_sub(a, p), pk_sub(b, p));
    if (twice_area * twice_area > self->tolerance * self->tolerance * pk_distance_squared(a, b))
        return false;
    note_split(self, edge, vertex, p, !crossing && pk_orientation(a, b, p) != 0);
    return true;
}

static void swap_points(pk_point *a, pk_point *b) {
    pk_point kept = *a;
    *a = *b;
    *b = kept;
}

/* The ends are put in order first, so that the rounding is the same however the edges are given. */
static pk_point crossing_point(pk_point a, pk_point b, pk_point c, pk_point d) {
    if (pk_point_order(a, b) > 0)
        swap_points(&a, &b);
    if (pk_point_order(c, d) > 0)
        swap_points(&c, &d);
    if (pk_point_order(a, c) > 0) {
        swap_points(&a, &c);
        swap_points(&b, &d);
    }
    double before = fabs(pk_cross(pk_sub(d, c), pk_sub(a, c)));
    double after = fabs(pk_cross(pk_sub(d, c), pk_sub(b, c)));
    pk_point p = pk_lerp(a, b, before > 0 ? before / (before + after) : 0);
    return pk_nearest_in_box(pk_box_of_edge(c, d), p);
}

static void compare_edges(finder *self, uint32_t one_index, uint32_t other_index) {
    pk_noding_edge one = self->noding->edges[one_index];
    pk_noding_edge other = self->noding->edges[other_index];
    const pk_point *points = self->noding->points;
    pk_point a = points[one.from];
    pk_point b = points[one.to];
    pk_point c = points[other.from];
    pk_point d = points[other.to];
    if (one.to == other.from && pk_dot(pk_sub(b, a), pk_sub(d, c)) > 0)
        return;
    int twins = note_twins(self, one.from, other.from) + note_twins(self, one.from, other.to) +
                note_twins(self, one.to, other.from) + note_twins(self, one.to, other.to);
    if (twins)
        return;
    bool joined = one.from == other.from || one.from == other.to || one.to == other.from ||
                  one.to == other.to;
    bool crossing = !joined && pk_orientation(a, b, c) * pk_orientation(a, b, d) < 0 &&
                    pk_orientation(c, d, a) * pk_orientation(c, d, b) < 0;
    int touches = note_vertex_on_edge(self, one.from, other, crossing) +
                  note_vertex_on_edge(self, one.to, other, crossing) +
                  note_vertex_on_edge(self, other.from, one, crossing) +
                  note_vertex_on_edge(self, other.to, one, crossing);
    if (touches || !crossing)
        return;
    pk_point p = crossing_point(a, b, c, d);
    uint32_t vertex = (uint32_t)(self->noding->point_count + self->found.crossings.count);
    PK_PUSH(self->arena, self->found.crossings, p);
    note_split(self, one, vertex, p, false);
    note_split(self, other, vertex, p, false);
}

static void search_within_run(finder *self, run edges) {
    pk_box boxes[RUN_EDGES];
    pk_box earlier = pk_box_empty(); /* of all edges but the one just before */
    for (uint32_t i = 0; i < edges.count; i++) {
        uint32_t edge = edges.first + i;
        boxes[i] = edge_box(self, edge);
        note_twins(self, self->noding->edges[edge].from, self->noding->edges[edge].to);
        if (i == 0)
            continue;
        compare_edges(self, edge - 1, edge);
        if (pk_boxes_meet(earlier, boxes[i]))
            for (uint32_t j = 0; j + 1 < i; j++)
                if (pk_boxes_meet(boxes[j], boxes[i]))
                    compare_edges(self, edges.first + j, edge);
        earlier = pk_box_union(earlier, boxes[i - 1]);
    }
}

static void search_between_runs(void *context, uint32_t one_index, uint32_t other_index) {
    finder *self = context;
    run one = self->runs.items[one_index];
    run other = self->runs.items[other_index];
    if ((!one.suspect && !other.suspect) || self->found.splits.count > self->most_splits)
        return;
    pk_box boxes[RUN_EDGES];
    uint32_t near[RUN_EDGES];
    size_t count = 0;
    for (uint32_t edge = one.first; edge < one.first + one.count; edge++) {
        boxes[count] = edge_box(self, edge);
        near[count] = edge;
        count += pk_boxes_meet(boxes[count], self->boxes[other_index]);
    }
    for (uint32_t edge = other.first; count && edge < other.first + other.count; edge++) {
        pk_box box = edge_box(self, edge);
        for (size_t i = 0; i < count; i++)
            if (pk_boxes_meet(box, boxes[i]))
                compare_edges(self, near[i], edge);
    }
}

static void list_runs(finder *self, const bool *suspect) {
    const pk_noding_edge *edges = self->noding->edges;
    for (uint32_t i = 0; i < self->noding->edge_count;) {
        run next = {i, 0, !suspect || suspect[edges[i].from]};
        do {
            next.suspect = next.suspect || suspect[edges[i].to];
            i++;
        } while (++next.count < RUN_EDGES && i < self->noding->edge_count &&
                 edges[i].from == edges[i - 1].to);
        PK_PUSH(self->arena, self->runs, next);
    }
}

static int compare_crossings(const void *left, const void *right) {
    const placed_crossing *a = left;
    const placed_crossing *b = right;
    int order = pk_point_order(a->cell, b->cell);
    return order ? order : pk_point_order(a->point, b->point);
}

/* Crossings in one cell of the tolerance's size become one. Where n lines pass through a point,
 * the next round would otherwise list every pair of their n² crossings as twins. */
static void merge_crossings(finder *self) {
    pk_point_list *crossings = &self->found.crossings;
    size_t count = self->found.crossed_pairs = crossings->count;
    placed_crossing *placed = PK_NEW(self->arena, placed_crossing, count);
    for (uint32_t i = 0; i < count; i++) {
        pk_point p = crossings->items[i];
        placed[i] =
            (placed_crossing){{floor(p.x / self->tolerance), floor(p.y / self->tolerance)}, p, i};
    }
    qsort(placed, count, sizeof *placed, compare_crossings);
    uint32_t *merged = PK_NEW(self->arena, uint32_t, count);
    crossings->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || !pk_same(placed[i].cell, placed[i - 1].cell))
            crossings->items[crossings->count++] = placed[i].point;
        merged[placed[i].index] = (uint32_t)crossings->count - 1;
    }
    uint32_t first = (uint32_t)self->noding->point_count;
    for (size_t i = 0; i < self->found.splits.count; i++) {
        pk_noding_split *split = &self->found.splits.items[i];
        if (split->vertex < first)
            continue;
        uint32_t crossing = merged[split->vertex - first];
        split->vertex = first + crossing;
        split->order = order_along(self, split->low, split->high, crossings->items[crossing]);
    }
}

pk_noding_clashes pk_noding_find_clashes(pk_arena *arena, const pk_noding *noding,
                                         const bool *suspect, double tolerance,
                                         size_t most_splits) {
    finder self = {
        .arena = arena, .noding = noding, .tolerance = tolerance, .most_splits = most_splits};
    list_runs(&self, suspect);
    self.boxes = PK_NEW(arena, pk_box, self.runs.count);
    for (size_t i = 0; i < self.runs.count; i++) {
        run edges = self.runs.items[i];
        pk_box box = pk_box_around(noding->points[noding->edges[edges.first].from], 0);
        for (uint32_t edge = edges.first; edge < edges.first + edges.count; edge++)
            box = pk_box_with(box, noding->points[noding->edges[edge].to]);
        self.boxes[i] = pk_box_grown(box, tolerance);
        if (edges.suspect)
            search_within_run(&self, edges);
    }
    pk_box_tree tree = pk_box_tree_build(arena, self.boxes, self.runs.count);
    pk_box_tree_pairs(&tree, search_between_runs, &self);
    merge_crossings(&self);
    return self.found;
}
