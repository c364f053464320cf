/* The end of an arc is numbered twice the arc, plus one for its last. */
#include "geometry/graph/bridges.h"

#include "base/sort.h"
#include "geometry/index/grid.h"
#include "geometry/index/point_table.h"

/* Two lines that each move by this share of the gap between them cannot meet. */
static const double SHARE_OF_CLEARANCE = 0.25;
static const uint32_t NO_END = UINT32_MAX;

/* How paths go on from the end of an arc. */
typedef struct passage {
    uint32_t onward; /* the end by which they do, or NO_END */
    bool is_held;    /* one of them has a vertex of its own there, or they part */
    bool stops;      /* one of them ends there */
    bool has_ring;
} passage;

typedef struct arc_end {
    pk_point place;
    uint32_t end;
} arc_end;

typedef struct finder {
    pk_arena *arena;
    pk_graph *graph;
    const pk_dataset *dataset;
    const pk_track *tracks;
    bool is_drawn; /* the tracks are final */
    double most_slack;
    passage *passages;     /* for each end */
    pk_point_table points; /* of point features */

    size_t first_arc, end_arc; /* of the plate at hand */
    pk_point_list vertices;    /* of that plate; empty until one of its bridges is found */
    pk_grid grid;
} finder;

/* Lines are noded to within rounding, and a crossing is computed with some more. */
static double rounding_at(pk_point place) {
    return 4 * pk_rounding_at(place) + 1e-9;
}

/* The vertex so many steps from an end. */
static pk_point vertex_from(const finder *f, uint32_t end, size_t steps) {
    pk_line line = f->tracks[end / 2].line;
    return line.points[end % 2 ? line.count - 1 - steps : steps];
}

/* The end at which a use starts or stops, or NO_END if that is within its arc. */
static uint32_t end_of_use(const pk_graph *graph, pk_arc_use use, bool is_last) {
    const pk_arc *arc = &graph->arcs[use.arc];
    bool is_high = is_last != use.reversed;
    bool is_at_end = is_high ? use.to_station == pk_arc_length(arc) : use.from_station == 0;
    return is_at_end && !arc->source.line.closed ? 2 * use.arc + is_high : NO_END;
}

static bool has_vertex_at(pk_line line, const double *along, double station, pk_point place) {
    /* Stations are rounded, and so may be some vertices out. */
    const double drift = 1e-3 + 1e-9 * station;
    for (size_t i = pk_count_below(along, line.count, station - drift);
         i < line.count && along[i] <= station + drift; i++)
        if (pk_distance(line.points[i], place) <= rounding_at(place))
            return true;
    return false;
}

static void pass(passage *own, uint32_t onward, bool is_held, pk_role role) {
    own->is_held |= is_held || (own->onward != NO_END && own->onward != onward);
    own->onward = onward;
    own->has_ring |= role != PK_ROLE_LINE;
}

static void follow_route(finder *f, pk_path path, pk_route route) {
    PK_SCRATCH_SCOPE(f->arena);
    const double *along = route.use_count > 1 ? pk_line_along(f->arena, path.line) : NULL;
    pk_arc_use head = route.uses[0];
    double station =
        -fabs(route.start_station - (head.reversed ? head.to_station : head.from_station));
    for (size_t u = 0; u < route.use_count; u++) {
        station += route.uses[u].to_station - route.uses[u].from_station;
        uint32_t in = end_of_use(f->graph, route.uses[u], true);
        uint32_t out = end_of_use(f->graph, route.uses[(u + 1) % route.use_count], false);
        if (u + 1 == route.use_count && !path.line.closed) {
            if (in != NO_END)
                f->passages[in].stops = true;
            if (out != NO_END)
                f->passages[out].stops = true;
        } else if (in != NO_END && out != NO_END) {
            pk_line arc = f->graph->arcs[in / 2].source.line;
            bool is_held =
                !along || in == out ||
                has_vertex_at(path.line, along, station, arc.points[in % 2 ? arc.count - 1 : 0]);
            pass(&f->passages[in], out, is_held, path.role);
            pass(&f->passages[out], in, is_held, path.role);
        }
    }
}

static void follow_routes(finder *f) {
    f->passages = PK_NEW(f->arena, passage, 2 * f->graph->arc_count);
    for (size_t end = 0; end < 2 * f->graph->arc_count; end++)
        f->passages[end] = (passage){.onward = NO_END};
    for (size_t i = 0; i < f->dataset->feature_count; i++)
        for (size_t p = 0; p < f->dataset->features[i].path_count; p++) {
            pk_path path = f->dataset->features[i].paths[p];
            if (f->graph->routes[i][p].use_count)
                follow_route(f, path, f->graph->routes[i][p]);
            else if (path.role == PK_ROLE_POINT)
                pk_point_table_add(f->arena, &f->points, *path.line.points);
        }
}

