#include "agents/line/landmarks.h"

#include "base/sort.h"
#include "constraints/legibility/corners.h"
#include "measures/shape/steps.h"

static const double LEAST_FRAME_EPSILONS = 0.5, COVERAGE_FRAME_EPSILONS = 6;
/* So much of the frame may give way where an outline leaves it, to open a notch or a tooth. */
static const double FRAME_CORNER_EPSILONS = 1.5;

static pk_landmarks corners_of(pk_world *world, uint32_t arc) {
    pk_track guide = world->arcs[arc].guide;
    const pk_point *points = guide.line.points;
    size_t last = guide.line.count - 1;
    pk_station_list found = {0};
    for (size_t i = guide.line.closed ? 0 : 1; i < last; i++) {
        const pk_limits *limits = pk_limits_at(&world->effective, arc, guide.stations[i]);
        pk_point before = points[i ? i - 1 : last - 1];
        if (!(pk_least_radius(limits) > 0) &&
            !pk_is_step(before, points[i], points[i + 1], pk_step_size(limits)) &&
            pk_is_corner(before, points[i], points[i + 1], pk_epsilon(limits),
                         limits->character == PK_CHARACTER_BUILT))
            PK_PUSH(world->arena, found, guide.stations[i]);
    }
    return (pk_landmarks){found.items, found.count};
}

static pk_landmarks critical_points_of(pk_world *world, pk_arena *scratch, uint32_t arc) {
    pk_station_list sharp =
        pk_find_sharp_points(scratch, world->arcs[arc].guide, world->arcs[arc].epsilon);
    pk_station_list found = {0};
    for (size_t i = 0; i < sharp.count; i++) {
        const pk_limits *limits = pk_limits_at(&world->effective, arc, sharp.items[i]);
        if (limits->keep_critical_points && !(pk_least_radius(limits) > 0))
            PK_PUSH(world->arena, found, sharp.items[i]);
    }
    return (pk_landmarks){found.items, found.count};
}

/* Where a coverage ends, a long edge is a frame even if it is not on the hull. */
static bool is_frame(const pk_world *world, uint32_t arc, pk_track guide, size_t edge) {
    const pk_point *ends = guide.line.points + edge;
    const pk_arc *own = &world->graph->arcs[arc];
    size_t span = pk_span_at(own, guide.stations[edge]);
    const pk_limits *limits = world->arcs[arc].limits[span];
    double length = pk_distance(ends[0], ends[1]) / pk_epsilon(limits);
    if (own->spans[span].owner_count == 1 && limits->is_face && length >= COVERAGE_FRAME_EPSILONS)
        return true;
    const pk_neatline_side *side = pk_side_along(world->dataset->neatline, ends[0], ends[1]);
    return side && (length >= LEAST_FRAME_EPSILONS || guide.line.count == 2);
}

/* Whether an outline turns off the frame where an edge starts (0) or ends (1). A coverage has no
 * ground to give. */
static bool leaves_frame(const pk_world *world, uint32_t arc, pk_track guide, size_t edge,
                         int end) {
    size_t edges = guide.line.count - 1;
    return (guide.line.closed || edge != (end ? edges - 1 : 0)) &&
           !pk_limits_at(&world->effective, arc, guide.stations[edge])->is_face &&
           !is_frame(world, arc, guide, (edge + (end ? 1 : edges - 1)) % edges);
}

static void find_frame(pk_world *world, uint32_t arc) {
    pk_arc_facts *facts = &world->arcs[arc];
    pk_track guide = facts->guide;
    double corner = pk_station_round(FRAME_CORNER_EPSILONS * facts->epsilon);
    pk_station_list stops = {0}, inner = {0};
    for (size_t i = 0; i + 1 < guide.line.count; i++) {
        if (!is_frame(world, arc, guide, i))
            continue;
        for (int end = 0; end < 2; end++) {
            double station = guide.stations[i + (size_t)end];
            PK_PUSH(world->arena, stops, station);
            PK_PUSH(world->arena, inner,
                    station + leaves_frame(world, arc, guide, i, end) * (end ? -corner : corner));
        }
    }
    facts->frame = (pk_landmarks){stops.items, stops.count};
    facts->inner_frame = inner.items;
}

void pk_find_landmarks(pk_world *world, pk_arena *scratch, uint32_t arc) {
    PK_SCRATCH_SCOPE(scratch);
    world->arcs[arc].corners = corners_of(world, arc);
    find_frame(world, arc);
    world->arcs[arc].critical_points = critical_points_of(world, scratch, arc);
}

