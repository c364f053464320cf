/* The best series is found by Viterbi's method. All costs are lengths. */
#include "geometry/linear_reference.h"

#include "base/sort.h"
#include "geometry/restation.h"

enum { MOST_FEET = 32, MOST_STATES = 16 };

/* The right leg is sought within so many times the line's offset from its source. An offset is
 * taken to die away along the line at this slope, since one leg may lie right on another's source.
 */
static const double REACH_IN_OFFSETS = 3, OFFSET_SLOPE = 0.02;
/* For each unit of length: of source that is skipped or dwelt on, of a step backwards, of a path
 * that is taken against its direction, and of one that is not the likely one. */
static const double SKIP_COST = 0.1, BACK_COST = 4, REVERSE_COST = 1, STRAY_COST = 0.5;
/* One of several paths may well have been turned round, to be chained to the others. */
static const double REVERSE_PIECE_COST = 0.2;

/* A place where the source comes nearest to a vertex, within its own surroundings. */
typedef struct foot {
    double distance, station;
    uint32_t path;
    bool is_vertex; /* the vertex is one of the source's, which has not moved */
} foot;

typedef PK_LIST(foot) foot_list;

typedef struct state {
    double cost, station; /* the cost is that of the best series that ends here */
    uint32_t path;
    uint8_t before; /* among the states of the vertex before */
    bool is_reversed;
} state;

typedef struct state_list {
    state *items;
    size_t count;
} state_list;

typedef struct locator {
    pk_arena *arena;
    const pk_linear_reference *source;
    pk_line line;
    pk_locating how;
    const double *along, *reaches; /* for each vertex */
    foot_list feet;                /* of the vertex at hand */
} locator;

pk_linear_reference pk_linear_reference_of(pk_arena *arena, const pk_path *paths, size_t count) {
    pk_linear_reference source = {paths, count, PK_NEW(arena, pk_line, count),
                                  .stations = PK_NEW(arena, double *, count)};
    double length = 0;
    pk_box box = pk_box_empty();
    for (size_t p = 0; p < count; p++) {
        source.lines[p] = pk_line_with_an_edge(arena, paths[p].line);
        source.stations[p] = pk_line_along(arena, source.lines[p]);
        length += source.stations[p][source.lines[p].count - 1];
        box = pk_box_union(box, pk_line_box(paths[p].line));
    }
    double extent = box.east - box.west + box.north - box.south;
    double cell = pk_max(length, extent) / (double)pk_count_vertices(paths, count);
    source.edges = pk_edge_index_build_far(arena, source.lines, count, cell > 0 ? 2 * cell : 1);
    /* Enough for a vertex that has been to another coordinate system and back. */
    source.rounding = 1e-9 * extent + 1e-11 * (fabs(box.west) + fabs(box.south) + 1);
    return source;
}

static double length_of(const pk_linear_reference *source, uint32_t path) {
    return source->stations[path][source->lines[path].count - 1];
}

static double *reaches_of(const locator *l) {
    double *reaches = PK_NEW(l->arena, double, l->line.count);
    const pk_edge *hint = NULL;
    for (size_t i = 0; i < l->line.count; i++) {
        pk_nearest nearest = pk_edge_index_nearest(&l->source->edges, l->line.points[i], hint);
        hint = nearest.edge;
        reaches[i] = REACH_IN_OFFSETS * (nearest.distance + l->source->rounding);
    }
    const double slope = REACH_IN_OFFSETS * OFFSET_SLOPE;
    for (size_t i = 1; i < l->line.count; i++)
        reaches[i] = pk_max(reaches[i], reaches[i - 1] - slope * (l->along[i] - l->along[i - 1]));
    for (size_t i = l->line.count - 1; i > 0; i--)
        reaches[i - 1] =
            pk_max(reaches[i - 1], reaches[i] - slope * (l->along[i] - l->along[i - 1]));
    return reaches;
}