static void index_vertices(finder *f) {
    double length = 0;
    pk_points_append(f->arena, &f->vertices, f->points.points.items, f->points.points.count);
    for (size_t a = f->first_arc; a < f->end_arc; a++) {
        pk_line line = f->tracks[a].line;
        pk_points_append(f->arena, &f->vertices, line.points, line.count);
        length += pk_arc_length(&f->graph->arcs[a]);
    }
    f->grid = pk_grid_of_points(f->arena, f->vertices.items, f->vertices.count,
                                4 * length / (double)f->vertices.count);
}

/* How far the first edge from an end may move. */
static double slack_of(finder *f, uint32_t end) {
    if (!f->vertices.count)
        index_vertices(f);
    pk_point node = vertex_from(f, end, 0), next = vertex_from(f, end, 1);
    double clearance = pk_min(f->most_slack / SHARE_OF_CLEARANCE, pk_distance(node, next));
    PK_GRID_EACH (slot, &f->grid, pk_box_grown(pk_box_of_edge(node, next), clearance)) {
        pk_point other = f->vertices.items[f->grid.items[slot]];
        if (!pk_same(other, node) && !pk_same(other, next))
            clearance = pk_min(clearance, sqrt(pk_edge_distance_squared(other, node, next)));
    }
    return SHARE_OF_CLEARANCE * clearance;
}

/* Whether one who comes in by `end` has the arc of `other` on the left. */
static bool lies_left(const finder *f, uint32_t end, uint32_t other) {
    pk_point node = vertex_from(f, end, 0), before = vertex_from(f, end, 1);
    return pk_turn(before, node, vertex_from(f, other, 1)) >
           pk_turn(before, node, vertex_from(f, f->passages[end].onward, 1));
}

/* A line that only touches another must keep the vertex at which it does. */
static bool is_bridge(const finder *f, uint32_t end, const arc_end *node, size_t degree) {
    passage own = f->passages[end];
    if (own.onward == NO_END || own.is_held || f->passages[own.onward].is_held)
        return false;
    for (size_t i = 0; i < degree; i++) {
        uint32_t other = node[i].end;
        passage theirs = f->passages[other];
        if (other != end && other != own.onward && theirs.onward != NO_END &&
            !(own.has_ring && theirs.has_ring) &&
            lies_left(f, end, other) != lies_left(f, end, theirs.onward))
            return true;
    }
    return false;
}

static bool is_bent(const finder *f, uint32_t end) {
    pk_point node = vertex_from(f, end, 0);
    return !f->is_drawn ||
           sqrt(pk_edge_distance_squared(node, vertex_from(f, end, 1),
                                         vertex_from(f, f->passages[end].onward, 1))) >
               rounding_at(node);
}

static pk_bridge *bridge_at(const finder *f, uint32_t end) {
    return &f->graph->arcs[end / 2].bridges[end % 2];
}

/* Two bent lines that both slid could cross three times, so one of them stays. */
static void mark_node(finder *f, const arc_end *node, size_t degree) {
    for (size_t i = 0; i < degree; i++)
        if (f->passages[node[i].end].stops)
            return;
    if (pk_point_table_holds(&f->points, node->place))
        return;
    size_t loose = 0, bent = 0;
    uint32_t first_bent = NO_END;
    for (size_t i = 0; i < degree; i++) {
        uint32_t end = node[i].end, onward = f->passages[end].onward;
        if (end > onward || !is_bridge(f, end, node, degree))
            continue;
        double slack = pk_min(slack_of(f, end), slack_of(f, onward));
        *bridge_at(f, end) = *bridge_at(f, onward) =
            (pk_bridge){(float)pk_max(slack, rounding_at(node->place)), false};
        loose += 2;
        if (is_bent(f, end) && !bent++)
            first_bent = end;
    }
    if (loose == degree && bent > 1)
        bridge_at(f, first_bent)->stays = bridge_at(f, f->passages[first_bent].onward)->stays =
            true;
}

static int compare_ends(const void *left, const void *right) {
    const arc_end *a = left, *b = right;
    return PK_IN_TURN(pk_point_order(a->place, b->place), PK_COMPARE(a->end, b->end));
}

static void mark_plate(finder *f) {
    enum { LEAST_DEGREE = 4 };
    PK_SCRATCH_SCOPE(f->arena);
    PK_LIST(arc_end) ends = {0};
    for (uint32_t end = 2 * (uint32_t)f->first_arc; end < 2 * f->end_arc; end++)
        if (!f->tracks[end / 2].line.closed)
            PK_PUSH(f->arena, ends, (arc_end){vertex_from(f, end, 0), end});
    PK_SORT(ends, compare_ends);
    f->vertices = (pk_point_list){0};
    for (size_t from = 0, to = 0; from < ends.count; from = to) {
        while (to < ends.count && pk_same(ends.items[to].place, ends.items[from].place))
            to++;
        if (to - from >= LEAST_DEGREE)
            mark_node(f, ends.items + from, to - from);
    }
}