void pk_forget_made_corners(pk_world *world, pk_arena *scratch, const pk_case_data *source,
                            const pk_spec *spec) {
    PK_SCRATCH_SCOPE(scratch);
    pk_effective_limits effective =
        pk_effective_limits_of(scratch, source->graph, source->dataset, spec);
    pk_places drawn = pk_corners_of(scratch, &effective);
    for (uint32_t a = 0; a < world->graph->arc_count; a++) {
        pk_landmarks *corners = &world->arcs[a].corners;
        size_t kept = 0;
        for (size_t i = 0; i < corners->count; i++) {
            double station = corners->stations[i];
            const pk_limits *limits = pk_limits_at(&world->effective, a, station);
            if (limits->character == PK_CHARACTER_BUILT ||
                pk_is_at_corner(&drawn, pk_track_at(world->arcs[a].guide, station),
                                pk_epsilon(limits)))
                corners->stations[kept++] = station;
        }
        corners->count = kept;
    }
}

static size_t count_below(pk_landmarks landmarks, double station) {
    return pk_count_below(landmarks.stations, landmarks.count, station);
}

bool pk_is_intact(pk_arena *arena, const pk_world *world, uint32_t arc, double station) {
    if (pk_map_to_vertices(&world->map, (pk_stretch){arc, station, station}).from != station)
        return false;
    pk_track here =
        pk_map_cut(arena, &world->map, (pk_stretch){arc, station, station + PK_STATION_QUANTUM});
    return pk_same(here.line.points[0], pk_track_at(world->graph->arcs[arc].source, station));
}

pk_station_list pk_frame_along(pk_arena *arena, const pk_world *world, pk_stretch stretch,
                               bool spares_corners) {
    const pk_arc_facts *facts = &world->arcs[stretch.arc];
    const pk_arc *arc = &world->graph->arcs[stretch.arc];
    double length = pk_arc_length(arc);
    bool closed = arc->source.line.closed;
    pk_station_list found = {0};
    for (int turn = closed ? (int)floor(stretch.from / length) : 0;
         turn * length <= stretch.to && (closed || !turn); turn++)
        for (size_t i = count_below(facts->frame, stretch.from - turn * length) / 2 * 2;
             i < facts->frame.count && facts->frame.stations[i] + turn * length <= stretch.to;
             i += 2) {
            double ends[2];
            for (size_t k = 0; k < 2; k++) {
                double outer = facts->frame.stations[i + k], inner = facts->inner_frame[i + k];
                bool stays = outer == inner ||
                             (spares_corners && pk_is_intact(arena, world, stretch.arc, outer));
                ends[k] = turn * length + (stays ? outer : inner);
            }
            for (size_t k = 0; k < 2 && ends[0] < ends[1]; k++)
                PK_PUSH(arena, found, ends[k]);
        }
    return found;
}

pk_stretch pk_whole_segments(const pk_world *world, pk_stretch stretch) {
    pk_landmarks joints = world->arcs[stretch.arc].joints;
    if (!joints.count)
        return stretch;
    const pk_arc *arc = &world->graph->arcs[stretch.arc];
    double length = pk_arc_length(arc);
    bool closed = arc->source.line.closed;
    double turn = closed ? length * floor(stretch.from / length) : 0;
    size_t i = count_below(joints, stretch.from - turn + PK_STATION_QUANTUM);
    stretch.from = turn + (i ? joints.stations[i - 1] : joints.stations[joints.count - 1] - length);
    turn = closed ? length * floor(stretch.to / length) : 0;
    i = count_below(joints, stretch.to - turn);
    stretch.to = turn + (i < joints.count ? joints.stations[i] : joints.stations[0] + length);
    stretch.to = pk_min(stretch.to, stretch.from + length);
    return stretch;
}

void pk_landmarks_within(pk_arena *arena, const pk_world *world, pk_landmarks landmarks,
                         pk_stretch stretch, pk_station_list *found) {
    const pk_arc *arc = &world->graph->arcs[stretch.arc];
    double length = pk_arc_length(arc);
    bool closed = arc->source.line.closed;
    for (int turn = closed ? (int)floor(stretch.from / length) : 0;
         turn * length <= stretch.to && (closed || !turn); turn++)
        for (size_t i = count_below(landmarks, stretch.from - turn * length);
             i < landmarks.count && landmarks.stations[i] + turn * length <= stretch.to; i++)
            PK_PUSH(arena, *found, landmarks.stations[i] + turn * length);
}
