/* Redraws features along the arcs' tracks.
 *
 * Where a path ends or turns back within an arc, the track first gets a vertex. Paths then only
 * copy vertices, so all that run through such a place have exactly the same point there. */

#include "base/sort.h"
#include "geometry/graph/bridges.h"
#include "geometry/graph/noding.h"

/* Whether the path runs straight on from `before` to `after` over the start of a closed arc. */
static bool passes_seam(const pk_graph *graph, pk_arc_use before, pk_arc_use after) {
    return graph->arcs[after.arc].source.line.closed && before.reversed == after.reversed;
}

static void add_stop(pk_arena *arena, const pk_graph *graph, pk_double_list *stops, uint32_t arc,
                     double station) {
    bool at_end = station == 0 || station == pk_arc_length(&graph->arcs[arc]);
    if (!at_end || graph->arcs[arc].source.line.closed)
        PK_PUSH(arena, stops[arc], at_end ? 0 : station);
}

static void add_stops(pk_arena *arena, const pk_graph *graph, pk_double_list *stops, pk_route route,
                      bool closed) {
    for (size_t i = 0; i < route.use_count; i++) {
        pk_arc_use use = route.uses[i];
        bool has_before = i > 0 || closed;
        if (!has_before || !passes_seam(graph, route.uses[(i ? i : route.use_count) - 1], use))
            add_stop(arena, graph, stops, use.arc,
                     use.reversed ? use.to_station : use.from_station);
        if (i + 1 == route.use_count && !closed)
            add_stop(arena, graph, stops, use.arc,
                     use.reversed ? use.from_station : use.to_station);
    }
}

/* The track's vertices and its stops, with stations from 0 to the arc's length. A closed track
 * with no vertex at 0 is left unclosed. */
static pk_track with_stops(pk_arena *arena, pk_track track, pk_double_list stops, double length) {
    bool closed = track.line.closed;
    if (!stops.count && pk_track_first(track) == 0)
        return track;
    PK_SORT(stops, pk_compare_doubles);
    size_t most = track.line.count + stops.count;
    pk_track out = pk_track_with_room(arena, most, false);
    size_t count = closed ? track.line.count - 1 : track.line.count;
    double turns = closed ? length * ceil(pk_track_first(track) / length) : 0;
    size_t first = closed ? pk_count_below(track.stations, track.line.count, turns) : 0;
    size_t stop = 0;
    for (size_t i = first; i <= first + count; i++) {
        size_t vertex = i < count ? i : i - count;
        double station = i == first + count
                             ? INFINITY
                             : track.stations[vertex] - turns + (i < count ? 0 : length);
        for (; stop < stops.count && stops.items[stop] <= station; stop++) {
            double at = stops.items[stop];
            if (at < station && (stop == 0 || at > stops.items[stop - 1]))
                pk_track_append(&out, pk_track_at(track, at), at);
        }
        if (i < first + count)
            pk_track_append(&out, track.line.points[vertex], station);
    }
    if (closed && out.stations[0] == 0)
        pk_track_append(&out, out.line.points[0], length);
    return out;
}

typedef struct pen {
    const pk_graph *graph;
    const pk_track *tracks;
    pk_line line;
    pk_bridge *bridges; /* for each vertex; NULL if the route passes none */
} pen;

/* Adds the vertices of a use to the line, or only counts them if it has no points yet. */
static void draw(pen *p, pk_arc_use use) {
    pk_line *line = &p->line;
    pk_track track = p->tracks[use.arc];
    size_t first = pk_count_below(track.stations, track.line.count, use.from_station);
    size_t end =
        pk_count_below(track.stations, track.line.count, nextafter(use.to_station, INFINITY));
    if (!line->points) {
        line->count += end - first;
        return;
    }
    for (size_t i = first; i < end; i++) {
        size_t vertex = use.reversed ? first + end - 1 - i : i;
        pk_point point = track.line.points[vertex];
        if (line->count && pk_same(point, line->points[line->count - 1]))
            continue;
        if (p->bridges && (vertex == 0 || vertex + 1 == track.line.count))
            p->bridges[line->count] = p->graph->arcs[use.arc].bridges[vertex > 0];
        line->points[line->count++] = point;
    }
}

static void draw_route(pen *p, pk_route route) {
    pk_arc_use head = route.uses[0];
    pk_arc_use tail = head;
    *(head.reversed ? &head.to_station : &head.from_station) = route.start_station;
    *(head.reversed ? &tail.from_station : &tail.to_station) = route.start_station;
    draw(p, head);
    for (size_t i = 1; i < route.use_count; i++)
        draw(p, route.uses[i]);
    if (p->line.closed)
        draw(p, tail);
}

static bool passes_bridge(const pk_graph *graph, pk_route route) {
    for (size_t i = 0; i < route.use_count; i++) {
        const pk_bridge *ends = graph->arcs[route.uses[i].arc].bridges;
        if (ends[0].slack > 0 || ends[1].slack > 0)
            return true;
    }
    return false;
}

static pk_line redraw(pk_arena *arena, const pk_graph *graph, const pk_track *tracks,
                      pk_route route, pk_line source) {
    if (!route.use_count)
        return pk_line_copy(arena, source);
    pen p = {graph, tracks, .line = {.closed = source.closed}};
    draw_route(&p, route);
    size_t most = p.line.count + 1;
    p.line = (pk_line){PK_NEW(arena, pk_point, most), 0, source.closed};
    PK_SCRATCH_SCOPE(arena);
    p.bridges = passes_bridge(graph, route) ? PK_ZEROED(arena, pk_bridge, most) : NULL;
    draw_route(&p, route);
    pk_line line = p.line;
    if (line.count == 1 || (line.closed && !pk_same(line.points[0], line.points[line.count - 1])))
        line.points[line.count++] = line.points[0];
    if (p.bridges)
        pk_release_bridges(arena, &line, p.bridges);
    return line;
}

pk_dataset pk_graph_assemble(pk_arena *arena, const pk_graph *graph, const pk_dataset *dataset,
                             const pk_track *tracks) {
    pk_double_list *stops = PK_ZEROED(arena, pk_double_list, graph->arc_count);
    for (size_t f = 0; f < dataset->feature_count; f++)
        for (size_t p = 0; p < dataset->features[f].path_count; p++)
            add_stops(arena, graph, stops, graph->routes[f][p],
                      dataset->features[f].paths[p].line.closed);
    pk_track *stopped = PK_NEW(arena, pk_track, graph->arc_count);
    for (size_t i = 0; i < graph->arc_count; i++)
        stopped[i] = with_stops(arena, tracks[i], stops[i], pk_arc_length(&graph->arcs[i]));
    pk_dataset result = pk_dataset_fork(arena, dataset);
    for (size_t f = 0; f < result.feature_count; f++) {
        pk_feature *feature = &result.features[f];
        for (size_t p = 0; p < feature->path_count; p++)
            feature->paths[p].line =
                redraw(arena, graph, stopped, graph->routes[f][p], feature->paths[p].line);
    }
    return result;
}
