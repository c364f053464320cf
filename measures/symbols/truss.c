#include "measures/symbols/truss.h"

#include "base/sort.h"
#include "geometry/index/point_table.h"
#include "geometry/thin.h"

/* A joint becomes a vertex only if it stands out by the lesser of these. */
static const double NEW_VERTEX_EPSILONS = 1.0 / 40, NEW_VERTEX_MM = 0.012;
/* Beams follow their line this closely. */
static const double DETAIL_MM = 0.01;
static const double BEAM_MM = 0.4;
/* Beams are finer where a fork must have opened, and beside a turn that may be the apex of a
 * hairpin, which is to come out round. */
static const double FINE_BEAM_EPSILONS = 0.35;
/* A last touch must see the forks as finely as the checks do. */
static const double LAST_FINE_BEAM_EPSILONS = 0.12;
static const double FORK_EPSILONS = 2.8, SHARP_TURN = 0.5, MOST_SPLITS = 4;
static const double WIGGLE_EPSILONS = 1.0 / 3;

typedef struct builder {
    pk_arena *arena;
    pk_truss truss;
    pk_point_table ends;   /* of arcs, */
    pk_index_list of_ends; /* and their joints */
    const pk_limits **const *limits;
    bool is_for_touching_up;
} builder;

static uint32_t add_joint(builder *b, pk_point p, bool is_end) {
    pk_truss *truss = &b->truss;
    if (is_end && !pk_point_table_add(b->arena, &b->ends, p))
        return b->of_ends.items[pk_point_table_find(&b->ends, p)];
    if (is_end)
        PK_PUSH(b->arena, b->of_ends, (uint32_t)truss->joints.count);
    const pk_point_table *frame = truss->dataset->frame;
    PK_PUSH(b->arena, truss->joints,
            (pk_joint){p, p, p, p, p, frame && pk_point_table_holds(frame, p) ? 0 : INFINITY,
                       .first_post = PK_NO_POST});
    return (uint32_t)truss->joints.count - 1;
}

/* An outline stays on the frame. A line that merely ends there may give way to another. */
static bool is_on_frame(const pk_truss *truss, const pk_arc *arc, pk_point p) {
    return pk_side_along(truss->dataset->neatline, p, p) &&
           pk_has_only_rings(&truss->dataset->features[arc->spans->owners->feature]);
}

static void add_post(builder *b, uint32_t a, double station, pk_point p) {
    pk_truss *truss = &b->truss;
    const pk_arc *arc = &truss->graph->arcs[a];
    bool is_last = station == pk_arc_length(arc);
    const pk_limits *limits =
        b->limits[a][is_last ? arc->span_count - 1 : pk_span_at(arc, station)];
    uint32_t at = add_joint(b, p, station == 0 || is_last);
    pk_joint *joint = &truss->joints.items[at];
    joint->reach = is_on_frame(truss, arc, p) ? 0 : pk_min(joint->reach, limits->max_displacement);
    if (station > 0)
        joint->reach = pk_min(joint->reach,
                              truss->posts.items[truss->posts.count - 1].limits->max_displacement);
    PK_PUSH(b->arena, truss->posts, (pk_post){at, a, joint->first_post, station, 0, limits});
    joint->first_post = (uint32_t)truss->posts.count - 1;
    truss->widest_gap = pk_max(truss->widest_gap, pk_widest_gap(limits) + limits->tolerance);
    truss->greatest_reach = pk_max(truss->greatest_reach, limits->max_displacement);
}

static void keep_station(pk_track track, bool *keep, double station) {
    keep[pk_count_below(track.stations, track.line.count - 1, station)] = true;
}

static bool is_sharp(pk_line line, size_t vertex) {
    return vertex == 0 || vertex + 1 == line.count ||
           fabs(pk_turn(line.points[vertex - 1], line.points[vertex], line.points[vertex + 1])) >
               SHARP_TURN;
}

