/* Builds the graph from the noded paths, and works out who owns each stretch of an arc. */
#include "geometry/graph/graph.h"

#include "base/sort.h"
#include "geometry/graph/noding.h"

typedef struct claim {
    pk_owner owner;
    double from_station, to_station;
} claim;

typedef struct claims {
    claim *items;
    size_t count;
} claims;

static int interior_side(const pk_path *path) {
    if (path->role != PK_ROLE_SHELL && path->role != PK_ROLE_HOLE)
        return 0;
    return (pk_line_area(path->line) >= 0) == (path->role == PK_ROLE_SHELL) ? 1 : -1;
}

/* Counts each arc's claims or, once there is room for them, enters them. */
static void enter_claims(const pk_graph *graph, const pk_dataset *dataset, claims *by_arc,
                         bool counting) {
    for (uint32_t f = 0; f < dataset->feature_count; f++)
        for (uint32_t p = 0; p < dataset->features[f].path_count; p++) {
            pk_route route = graph->routes[f][p];
            int side = counting ? 0 : interior_side(&dataset->features[f].paths[p]);
            for (size_t i = 0; i < route.use_count; i++) {
                pk_arc_use use = route.uses[i];
                claims *list = &by_arc[use.arc];
                if (!counting)
                    list->items[list->count] = (claim){
                        {f, p, use.reversed ? -side : side}, use.from_station, use.to_station};
                list->count++;
            }
        }
}

static void cut_spans(pk_arena *arena, pk_arena *scratch, pk_arc *arc, claims list) {
    double *ends = PK_NEW(scratch, double, 2 * list.count);
    for (size_t i = 0; i < list.count; i++) {
        ends[2 * i] = list.items[i].from_station;
        ends[2 * i + 1] = list.items[i].to_station;
    }
    qsort(ends, 2 * list.count, sizeof *ends, pk_compare_doubles);
    size_t count = 0;
    for (size_t i = 0; i < 2 * list.count; i++)
        if (ends[i] > (count ? ends[count - 1] : 0))
            ends[count++] = ends[i];
    arc->spans = PK_NEW(arena, pk_span, count);
    arc->span_count = count;
    for (size_t i = 0; i < count; i++)
        arc->spans[i] = (pk_span){.to_station = ends[i]};
}

static bool ends_by(const void *span, const void *station) {
    return ((const pk_span *)span)->to_station <= *(const double *)station;
}

static size_t first_span_after(const pk_arc *arc, double station) {
    return pk_count_before(&station, arc->spans, arc->span_count, sizeof(pk_span), ends_by);
}

pk_track *pk_graph_tracks(pk_arena *arena, const pk_graph *graph) {
    pk_track *tracks = PK_NEW(arena, pk_track, graph->arc_count);
    for (size_t a = 0; a < graph->arc_count; a++)
        tracks[a] = graph->arcs[a].source;
    return tracks;
}

size_t pk_span_at(const pk_arc *arc, double station) {
    if (arc->span_count > 1 && arc->source.line.closed)
        station -= pk_track_last(arc->source) * floor(station / pk_track_last(arc->source));
    size_t span = first_span_after(arc, station);
    return span < arc->span_count ? span : arc->span_count - 1;
}

static void enter_owners(pk_arc *arc, claims list) {
    for (size_t i = 0; i < list.count; i++) {
        size_t end = first_span_after(arc, list.items[i].to_station);
        for (size_t s = first_span_after(arc, list.items[i].from_station); s < end; s++) {
            pk_span *span = &arc->spans[s];
            if (span->owners)
                span->owners[span->owner_count] = list.items[i].owner;
            span->owner_count++;
        }
    }
}

static void assign_owners(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset,
                          pk_graph *graph) {
    claims *by_arc = PK_ZEROED(scratch, claims, graph->arc_count);
    enter_claims(graph, dataset, by_arc, true);
    for (size_t i = 0; i < graph->arc_count; i++)
        by_arc[i] = (claims){PK_NEW(scratch, claim, by_arc[i].count), 0};
    enter_claims(graph, dataset, by_arc, false);
    for (size_t i = 0; i < graph->arc_count; i++) {
        pk_arc *arc = &graph->arcs[i];
        cut_spans(arena, scratch, arc, by_arc[i]);
        enter_owners(arc, by_arc[i]);
        for (size_t s = 0; s < arc->span_count; s++) {
            arc->spans[s].owners = PK_NEW(arena, pk_owner, arc->spans[s].owner_count);
            arc->spans[s].owner_count = 0;
        }
        enter_owners(arc, by_arc[i]);
    }
}

