/* Chains the noded edges into arcs. */
#include <stdlib.h>

#include "geometry/graph/noding.h"
#include "geometry/index/point_table.h"
#include "geometry/predicates.h"

enum { JUNCTION_DEGREE = 3 };

/* A way out of a vertex. */
typedef struct departure {
    pk_point from, towards;
    uint32_t vertex, edge;
} departure;

typedef struct chainer {
    pk_arena *arena, *scratch;
    const pk_noding *noding;
    uint8_t *degrees;    /* counted up to JUNCTION_DEGREE */
    uint32_t *edge_sums; /* a vertex's edges, joined by exclusive or: one of two gives the other */
    pk_edge_place *places;
    PK_LIST(departure) departures;
} chainer;

static uint32_t far_end(const chainer *self, uint32_t edge, uint32_t vertex) {
    return self->noding->edges[edge].from ^ self->noding->edges[edge].to ^ vertex;
}

static departure leaving(const chainer *self, uint32_t vertex, uint32_t edge) {
    const pk_point *points = self->noding->points;
    return (departure){points[vertex], points[far_end(self, edge, vertex)], vertex, edge};
}

static int compare_departures(const void *left, const void *right) {
    const departure *a = left;
    const departure *b = right;
    int order = pk_point_order(a->from, b->from);
    return order ? order : pk_point_order(a->towards, b->towards);
}

static void count_degrees(chainer *self) {
    for (uint32_t i = 0; i < self->noding->edge_count; i++) {
        const uint32_t ends[2] = {self->noding->edges[i].from, self->noding->edges[i].to};
        for (size_t k = 0; k < 2 && ends[0] != ends[1]; k++) {
            if (self->degrees[ends[k]] < JUNCTION_DEGREE)
                self->degrees[ends[k]]++;
            self->edge_sums[ends[k]] ^= i;
        }
    }
    /* Vertices on the frame count as junctions, so they stay put and are exempt from legibility. */
    const pk_point_table *frame = self->noding->dataset->frame;
    for (size_t i = 0; frame && frame->points.count && i < self->noding->point_count; i++)
        if (self->degrees[i] == 2 && pk_point_table_holds(frame, self->noding->points[i]))
            self->degrees[i] = JUNCTION_DEGREE;
}

/* Walks to the next node, or once round a cycle, and gives the edges to `arc`. Returns their
 * number. `points`, if not NULL, gets the vertex after each. */
static uint32_t walk(chainer *self, departure start, uint32_t arc, pk_point *points) {
    uint32_t count = 0;
    uint32_t vertex = start.vertex;
    for (uint32_t edge = start.edge;; edge ^= self->edge_sums[vertex]) {
        vertex = far_end(self, edge, vertex);
        self->places[edge] = (pk_edge_place){arc, count};
        if (points)
            points[count] = self->noding->points[vertex];
        count++;
        if (self->degrees[vertex] != 2 || vertex == start.vertex)
            return count;
    }
}

/* A cycle starts at its least point and runs anticlockwise. */
static departure cycle_start(const chainer *self, uint32_t first_edge) {
    const pk_point *points = self->noding->points;
    uint32_t vertex = self->noding->edges[first_edge].from;
    uint32_t edge = first_edge;
    departure best = leaving(self, vertex, edge);
    do {
        if (pk_point_order(points[vertex], best.from) < 0)
            best = leaving(self, vertex, edge);
        vertex = far_end(self, edge, vertex);
        edge ^= self->edge_sums[vertex];
    } while (edge != first_edge);
    departure back = leaving(self, best.vertex, best.edge ^ self->edge_sums[best.vertex]);
    return pk_orientation(best.from, best.towards, back.towards) > 0 ? best : back;
}

static void sort_departures(chainer *self, size_t first) {
    if (self->departures.count > first)
        qsort(self->departures.items + first, self->departures.count - first, sizeof(departure),
              compare_departures);
}

static void list_node_departures(chainer *self) {
    for (uint32_t i = 0; i < self->noding->edge_count; i++) {
        const uint32_t ends[2] = {self->noding->edges[i].from, self->noding->edges[i].to};
        for (size_t k = 0; k < 2 && ends[0] != ends[1]; k++)
            if (self->degrees[ends[k]] != 2)
                PK_PUSH(self->scratch, self->departures, leaving(self, ends[k], i));
    }
    sort_departures(self, 0);
}

static void list_junctions(const chainer *self, pk_graph *graph) {
    const departure *departures = self->departures.items;
    graph->junctions = PK_NEW(self->arena, pk_point, self->departures.count / 2);
    for (size_t i = 0; i < self->departures.count; i++)
        if (self->degrees[departures[i].vertex] == JUNCTION_DEGREE &&
            (i == 0 || departures[i].vertex != departures[i - 1].vertex))
            graph->junctions[graph->junction_count++] = departures[i].from;
}

/* Leaves one departure for each arc: first the open ones, then the cycles. */
static void choose_departures(chainer *self) {
    size_t open_count = 0;
    for (size_t i = 0; i < self->departures.count; i++) {
        departure start = self->departures.items[i];
        if (self->places[start.edge].arc != PK_NODING_NONE)
            continue;
        walk(self, start, 0, NULL);
        self->departures.items[open_count++] = start;
    }
    self->departures.count = open_count;
    for (uint32_t i = 0; i < self->noding->edge_count; i++) {
        if (self->places[i].arc != PK_NODING_NONE ||
            self->noding->edges[i].from == self->noding->edges[i].to)
            continue;
        departure start = cycle_start(self, i);
        walk(self, start, 0, NULL);
        PK_PUSH(self->scratch, self->departures, start);
    }
    sort_departures(self, open_count);
}

pk_edge_place *pk_noding_chain(pk_arena *arena, pk_arena *scratch, const pk_noding *noding,
                               pk_graph *graph) {
    chainer self = {.arena = arena,
                    .scratch = scratch,
                    .noding = noding,
                    .degrees = PK_ZEROED(scratch, uint8_t, noding->point_count),
                    .edge_sums = PK_ZEROED(scratch, uint32_t, noding->point_count),
                    .places = PK_NEW(scratch, pk_edge_place, noding->edge_count)};
    memset(self.places, 0xFF, noding->edge_count * sizeof *self.places);
    count_degrees(&self);
    list_node_departures(&self);
    list_junctions(&self, graph);
    choose_departures(&self);
    graph->arc_count = self.departures.count;
    graph->arcs = PK_ZEROED(arena, pk_arc, graph->arc_count);
    pk_point *points = PK_NEW(arena, pk_point, noding->edge_count + graph->arc_count);
    for (uint32_t arc = 0; arc < graph->arc_count; arc++) {
        departure start = self.departures.items[arc];
        points[0] = start.from;
        size_t count = (size_t)walk(&self, start, arc, points + 1) + 1;
        pk_line line = {points, count, self.degrees[start.vertex] == 2};
        graph->arcs[arc].source = pk_track_of_source(arena, line);
        points += count;
    }
    return self.places;
}