/* False if the edge before or after it comes nearer. */
static bool foot_on(const pk_linear_reference *source, const pk_edge *edge, pk_point point,
                    foot *found) {
    pk_line line = source->lines[edge->line];
    const pk_point *ends = line.points + edge->vertex;
    double share = pk_edge_share(point, ends[0], ends[1]);
    if ((share >= 1 && edge->vertex + 2 < line.count) ||
        (share <= 0 && edge->vertex > 0 &&
         pk_dot(pk_sub(point, *ends), pk_sub(ends[-1], *ends)) > 0))
        return false;
    const double *stations = source->stations[edge->line] + edge->vertex;
    size_t nearer = share > 0.5;
    bool is_vertex = pk_distance(point, ends[nearer]) <= source->rounding;
    *found = (foot){is_vertex ? 0 : pk_distance(point, pk_lerp(ends[0], ends[1], share)),
                    is_vertex || share >= 1 ? stations[nearer]
                                            : stations[0] + share * (stations[1] - stations[0]),
                    edge->line, is_vertex};
    return true;
}

/* Those at vertices first, and then the nearest. */
static int compare_feet(const void *left, const void *right) {
    const foot *a = left, *b = right;
    if (a->is_vertex != b->is_vertex)
        return b->is_vertex - a->is_vertex;
    if (a->distance != b->distance)
        return PK_COMPARE(a->distance, b->distance);
    return a->path != b->path ? PK_COMPARE(a->path, b->path) : PK_COMPARE(a->station, b->station);
}

/* Keeps one foot for each leg. A vertex that has not moved can only be itself. */
static void thin_feet(foot_list *feet, double spacing) {
    size_t kept = 0;
    for (size_t i = 0; i < feet->count && kept < MOST_FEET; i++) {
        foot own = feet->items[i];
        bool is_new = own.is_vertex == feet->items->is_vertex;
        for (size_t k = 0; is_new && k < kept; k++)
            is_new = feet->items[k].path != own.path ||
                     fabs(feet->items[k].station - own.station) > (own.is_vertex ? 0 : spacing);
        if (is_new)
            feet->items[kept++] = own;
    }
    feet->count = kept;
}

/* Whether both ends are within reach of those of the likely path, and so are those. A short line
 * may have moved by more than its length. */
static bool is_whole(const locator *l) {
    if (l->how.likely_path == SIZE_MAX)
        return false;
    pk_line was = l->source->lines[l->how.likely_path];
    return pk_distance(*was.points, *l->line.points) <= l->how.end_reach &&
           pk_distance(was.points[was.count - 1], l->line.points[l->line.count - 1]) <=
               l->how.end_reach;
}

/* Puts the ends of the source's paths in place of the feet, if any is within reach. */
static void prefer_ends(locator *l, size_t vertex) {
    const pk_linear_reference *source = l->source;
    pk_point point = l->line.points[vertex], far = l->line.points[l->line.count - 1 - vertex];
    bool was_cut_here = l->feet.items->is_vertex && !l->line.closed;
    if (!was_cut_here && is_whole(l)) {
        uint32_t path = (uint32_t)l->how.likely_path;
        l->feet.items[0] = (foot){0, vertex ? length_of(source, path) : 0, path, false};
        l->feet.count = 1;
        return;
    }
    double reach = pk_max(was_cut_here ? 0 : l->how.end_reach, source->rounding);
    foot_list ends = {0};
    PK_GRID_EACH (slot, &source->edges.grid, pk_box_around(point, reach)) {
        const pk_edge *edge = &source->edges.edges[source->edges.grid.items[slot]];
        pk_line line = source->lines[edge->line];
        for (size_t at = edge->vertex; at < edge->vertex + 2; at++) {
            double distance = pk_distance(point, line.points[at]);
            /* Only chaining turns a line round, so a lone path's start is not the moved end. */
            bool is_opposite = source->path_count == 1 && (at == 0) != (vertex == 0) &&
                               distance > source->rounding;
            if ((at == 0 || at + 1 == line.count) && !is_opposite && distance <= reach &&
                distance <= pk_distance(far, line.points[at]) + source->rounding)
                PK_PUSH(l->arena, ends,
                        (foot){distance, source->stations[edge->line][at], edge->line, false});
        }
    }
    PK_SORT(ends, compare_feet);
    thin_feet(&ends, 0);
    l->feet = ends.count ? ends : l->feet;
}

