#include "agents/line/editable_ranges.h"

#include "agents/line/landmarks.h"
#include "base/sort.h"

/* An end this near to a vertex takes that vertex, and so adds none. */
static const double SNAP_EPSILONS = 0.4;
static const double SOURCE_MARGIN_EPSILONS = 1;
/* A disc against the line reaches one epsilon, and a gap is opened a little wider. */
static const double SIGHT_EPSILONS = 1.25;
static const double BOX_EPSILONS = 2.5;
/* Where agents have failed this often, corners are no longer spared. */
enum { EFFORT_TO_ROUND_CORNERS = 1 };

typedef PK_LIST(pk_reach) reach_list;

static pk_reach shifted(pk_reach reach, double by) {
    return (pk_reach){{reach.stretch.arc, reach.stretch.from + by, reach.stretch.to + by},
                      reach.judged_from + by,
                      reach.judged_to + by};
}

static pk_reach settled(const pk_world *world, pk_reach reach, bool snaps) {
    const pk_arc *arc = &world->graph->arcs[reach.stretch.arc];
    double length = pk_arc_length(arc);
    pk_stretch *stretch = &reach.stretch;
    stretch->from = pk_station_round(stretch->from);
    stretch->to = pk_station_round(stretch->to);
    if (arc->source.line.closed) {
        stretch->to = pk_min(stretch->to, stretch->from + length);
    } else {
        stretch->from = pk_clamp(stretch->from, 0, length - PK_STATION_QUANTUM);
        stretch->to = pk_min(stretch->to, length);
    }
    stretch->to = pk_max(stretch->to, stretch->from + PK_STATION_QUANTUM);
    if (snaps) {
        pk_stretch outer = pk_map_to_vertices(&world->map, *stretch);
        double snap = SNAP_EPSILONS * world->arcs[stretch->arc].epsilon;
        stretch->from = stretch->from - outer.from < snap ? outer.from : stretch->from;
        stretch->to = outer.to - stretch->to < snap ? outer.to : stretch->to;
    }
    return arc->source.line.closed ? shifted(reach, -length * floor(stretch->from / length))
                                   : reach;
}

static int by_place(const void *one, const void *other) {
    const pk_reach *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->stretch.arc, b->stretch.arc),
                      PK_COMPARE(a->stretch.from, b->stretch.from));
}

static bool absorbs(pk_reach *reach, pk_reach next, double gap) {
    if (next.stretch.from > reach->stretch.to + gap)
        return false;
    reach->stretch.to = pk_max(reach->stretch.to, next.stretch.to);
    reach->judged_from = pk_min(reach->judged_from, next.judged_from);
    reach->judged_to = pk_max(reach->judged_to, next.judged_to);
    return true;
}

/* Unites the reaches of one arc in place. */
static reach_list united(const pk_world *world, reach_list on_arc, double gap) {
    size_t kept = 1;
    for (size_t i = 1; i < on_arc.count; i++)
        if (!absorbs(&on_arc.items[kept - 1], on_arc.items[i], gap))
            on_arc.items[kept++] = on_arc.items[i];
    const pk_arc *arc = &world->graph->arcs[on_arc.items[0].stretch.arc];
    while (arc->source.line.closed && kept > 1 &&
           absorbs(&on_arc.items[kept - 1], shifted(on_arc.items[0], pk_arc_length(arc)), gap)) {
        on_arc.items++;
        kept--;
    }
    on_arc.count = kept;
    return on_arc;
}

static bool spares_corners(const pk_agent *agent) {
    return agent->effort < EFFORT_TO_ROUND_CORNERS;
}

static bool lies_on_frame(pk_arena *arena, const pk_world *world, const pk_agent *agent,
                          pk_stretch stretch) {
    double middle = (stretch.from + stretch.to) / 2;
    pk_station_list frame = pk_frame_along(arena, world, (pk_stretch){stretch.arc, middle, middle},
                                           spares_corners(agent));
    return pk_count_below(frame.items, frame.count, middle) % 2;
}

static pk_station_list fixed_stations(pk_arena *arena, const pk_world *world, const pk_agent *agent,
                                      pk_stretch stretch) {
    const pk_arc *arc = &world->graph->arcs[stretch.arc];
    pk_station_list found = {0};
    if (spares_corners(agent))
        pk_landmarks_within(arena, world, world->arcs[stretch.arc].corners, stretch, &found);
    size_t kept = 0;
    for (size_t i = 0; i < found.count; i++)
        if (pk_is_intact(arena, world, stretch.arc, found.items[i]))
            found.items[kept++] = found.items[i];
    found.count = kept;
    pk_landmarks_within(arena, world, (pk_landmarks){arc->pins, arc->pin_count}, stretch, &found);
    pk_station_list frame = pk_frame_along(arena, world, stretch, spares_corners(agent));
    for (size_t i = 0; i < frame.count; i++)
        if (frame.items[i] >= stretch.from && frame.items[i] <= stretch.to)
            PK_PUSH(arena, found, frame.items[i]);
    PK_SORT(found, pk_compare_doubles);
    return found;
}

