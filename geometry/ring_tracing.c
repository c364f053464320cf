#include "geometry/ring_tracing.h"

#include "base/sort.h"
#include "geometry/index/nesting.h"

typedef struct tracer {
    pk_arena *arena;
    pk_borders borders; /* by their starts; the first that leaves a node stands for the node */
    bool clockwise_shells;
    bool *used;
    size_t *walk;
    size_t *depth_at; /* of each node: one past the place in `walk` of the border that leaves it */
    PK_LIST(pk_line) shells, holes;
} tracer;

static pk_point point_of(const pk_border *border, size_t i) {
    return border->line.points[border->reversed ? border->line.count - 1 - i : i];
}

static int by_start(const void *left, const void *right) {
    int order = pk_point_order(point_of(left, 0), point_of(right, 0));
    return order ? order : pk_point_order(point_of(left, 1), point_of(right, 1));
}

static bool starts_before(const void *border, const void *place) {
    return pk_point_order(point_of(border, 0), *(const pk_point *)place) < 0;
}

static size_t node_at(const tracer *self, pk_point place) {
    return pk_count_before(&place, self->borders.items, self->borders.count, sizeof(pk_border),
                           starts_before);
}

/* The next border: the sharpest turn to the left, which stays on the same face. SIZE_MAX if there
 * is none, or if it has been walked. */
static size_t way_on(const tracer *self, const pk_border *from, size_t node) {
    pk_point before = point_of(from, from->line.count - 2);
    pk_point at = point_of(from, from->line.count - 1);
    size_t best = SIZE_MAX;
    double sharpest = -INFINITY;
    for (size_t i = node;
         i < self->borders.count && pk_same(point_of(&self->borders.items[i], 0), at); i++) {
        double turn = pk_turn(before, at, point_of(&self->borders.items[i], 1));
        best = turn > sharpest ? i : best;
        sharpest = pk_max(sharpest, turn);
    }
    return best != SIZE_MAX && self->used[best] ? SIZE_MAX : best;
}

static void close_ring(tracer *self, size_t first, size_t end) {
    size_t count = 1;
    for (size_t w = first; w < end; w++)
        count += self->borders.items[self->walk[w]].line.count - 1;
    pk_point *points = PK_NEW(self->arena, pk_point, count);
    size_t done = 0;
    for (size_t w = first; w < end; w++) {
        const pk_border *border = &self->borders.items[self->walk[w]];
        self->depth_at[node_at(self, point_of(border, 0))] = 0;
        for (size_t i = w > first; i < border->line.count; i++, done++)
            points[self->clockwise_shells ? count - 1 - done : done] = point_of(border, i);
    }
    pk_line ring = {points, count, true};
    if ((pk_line_area(ring) < 0) == self->clockwise_shells)
        PK_PUSH(self->arena, self->shells, ring);
    else
        PK_PUSH(self->arena, self->holes, ring);
}

/* Each return to a node of the walk closes a ring. */
static void walk_from(tracer *self, size_t next) {
    size_t node = node_at(self, point_of(&self->borders.items[next], 0));
    for (size_t depth = 0; next != SIZE_MAX;) {
        const pk_border *border = &self->borders.items[next];
        self->used[next] = true;
        self->walk[depth++] = next;
        self->depth_at[node] = depth;
        node = node_at(self, point_of(border, border->line.count - 1));
        size_t earlier = self->depth_at[node];
        if (earlier && earlier <= depth) {
            close_ring(self, earlier - 1, depth);
            depth = earlier - 1;
        }
        next = way_on(self, border, node);
    }
}

/* For each hole the smallest shell round it, or PK_NO_RING. */
static size_t *homes_of_holes(const tracer *self) {
    pk_nesting nesting = pk_nesting_of(self->arena, self->shells.items, self->shells.count);
    for (size_t s = 0; s < self->shells.count; s++)
        nesting.areas[s] = fabs(nesting.areas[s]);
    size_t *homes = PK_NEW(self->arena, size_t, self->holes.count);
    for (size_t h = 0; h < self->holes.count; h++) {
        const pk_point *edge = self->holes.items[h].points;
        pk_point middle = pk_lerp(edge[0], edge[1], 0.5); /* a vertex may lie on a shell */
        homes[h] = self->shells.count == 1 ? 0 : pk_ring_round(&nesting, middle, -INFINITY);
    }
    return homes;
}

pk_path_list pk_trace_polygons(pk_arena *arena, pk_borders borders, bool clockwise_shells) {
    borders.items = PK_COPY(arena, pk_border, borders.items, borders.count);
    qsort(borders.items, borders.count, sizeof(pk_border), by_start);
    tracer self = {.arena = arena,
                   .borders = borders,
                   .clockwise_shells = clockwise_shells,
                   .used = PK_ZEROED(arena, bool, borders.count),
                   .walk = PK_NEW(arena, size_t, borders.count),
                   .depth_at = PK_ZEROED(arena, size_t, borders.count + 1)};
    for (size_t i = 0; i < borders.count; i++)
        if (!self.used[i])
            walk_from(&self, i);
    const size_t *homes = homes_of_holes(&self);
    pk_path_list paths = {0};
    for (size_t s = 0; s < self.shells.count; s++) {
        PK_PUSH(arena, paths, (pk_path){self.shells.items[s], PK_ROLE_SHELL});
        for (size_t h = 0; h < self.holes.count; h++)
            if (homes[h] == s)
                PK_PUSH(arena, paths, (pk_path){self.holes.items[h], PK_ROLE_HOLE});
    }
    return paths;
}