/* Where a line leaves the neatline or turns its corner, it meets the edge of the sheet. That is a
 * junction to the eye, but no arc ends there. */
static void add_neatline_junctions(pk_arena *arena, const pk_neatline *neatline, pk_graph *graph) {
    pk_point_list all = {graph->junctions, graph->junction_count, graph->junction_count};
    for (const pk_arc *arc = graph->arcs; neatline && arc < graph->arcs + graph->arc_count; arc++) {
        pk_line line = arc->source.line;
        size_t first = line.closed ? line.count - 2 : 0;
        const pk_neatline_side *before =
            pk_side_along(neatline, line.points[first], line.points[first + 1]);
        for (size_t i = !line.closed; i + 1 < line.count; i++) {
            const pk_neatline_side *after =
                pk_side_along(neatline, line.points[i], line.points[i + 1]);
            if (after != before)
                PK_PUSH(arena, all, line.points[i]);
            before = after;
        }
    }
    graph->neatline_junction_count = all.count - graph->junction_count;
    graph->junctions = all.items;
    graph->junction_count = all.count;
}

static pk_graph build_planar(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset) {
    pk_arena_mark mark = pk_arena_here(scratch);
    /* The noding is temporary, so it lives in `scratch`; `arena`, still unused, is its scratch. */
    pk_noding noding = pk_node_dataset(scratch, arena, dataset);
    pk_graph graph = {0};
    const pk_edge_place *places = pk_noding_chain(arena, scratch, &noding, &graph);
    pk_noding_route(arena, scratch, &noding, places, &graph);
    pk_arena_rewind(scratch, mark);
    assign_owners(arena, scratch, dataset, &graph);
    add_neatline_junctions(arena, dataset->neatline, &graph);
    pk_arena_rewind(scratch, mark);
    return graph;
}

static pk_route *renumbered(pk_arena *arena, const pk_graph *plate, uint32_t feature,
                            size_t path_count) {
    pk_route *routes = PK_COPY(arena, pk_route, plate->routes[feature], path_count);
    for (pk_route *route = routes; route < routes + path_count; route++) {
        route->uses = PK_COPY(arena, pk_arc_use, route->uses, route->use_count);
        for (size_t u = 0; u < route->use_count; u++)
            route->uses[u].arc += plate->first_arc;
    }
    return routes;
}

pk_graph pk_graph_build(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset) {
    size_t count = pk_count_plates(dataset);
    if (!dataset->plates)
        return build_planar(arena, scratch, dataset);
    pk_graph *plates = PK_NEW(arena, pk_graph, count), whole = {.plates = plates};
    for (size_t p = 0; p < count; p++) {
        PK_SCRATCH_SCOPE(scratch);
        pk_dataset own = pk_dataset_of_plate(scratch, dataset, p);
        plates[p] = build_planar(arena, scratch, &own);
        plates[p].first_arc = (uint32_t)whole.arc_count;
        whole.arc_count += plates[p].arc_count;
    }
    whole.arcs = PK_NEW(arena, pk_arc, whole.arc_count);
    for (size_t p = 0; p < count; p++)
        for (size_t a = 0; a < plates[p].arc_count; a++)
            whole.arcs[plates[p].first_arc + a] = plates[p].arcs[a];
    whole.routes = PK_NEW(arena, pk_route *, dataset->feature_count);
    for (uint32_t f = 0; f < dataset->feature_count; f++) {
        const pk_feature *own = &dataset->features[f];
        whole.routes[f] =
            own->is_solid ? PK_ZEROED(arena, pk_route, own->path_count)
                          : renumbered(arena, &plates[pk_plate_of(dataset, f)], f, own->path_count);
    }
    return whole;
}
