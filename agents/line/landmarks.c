#include "agents/line/landmarks.h"

#include "base/sort.h"
#include "constraints/legibility/corners.h"
#include "measures/shape/steps.h"

static const double LEAST_FRAME_EPSILONS = 0.5, COVERAGE_FRAME_EPSILONS = 6;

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

static void find_frame(pk_world *world, uint32_t arc) {
    pk_arc_facts *facts = &world->arcs[arc];
    pk_track guide = facts->guide;
    pk_station_list stops = {0};
    for (size_t i = 0; i + 1 < guide.line.count; i++) {
        if (!is_frame(world, arc, guide, i))
            continue;
        PK_PUSH(world->arena, stops, guide.stations[i]);
        PK_PUSH(world->arena, stops, guide.stations[i + 1]);
    }
    facts->frame = (pk_landmarks){stops.items, stops.count};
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

bool pk_lies_on_frame(const pk_world *world, pk_stretch stretch) {
    const pk_arc *arc = &world->graph->arcs[stretch.arc];
    double middle = (stretch.from + stretch.to) / 2, length = pk_arc_length(arc);
    middle -= arc->source.line.closed ? length * floor(middle / length) : 0;
    return count_below(world->arcs[stretch.arc].frame, middle) % 2;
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