static void find_feet(locator *l, size_t vertex) {
    const pk_edge_index *index = &l->source->edges;
    pk_point point = l->line.points[vertex];
    l->feet.count = 0;
    /* Rounding could deny the nearest edge its foot, so the reach grows until there is one. */
    double reach = l->reaches[vertex];
    while (!l->feet.count && isfinite(reach)) {
        PK_GRID_EACH (slot, &index->grid, pk_box_around(point, reach)) {
            foot found;
            if (foot_on(l->source, &index->edges[index->grid.items[slot]], point, &found) &&
                found.distance <= reach)
                PK_PUSH(l->arena, l->feet, found);
        }
        reach *= 2;
    }
    if (!l->feet.count)
        PK_PUSH(l->arena, l->feet, (foot){0});
    PK_SORT(l->feet, compare_feet);
    thin_feet(&l->feet, l->reaches[vertex] / REACH_IN_OFFSETS);
    if (l->line.count > 1 && (vertex == 0 || vertex + 1 == l->line.count))
        prefer_ends(l, vertex);
}

/* From the start of the path, as the state takes it. */
static double progress_of(const pk_linear_reference *source, const state *own) {
    return own->is_reversed ? length_of(source, own->path) - own->station : own->station;
}

static pk_point end_of(const pk_linear_reference *source, const state *own, bool is_last) {
    pk_line line = source->lines[own->path];
    return line.points[is_last != own->is_reversed ? line.count - 1 : 0];
}

static double cost_of_advance(double advance, double step) {
    return advance < 0 ? SKIP_COST * step - BACK_COST * advance : SKIP_COST * fabs(advance - step);
}

/* Passing an end costs a little, so that a line does not do so idly. */
static double cost_past_end(double advance, double step) {
    return cost_of_advance(advance, step) + SKIP_COST * step;
}

/* Lines are joined end to end, but the outlines of merged polygons anywhere. */
static double cost_of_step(const locator *l, const state *from, const state *to, size_t vertex) {
    const pk_linear_reference *source = l->source;
    double step = l->along[vertex] - l->along[vertex - 1], length = length_of(source, from->path);
    double advance = progress_of(source, to) - progress_of(source, from);
    if (from->path == to->path) {
        if (from->is_reversed != to->is_reversed)
            return INFINITY;
        double cost = cost_of_advance(advance, step);
        return advance < 0 && source->lines[to->path].closed
                   ? pk_min(cost, cost_past_end(advance + length, step))
                   : cost;
    }
    if (source->paths[from->path].role != PK_ROLE_LINE ||
        source->paths[to->path].role != PK_ROLE_LINE)
        return length > 0 ? SKIP_COST * (step + l->reaches[vertex]) : 0;
    double gap = pk_distance(end_of(source, from, true), end_of(source, to, false));
    return cost_past_end(advance + length + gap, step) +
           BACK_COST * pk_max(gap - step - l->reaches[vertex], 0);
}

/* Whether the line would start where it leaves a path, or end where it enters one. */
static bool faces_out(const locator *l, const state *own, size_t vertex) {
    double progress = progress_of(l->source, own), length = length_of(l->source, own->path);
    return length > 0 &&
           (vertex == 0 ? progress == length : vertex + 1 == l->line.count && progress == 0);
}

static double cost_of_place(const locator *l, foot place, const state *own, size_t vertex) {
    double weight =
        (l->along[vertex + (vertex + 1 < l->line.count)] - l->along[vertex - (vertex > 0)]) / 2;
    bool strays = l->how.likely_path != SIZE_MAX && l->how.likely_path != place.path;
    double reverse_cost = l->source->path_count > 1 ? REVERSE_PIECE_COST : REVERSE_COST;
    return pk_max(weight, l->source->rounding) *
           (place.distance / l->reaches[vertex] + reverse_cost * own->is_reversed +
            BACK_COST * faces_out(l, own, vertex) + STRAY_COST * strays);
}

/* Keeps the list in order of cost, and the earlier of two equals first. */
static void enter_state(state_list *list, state own) {
    size_t at = list->count;
    for (; at > 0 && list->items[at - 1].cost > own.cost; at--)
        if (at < MOST_STATES)
            list->items[at] = list->items[at - 1];
    if (at < MOST_STATES)
        list->items[at] = own;
    list->count += list->count < MOST_STATES;
}