static void add_posts(builder *b, uint32_t a, const bool *keep) {
    const pk_arc *arc = &b->truss.graph->arcs[a];
    pk_track track = arc->source;
    for (size_t from = 0, to = 1; to < track.line.count; to++) {
        if (!keep[to])
            continue;
        const pk_limits *limits = b->limits[a][pk_span_at(arc, track.stations[from])];
        double longest = pk_max(BEAM_MM * b->truss.ground_per_mm, pk_epsilon(limits) / 4);
        double length = track.stations[to] - track.stations[from];
        double epsilon = pk_epsilon(limits),
               apex =
                   limits->character == PK_CHARACTER_BUILT && !b->is_for_touching_up ? epsilon : 0;
        double start = track.stations[from], end = track.stations[to];
        double fine_until = pk_max(is_sharp(track.line, from) ? start + apex : 0,
                                   track.line.closed ? 0 : FORK_EPSILONS * epsilon);
        double fine_from =
            pk_min(is_sharp(track.line, to) ? end - apex : INFINITY,
                   track.line.closed ? INFINITY : pk_track_last(track) - FORK_EPSILONS * epsilon);
        size_t parts = (size_t)ceil(length / longest);
        size_t splits = (size_t)pk_min(
            ceil(
                length / (double)parts /
                ((b->is_for_touching_up ? LAST_FINE_BEAM_EPSILONS : FINE_BEAM_EPSILONS) * epsilon)),
            b->is_for_touching_up ? 2 * MOST_SPLITS : MOST_SPLITS);
        for (size_t k = 0; k < splits * parts; k++) {
            double station =
                start + pk_station_round(length * (double)k / (double)(splits * parts));
            if (k % splits == 0 || station < fine_until || station > fine_from)
                add_post(b, a, station, k ? pk_track_at(track, station) : track.line.points[from]);
        }
        from = to;
    }
    add_post(b, a, pk_track_last(track), track.line.points[track.line.count - 1]);
}

static void measure_along(builder *b, uint32_t a, const bool *coarse) {
    pk_track track = b->truss.graph->arcs[a].source;
    pk_post *post = &b->truss.posts.items[b->truss.first_post[a]];
    const pk_post *end = b->truss.posts.items + b->truss.posts.count;
    double along = 0;
    for (size_t from = 0, to = 1; to < track.line.count; to++) {
        if (!coarse[to])
            continue;
        double chord = pk_distance(track.line.points[from], track.line.points[to]);
        for (; post < end && post->station <= track.stations[to]; post++)
            post->along = along + chord * (post->station - track.stations[from]) /
                                      (track.stations[to] - track.stations[from]);
        along += chord;
        from = to;
    }
}

static void add_arc(builder *b, uint32_t a) {
    const pk_arc *arc = &b->truss.graph->arcs[a];
    const pk_limits *limits = b->limits[a][0];
    bool *keep =
        pk_thin_marks(b->arena, arc->source.line, DETAIL_MM * b->truss.ground_per_mm, NULL);
    for (size_t s = 0; s < arc->span_count; s++)
        keep_station(arc->source, keep, arc->spans[s].to_station);
    for (size_t p = 0; p < arc->pin_count; p++)
        keep_station(arc->source, keep, arc->pins[p]);
    b->truss.first_post[a] = (uint32_t)b->truss.posts.count;
    add_posts(b, a, keep);
    double wiggle = pk_min(limits->max_shift, WIGGLE_EPSILONS * pk_epsilon(limits));
    measure_along(b, a, pk_thin_marks(b->arena, arc->source.line, wiggle, NULL));
}

pk_truss pk_truss_of(pk_arena *arena, const pk_dataset *dataset, const pk_graph *graph,
                     const pk_limits **const *limits, double ground_per_mm,
                     bool is_for_touching_up) {
    builder b = {arena,
                 {dataset, graph, ground_per_mm,
                  .first_post = PK_NEW(arena, uint32_t, graph->arc_count + 1)},
                 .limits = limits,
                 .is_for_touching_up = is_for_touching_up};
    pk_truss *truss = &b.truss;
    for (uint32_t a = 0; a < graph->arc_count; a++)
        add_arc(&b, a);
    truss->first_post[graph->arc_count] = (uint32_t)truss->posts.count;
    return b.truss;
}

