/* Follows each path along the arcs. */

#include "base/sort.h"
#include "geometry/graph/noding.h"

typedef struct router {
    pk_arena *arena, *scratch;
    const pk_noding *noding;
    const pk_edge_place *places;
    pk_graph *graph;
    bool *pinned; /* for each vertex */
    PK_LIST(pk_arc_use) uses;
} router;

/* Takes as many steps as follow one arc in one direction, and returns the last. */
static uint32_t follow_arc(router *self, uint32_t step, uint32_t end) {
    const pk_noding *noding = self->noding;
    const uint32_t *steps = noding->steps;
    pk_edge_place place =
        self->places[pk_noding_edge_between(noding, steps[step], steps[step + 1])];
    pk_track source = self->graph->arcs[place.arc].source;
    const pk_point *points = source.line.points;
    bool reversed = !pk_same(points[place.index], noding->points[steps[step]]);
    size_t from = place.index;
    size_t to = from + 1;
    for (step++; step + 1 < end; step++) {
        pk_point next = noding->points[steps[step + 1]];
        if (reversed && from > 0 && pk_same(points[from - 1], next))
            from--;
        else if (!reversed && to + 1 < source.line.count && pk_same(points[to + 1], next))
            to++;
        else
            break;
    }
    PK_PUSH(self->scratch, self->uses,
            (pk_arc_use){place.arc, reversed, source.stations[from], source.stations[to]});
    return step;
}

/* Joins a closed path's last use to its first, if only the path's start separates them. */
static void heal_start(router *self) {
    pk_arc_use *first = &self->uses.items[0];
    pk_arc_use last = self->uses.items[self->uses.count - 1];
    if (last.arc != first->arc || last.reversed != first->reversed)
        return;
    if (!last.reversed && last.to_station == first->from_station)
        first->from_station = last.from_station;
    else if (last.reversed && last.from_station == first->to_station)
        first->to_station = last.to_station;
    else
        return;
    self->uses.count--;
}

static pk_route route_path(router *self, size_t path, bool closed, bool keeps_start) {
    const uint32_t *steps = self->noding->steps;
    uint32_t first = self->noding->first_step[path];
    uint32_t end = self->noding->first_step[path + 1];
    if (end - first == 1 || (closed && keeps_start))
        self->pinned[steps[first]] = true;
    self->uses.count = 0;
    for (uint32_t step = first; step + 1 < end;) {
        step = follow_arc(self, step, end);
        bool goes_on = step + 1 < end;
        if ((goes_on || closed) && steps[goes_on ? step + 1 : first + 1] == steps[step - 1])
            self->pinned[steps[step]] = true;
    }
    if (!self->uses.count)
        return (pk_route){0};
    pk_arc_use start = self->uses.items[0];
    if (closed)
        heal_start(self);
    return (pk_route){PK_COPY(self->arena, pk_arc_use, self->uses.items, self->uses.count),
                      self->uses.count, start.reversed ? start.to_station : start.from_station};
}

typedef struct pin {
    uint32_t arc, index;
} pin;

static int compare_pins(const void *left, const void *right) {
    const pin *a = left, *b = right;
    return a->arc != b->arc ? PK_COMPARE(a->arc, b->arc) : PK_COMPARE(a->index, b->index);
}

static void list_pins(router *self) {
    const pk_noding *noding = self->noding;
    PK_LIST(pin) pins = {0};
    for (size_t i = 0; i < noding->edge_count; i++) {
        pk_noding_edge edge = noding->edges[i];
        if (edge.from == edge.to || (!self->pinned[edge.from] && !self->pinned[edge.to]))
            continue;
        pk_edge_place place = self->places[i];
        pk_line line = self->graph->arcs[place.arc].source.line;
        bool forward = pk_same(line.points[place.index], noding->points[edge.from]);
        if (self->pinned[forward ? edge.from : edge.to] && (place.index > 0 || line.closed))
            PK_PUSH(self->scratch, pins, (pin){place.arc, place.index});
    }
    PK_SORT(pins, compare_pins);
    double *stations = PK_NEW(self->arena, double, pins.count);
    for (size_t i = 0; i < pins.count; i++) {
        pk_arc *arc = &self->graph->arcs[pins.items[i].arc];
        stations[i] = arc->source.stations[pins.items[i].index];
        if (arc->pin_count++ == 0)
            arc->pins = &stations[i];
    }
}

static void list_obstacles(router *self) {
    const pk_noding *noding = self->noding;
    bool *on_line = PK_ZEROED(self->scratch, bool, noding->point_count);
    for (size_t i = 0; i < noding->edge_count; i++)
        if (noding->edges[i].from != noding->edges[i].to)
            on_line[noding->edges[i].from] = on_line[noding->edges[i].to] = true;
    pk_point_list obstacles = {0};
    for (size_t i = 0; i < noding->edge_count; i++)
        if (!on_line[noding->edges[i].from])
            PK_PUSH(self->scratch, obstacles, noding->points[noding->edges[i].from]);
    self->graph->obstacles = PK_COPY(self->arena, pk_point, obstacles.items, obstacles.count);
    self->graph->obstacle_count = obstacles.count;
}

void pk_noding_route(pk_arena *arena, pk_arena *scratch, const pk_noding *noding,
                     const pk_edge_place *places, pk_graph *graph) {
    router self = {
        arena, scratch, noding, places, graph, PK_ZEROED(scratch, bool, noding->point_count), {0}};
    const pk_dataset *dataset = noding->dataset;
    pk_route *routes = PK_NEW(arena, pk_route, noding->path_count);
    graph->routes = PK_NEW(arena, pk_route *, dataset->feature_count);
    size_t path = 0;
    for (size_t f = 0; f < dataset->feature_count; f++) {
        graph->routes[f] = routes + path;
        for (size_t p = 0; p < dataset->features[f].path_count; p++, path++)
            routes[path] = route_path(&self, path, dataset->features[f].paths[p].line.closed,
                                      dataset->features[f].keeps_start);
    }
    list_pins(&self);
    list_obstacles(&self);
}