static state_list states_at(locator *l, size_t vertex, state_list before) {
    state room[MOST_STATES];
    state_list list = {room, 0};
    find_feet(l, vertex);
    for (size_t i = 0; i < 2 * l->feet.count; i++) {
        foot place = l->feet.items[i / 2];
        state own = {vertex ? INFINITY : 0, place.station, place.path, 0, i % 2};
        for (size_t k = 0; k < before.count; k++) {
            double cost = before.items[k].cost + cost_of_step(l, &before.items[k], &own, vertex);
            own.before = cost < own.cost ? (uint8_t)k : own.before;
            own.cost = pk_min(own.cost, cost);
        }
        own.cost += cost_of_place(l, place, &own, vertex);
        enter_state(&list, own);
    }
    return (state_list){PK_COPY(l->arena, state, room, list.count), list.count};
}

static state *best_series(locator *l) {
    state_list *states = PK_NEW(l->arena, state_list, l->line.count);
    for (size_t i = 0; i < l->line.count; i++)
        states[i] = states_at(l, i, i ? states[i - 1] : (state_list){0});
    state *series = PK_NEW(l->arena, state, l->line.count);
    for (size_t i = l->line.count, best = 0; i--; best = series[i].before)
        series[i] = states[i].items[best];
    return series;
}

/* One past the stretch from `first` that keeps to one path, and does not pass its start. */
static size_t end_of_stretch(const locator *l, const state *series, size_t first) {
    const pk_linear_reference *source = l->source;
    size_t end = first + 1;
    for (; end < l->line.count && series[end].path == series[first].path; end++) {
        double advance = progress_of(source, &series[end]) - progress_of(source, &series[end - 1]);
        double step = l->along[end] - l->along[end - 1];
        if (advance < 0 && source->lines[series[end].path].closed &&
            cost_past_end(advance + length_of(source, series[end].path), step) <
                cost_of_advance(advance, step))
            break;
        /* Polygons are cut and joined anew, so their outlines may be taken in any order. */
        if (-advance > l->reaches[end] && source->paths[series[end].path].role != PK_ROLE_LINE)
            break;
    }
    return end;
}

/* Vertices that dwell on one place, as round a bend that has grown, are spread out. */
static void put_in_order(const locator *l, state *series, size_t first, size_t end) {
    size_t count = end - first;
    double sign = series[first].is_reversed ? -1 : 1;
    pk_track track = {{l->line.points + first, count, false}, PK_NEW(l->arena, double, count)};
    bool rises = true;
    for (size_t i = 0; i < count; i++) {
        track.stations[i] = sign * series[first + i].station;
        rises = rises && (i == 0 || track.stations[i] > track.stations[i - 1]);
    }
    if (rises)
        return;
    double least = track.stations[0], most = pk_max(track.stations[count - 1], least);
    track.stations[count - 1] = most;
    pk_spread_stations(l->arena, track);
    for (size_t i = 0; i < count; i++)
        series[first + i].station = sign * pk_clamp(track.stations[i], least, most);
}

static pk_line_place place_of(const pk_linear_reference *source, const state *own) {
    const double *stations = source->stations[own->path];
    size_t count = source->paths[own->path].line.count;
    size_t next = pk_count_below(stations, count, own->station);
    if (next == count || next == 0 || stations[next] == own->station)
        return (pk_line_place){own->path, (uint32_t)(next - (next == count)), 0};
    return (pk_line_place){own->path, (uint32_t)next - 1,
                           (own->station - stations[next - 1]) /
                               (stations[next] - stations[next - 1])};
}

void pk_locate_line(pk_arena *scratch, const pk_linear_reference *source, pk_line line,
                    pk_locating how, pk_line_place *places) {
    if (!line.count)
        return;
    PK_SCRATCH_SCOPE(scratch);
    locator l = {scratch, source, line, how, .along = pk_line_along(scratch, line)};
    l.reaches = reaches_of(&l);
    state *series = best_series(&l);
    for (size_t first = 0, end = 0; first < line.count; first = end) {
        end = end_of_stretch(&l, series, first);
        put_in_order(&l, series, first, end);
    }
    for (size_t i = 0; i < line.count; i++)
        places[i] = place_of(source, &series[i]);
}