void pk_mark_bridges(pk_arena *scratch, pk_graph *graph, const pk_dataset *dataset,
                     const pk_track *tracks, double ground_per_mm) {
    PK_SCRATCH_SCOPE(scratch);
    finder f = {scratch,        graph,
                dataset,        tracks ? tracks : pk_graph_tracks(scratch, graph),
                tracks != NULL, .most_slack = PK_BRIDGE_SLACK_MM * ground_per_mm};
    follow_routes(&f);
    for (size_t plate = 0; f.end_arc < graph->arc_count; plate++) {
        f.first_arc = f.end_arc;
        f.end_arc += pk_graph_of_plate(graph, plate)->arc_count;
        mark_plate(&f);
    }
}

typedef struct range {
    size_t from, to;
} range;

/* The vertex that strays most beyond its slack from the chord, or `from` if none does. Lines that
 * share the stretch in opposite directions get the same answer. */
static size_t furthest_in(pk_line line, const pk_bridge *bridges, range chord) {
    bool is_turned = pk_point_order(line.points[chord.from], line.points[chord.to]) > 0;
    pk_point a = line.points[is_turned ? chord.to : chord.from];
    pk_point b = line.points[is_turned ? chord.from : chord.to];
    size_t furthest = chord.from;
    double most = -1, slack = INFINITY;
    for (size_t step = 1; chord.from + step < chord.to; step++) {
        size_t i = is_turned ? chord.to - step : chord.from + step;
        double offset = sqrt(pk_edge_distance_squared(line.points[i], a, b));
        furthest = offset > most ? i : furthest;
        most = pk_max(most, offset);
        slack = pk_min(slack, bridges[i].slack);
    }
    return most > slack ? furthest : chord.from;
}

/* Along the edge to the lower of its neighbours, unless that would be lost in rounding. */
static pk_point slid(const pk_point *vertex, pk_bridge bridge) {
    if (bridge.stays || bridge.slack < 4 * rounding_at(*vertex))
        return *vertex;
    pk_point towards = vertex[pk_point_order(vertex[-1], vertex[1]) < 0 ? -1 : 1];
    return pk_add_scaled(*vertex, pk_unit(pk_sub(towards, *vertex)), bridge.slack);
}

/* A ring is made to start at a vertex that stays. False if it has none. */
static bool start_off_bridge(pk_arena *scratch, pk_line line, pk_bridge *bridges) {
    size_t edges = line.count - 1, first = 0;
    while (first < edges && bridges[first].slack > 0)
        first++;
    if (first == 0 || first == edges)
        return first == 0;
    const pk_point *points = PK_COPY(scratch, pk_point, line.points, edges);
    const pk_bridge *marks = PK_COPY(scratch, pk_bridge, bridges, edges);
    for (size_t i = 0; i <= edges; i++) {
        line.points[i] = points[(first + i) % edges];
        bridges[i] = marks[(first + i) % edges];
    }
    return true;
}

/* Each row of bridges is simplified as by Douglas and Peucker, and those that it keeps are slid. */
void pk_release_bridges(pk_arena *scratch, pk_line *line, pk_bridge *bridges) {
    PK_SCRATCH_SCOPE(scratch);
    if (line->count < 3 || (line->closed && !start_off_bridge(scratch, *line, bridges)))
        return;
    bool *kept = PK_ZEROED(scratch, bool, line->count);
    PK_LIST(range) pending = {0};
    for (size_t from = 0, i = 0; i < line->count; i++) {
        kept[i] = i == 0 || i + 1 == line->count || bridges[i].slack == 0;
        if (kept[i] && i > from + 1)
            PK_PUSH(scratch, pending, (range){from, i});
        from = kept[i] ? i : from;
    }
    pk_line old = pk_line_copy(scratch, *line);
    while (pending.count) {
        range chord = pending.items[--pending.count];
        size_t i = furthest_in(old, bridges, chord);
        if (i == chord.from)
            continue;
        kept[i] = true;
        line->points[i] = slid(&old.points[i], bridges[i]);
        PK_PUSH(scratch, pending, (range){chord.from, i});
        PK_PUSH(scratch, pending, (range){i, chord.to});
    }
    line->count = 0;
    for (size_t i = 0; i < old.count; i++)
        if (kept[i])
            line->points[line->count++] = line->points[i];
}

void pk_drop_nodes(pk_arena *scratch, pk_feature *feature, const pk_feature *before) {
    PK_SCRATCH_SCOPE(scratch);
    pk_point_table own = {0};
    for (size_t p = 0; p < before->path_count; p++)
        for (size_t i = 0; i < before->paths[p].line.count; i++)
            pk_point_table_add(scratch, &own, before->paths[p].line.points[i]);
    for (size_t p = 0; p < feature->path_count; p++) {
        pk_line *line = &feature->paths[p].line;
        pk_bridge *nodes = PK_ZEROED(scratch, pk_bridge, line->count);
        for (size_t i = 1; i + 1 < line->count; i++)
            if (!pk_point_table_holds(&own, line->points[i]))
                nodes[i] = (pk_bridge){(float)rounding_at(line->points[i]), true};
        pk_release_bridges(scratch, line, nodes);
    }
}