static void add_ranges(pk_arena *arena, const pk_world *world, const pk_agent *agent,
                       pk_reach reach, double gap, pk_editable_ranges *ranges) {
    const pk_arc *arc = &world->graph->arcs[reach.stretch.arc];
    double length = pk_arc_length(arc);
    pk_editable_range range = {.reach = reach};
    pk_stretch *stretch = &range.reach.stretch;
    if (arc->source.line.closed && stretch->to - stretch->from + gap >= length) {
        *stretch = (pk_stretch){stretch->arc, 0, length};
        pk_station_list any = fixed_stations(arena, world, agent, *stretch);
        range.whole = !any.count;
        stretch->from += any.count ? any.items[0] : 0;
        stretch->to = stretch->from + length;
        range.reach.judged_from = stretch->from;
        range.reach.judged_to = stretch->to;
    }
    double end = stretch->to;
    pk_station_list cuts = fixed_stations(arena, world, agent, *stretch);
    for (size_t i = 0; i < cuts.count; i++) {
        if (cuts.items[i] > stretch->from) {
            stretch->to = cuts.items[i];
            range.sharp_end = true;
            PK_PUSH(arena, *ranges, range);
        }
        stretch->from = cuts.items[i];
        range.sharp_start = true;
    }
    stretch->to = end;
    range.sharp_end = false;
    if (stretch->to > stretch->from)
        PK_PUSH(arena, *ranges, range);
}

pk_editable_ranges pk_editable_ranges_of(pk_arena *arena, const pk_world *world,
                                         const pk_agent *agent) {
    bool measures = agent->mode == PK_MODE_MEASURE;
    pk_reach *reaches = PK_NEW(arena, pk_reach, agent->reach_count);
    for (size_t i = 0; i < agent->reach_count; i++)
        reaches[i] = settled(world, agent->reaches[i], !measures);
    qsort(reaches, agent->reach_count, sizeof *reaches, by_place);
    pk_editable_ranges ranges = {0};
    for (size_t first = 0, end = 1; first < agent->reach_count; first = end++) {
        while (end < agent->reach_count && reaches[end].stretch.arc == reaches[first].stretch.arc)
            end++;
        double gap = measures ? 0 : world->arcs[reaches[first].stretch.arc].epsilon / 2;
        reach_list on_arc = united(world, (reach_list){reaches + first, end - first, 0}, gap);
        for (size_t i = 0; i < on_arc.count; i++)
            add_ranges(arena, world, agent, on_arc.items[i], gap, &ranges);
    }
    for (size_t i = 0; i < ranges.count; i++)
        ranges.items[i].is_frame =
            lies_on_frame(arena, world, agent, ranges.items[i].reach.stretch);
    return ranges;
}

pk_track pk_source_around(pk_arena *arena, pk_track source, const pk_editable_range *range,
                          double epsilon) {
    if (range->whole)
        return source;
    pk_stretch stretch = range->reach.stretch;
    double length = pk_track_last(source);
    double margin = pk_station_round(SOURCE_MARGIN_EPSILONS * epsilon);
    if (!source.line.closed)
        return pk_track_cut(arena, source, pk_max(stretch.from - margin, 0),
                            pk_min(stretch.to + margin, length));
    margin = pk_min(
        margin, pk_station_round((length - (stretch.to - stretch.from)) / 2 - PK_STATION_QUANTUM));
    margin = pk_max(margin, 0);
    return pk_track_cut(arena, source, stretch.from - margin, stretch.to + margin);
}

double pk_working_shift(const pk_limits *limits) {
    return pk_min(limits->max_shift, pk_max(4 * pk_epsilon(limits), sqrt(limits->min_area)));
}

static void add_boxes(pk_arena *arena, pk_line line, double size, double margin,
                      pk_box_list *boxes) {
    line = pk_line_densify(arena, line, size);
    pk_box box = pk_box_around(line.points[0], 0);
    for (size_t i = 1; i < line.count; i++) {
        box = pk_box_with(box, line.points[i]);
        if (i + 1 == line.count || pk_max(box.east - box.west, box.north - box.south) > size) {
            PK_PUSH(arena, *boxes, pk_box_grown(box, margin));
            box = pk_box_around(line.points[i], 0);
        }
    }
}

pk_box_list pk_boxes_of(pk_arena *arena, const pk_world *world, pk_editable_ranges ranges) {
    pk_box_list boxes = {0};
    double epsilon = 0;
    double widest = world->effective.widest_gap;
    for (size_t e = 0; e < world->effective.epsilons.count; e++)
        widest = pk_max(widest, world->effective.epsilons.items[e]);
    for (size_t i = 0; i < ranges.count; i++)
        epsilon = pk_max(epsilon, world->arcs[ranges.items[i].reach.stretch.arc].epsilon);
    for (size_t i = 0; i < ranges.count; i++) {
        pk_stretch stretch = ranges.items[i].reach.stretch;
        const pk_arc_facts *facts = &world->arcs[stretch.arc];
        pk_limits limits = pk_world_limits(world, stretch);
        pk_editable_range seen = ranges.items[i];
        seen.reach.stretch = pk_whole_segments(world, stretch);
        pk_track source = pk_source_around(arena, facts->guide, &seen, facts->epsilon);
        add_boxes(arena, source.line, BOX_EPSILONS * epsilon,
                  pk_working_shift(&limits) + SIGHT_EPSILONS * (epsilon + widest) / 2, &boxes);
    }
    return boxes;
}