void pk_index_beams(pk_arena *arena, pk_truss *truss) {
    pk_point *homes = PK_NEW(arena, pk_point, truss->posts.count);
    for (uint32_t p = 0; p < truss->posts.count; p++) {
        homes[p] = pk_joint_at(truss, p)->home;
        if (!pk_starts_arc(truss, p))
            truss->longest_beam = pk_max(truss->longest_beam, pk_distance(homes[p - 1], homes[p]));
    }
    truss->beams = pk_grid_of_points(arena, homes, truss->posts.count,
                                     pk_max(truss->widest_gap, truss->ground_per_mm));
    truss->is_listed = PK_ZEROED(arena, bool, truss->posts.count);
}

double pk_post_length(const pk_truss *truss, uint32_t post) {
    const pk_post *posts = truss->posts.items;
    return (posts[post + !pk_ends_arc(truss, post)].station -
            posts[post - !pk_starts_arc(truss, post)].station) /
           2;
}

const pk_owner *pk_post_owner(const pk_truss *truss, uint32_t post) {
    const pk_post *own = &truss->posts.items[post - pk_ends_arc(truss, post)];
    const pk_arc *arc = &truss->graph->arcs[own->arc];
    return arc->spans[pk_span_at(arc, own->station)].owners;
}

pk_index_list pk_beams_near(pk_arena *arena, const pk_truss *truss, pk_index_list joints,
                            double margin) {
    pk_index_list beams = {0};
    pk_point searched = {INFINITY, INFINITY};
    /* One search serves the next few joints of a line. */
    double step = margin / 3, range = margin + step + truss->longest_beam;
    for (size_t j = 0; j < joints.count; j++) {
        pk_point home = truss->joints.items[joints.items[j]].home;
        if (pk_distance_squared(searched, home) < step * step)
            continue;
        searched = home;
        PK_GRID_EACH (slot, &truss->beams, pk_box_around(home, range)) {
            uint32_t beam = truss->beams.items[slot];
            if (!truss->is_listed[beam] && !pk_ends_arc(truss, beam) &&
                pk_distance_squared(pk_joint_at(truss, beam)->home, home) < range * range) {
                truss->is_listed[beam] = true;
                PK_PUSH(arena, beams, beam);
            }
        }
    }
    for (size_t b = 0; b < beams.count; b++)
        truss->is_listed[beams.items[b]] = false;
    pk_index_list_settle(&beams);
    return beams;
}

static pk_point shift_at(const pk_truss *truss, uint32_t post) {
    return pk_sub(pk_joint_at(truss, post)->trial, pk_joint_at(truss, post)->home);
}

pk_track pk_truss_track(pk_arena *arena, const pk_truss *truss, uint32_t arc) {
    pk_track source = truss->graph->arcs[arc].source;
    uint32_t first = truss->first_post[arc], end = truss->first_post[arc + 1];
    size_t most = source.line.count + end - first, v = 0;
    pk_track all = pk_track_with_room(arena, most, source.line.closed);
    bool *is_source = PK_ZEROED(arena, bool, most);
    for (uint32_t p = first; p < end; p++) {
        const pk_post *post = &truss->posts.items[p];
        for (; source.stations[v] < post->station; v++) {
            double share =
                (source.stations[v] - post[-1].station) / (post->station - post[-1].station);
            is_source[all.line.count] = true;
            pk_track_append(&all,
                            pk_add(source.line.points[v],
                                   pk_lerp(shift_at(truss, p - 1), shift_at(truss, p), share)),
                            source.stations[v]);
        }
        is_source[all.line.count] = source.stations[v] == post->station;
        v += is_source[all.line.count];
        pk_track_append(&all, pk_joint_at(truss, p)->trial, post->station);
    }
    double tolerance = pk_min(NEW_VERTEX_EPSILONS * pk_epsilon(truss->posts.items[first].limits),
                              NEW_VERTEX_MM * truss->ground_per_mm);
    size_t count = 0;
    for (size_t from = 0, to = 1; to < all.line.count; to++) {
        if (!is_source[to])
            continue;
        const bool *keep =
            to > from + 1
                ? pk_thin_marks(arena, (pk_line){all.line.points + from, to - from + 1, false},
                                tolerance, NULL)
                : NULL;
        for (size_t i = from + 1; i <= to; i++)
            if (i == to || keep[i - from]) {
                all.line.points[++count] = all.line.points[i];
                all.stations[count] = all.stations[i];
            }
        from = to;
    }
    all.line.count = count + 1;
    return all;
}
