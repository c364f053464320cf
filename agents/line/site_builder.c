#include "agents/line/site_builder.h"

#include "agents/line/editable_ranges.h"
#include "agents/line/landmarks.h"
#include "operators/site/movable_nodes.h"
#include "operators/true_source.h"

typedef struct builder {
    pk_arena *arena;
    const pk_world *world;
    const pk_view *view;
    bool exact;
    bool only_thins; /* its agent is of a legible stretch */
    bool alone;      /* its surroundings are left out */
    pk_editable_ranges ranges;
    pk_site site;
    pk_limits limits; /* the strictest of its strands' */
    PK_LIST(pk_site_run) runs;
    PK_LIST(pk_face) faces;
    uint32_t highest_ring; /* of those; the rings along an arc rise, and may be many */

    pk_edge_index source_in_sight; /* of the arc whose runs are being added, if exact */
} builder;

static uint32_t face_of(builder *b, uint32_t ring) {
    for (uint32_t f = 0; f < b->faces.count && ring <= b->highest_ring; f++)
        if (b->faces.items[f].ring == ring)
            return f;
    b->highest_ring = ring > b->highest_ring ? ring : b->highest_ring;
    PK_PUSH(b->arena, b->faces, b->world->rings.items[ring].face);
    return (uint32_t)b->faces.count - 1;
}

static void add_facts(builder *b, pk_strand *strand, pk_stretch stretch) {
    const pk_arc_facts *facts = &b->world->arcs[stretch.arc];
    pk_station_list critical = {0};
    stretch.to -= PK_STATION_QUANTUM;
    pk_landmarks_within(b->arena, b->world, facts->critical_points, stretch, &critical);
    pk_point *points = PK_NEW(b->arena, pk_point, critical.count);
    for (size_t i = 0; i < critical.count; i++)
        points[i] = pk_track_at(facts->guide, critical.items[i]);
    strand->critical_points = points;
    strand->critical_count = critical.count;
    pk_face_side *bounds = PK_NEW(b->arena, pk_face_side, facts->face_sides.count);
    for (size_t i = 0; i < facts->face_sides.count; i++)
        bounds[i] = (pk_face_side){face_of(b, facts->face_sides.items[i].face),
                                   facts->face_sides.items[i].side};
    strand->face_sides = bounds;
    strand->face_side_count = facts->face_sides.count;
}

/* The graph has a feature as it was redrawn, but a measure is owed to what that stands for. */
static pk_line true_source(const builder *b, pk_stretch stretch, pk_line line) {
    pk_index_list owners = pk_world_owners(b->arena, b->world, stretch);
    for (size_t i = 0; i < owners.count; i++)
        if (b->view->working->ledgers[owners.items[i]].is_redrawn)
            return pk_source_of_line(b->arena, b->view, owners.items[i], line, (pk_point){0, 0});
    return line;
}

static void add_segments(builder *b, uint32_t run, pk_stretch stretch) {
    pk_site *site = &b->site;
    pk_track source = b->world->graph->arcs[stretch.arc].source;
    pk_landmarks joints = b->world->arcs[stretch.arc].joints;
    pk_stretch whole = pk_whole_segments(b->world, stretch);
    for (double from = whole.from; joints.count && from < whole.to;) {
        pk_stretch segment =
            pk_whole_segments(b->world, (pk_stretch){stretch.arc, from, from + PK_STATION_QUANTUM});
        pk_site_segment own_segment = {run, from, segment.to,
                                       pk_track_cut(b->arena, source, from, segment.to).line};
        own_segment.source.closed = source.line.closed && joints.count == 1;
        own_segment.source = true_source(b, segment, own_segment.source);
        size_t count = site->segments.count;
        if (!count || site->segments.items[count - 1].run != run ||
            site->segments.items[count - 1].from != from)
            PK_PUSH(b->arena, site->segments, own_segment);
        from = segment.to;
    }
}

/* `turn` is added to the range's stations, to bring it into its run. */
static void add_strand(builder *b, pk_editable_range range, double turn) {
    pk_stretch *stretch = &range.reach.stretch;
    stretch->from += turn;
    stretch->to += turn;
    const pk_arc_facts *facts = &b->world->arcs[stretch->arc];
    pk_limits limits = pk_world_limits(b->world, *stretch);
    bool exact = b->exact || facts->is_held || range.is_frame;
    pk_track source = exact ? b->world->graph->arcs[stretch->arc].source : facts->guide;
    double slack = exact ? 0 : facts->guide_slack;
    pk_site *site = &b->site;
    pk_strand *strand = &site->strands[site->strand_count];
    *strand = (pk_strand){
        .track = range.whole ? pk_map_track(b->arena, &b->world->map, stretch->arc)
                             : pk_map_cut(b->arena, &b->world->map, *stretch),
        .arc = stretch->arc,
        .run = (uint32_t)b->runs.count,
        .sharp_start = range.sharp_start,
        .sharp_end = range.sharp_end,
        .judged_from = range.reach.judged_from + turn,
        .judged_to = range.reach.judged_to + turn,
        .source = pk_source_around(b->arena, source, &range, facts->epsilon),
        .whole_source = &b->world->graph->arcs[stretch->arc].source,
        .owed = range.whole ? source.line
                            : pk_track_cut(b->arena, source, stretch->from, stretch->to).line,
        .max_shift = b->exact ? limits.max_shift
                     : exact  ? 0
                              : pk_working_shift(&limits) - slack,
        .max_loss = pk_max(limits.max_loss - slack, slack),
        .priority = limits.priority,
        .built = limits.character == PK_CHARACTER_BUILT};
    /* Just enough to thin the vertices along it. */
    if (range.is_frame && b->only_thins && !facts->is_held && strand->owed.count > 3)
        strand->max_shift = pk_min(limits.max_shift, 2 * facts->guide_slack);
    strand->source_edges =
        b->exact ? b->source_in_sight
                 : pk_edge_index_build(b->arena, &strand->source.line, 1, facts->epsilon / 2);
    strand->ends_found[0] = strand->track.line.points[0];
    strand->ends_found[1] = strand->track.line.points[strand->track.line.count - 1];
    strand->chord_area_found = pk_line_area(strand->track.line);
    add_facts(b, strand, *stretch);
    add_segments(b, strand->run, *stretch);
    site->owed_length += pk_line_length(strand->owed);

    if (site->strand_count++)
        pk_limits_tighten(&b->limits, &limits);
    else
        b->limits = limits;
}

static pk_clearance clearance_of(const builder *b, const pk_limits *limits) {
    return (pk_clearance){pk_epsilon(limits), pk_least_gap(limits),
                          (b->exact ? 1 : PK_POCKET_MARGIN) * pk_least_pocket(limits)};
}

static pk_track fixed_part(builder *b, uint32_t arc, double from, double to) {
    return to > from ? pk_map_cut(b->arena, &b->world->map, (pk_stretch){arc, from, to})
                     : (pk_track){0};
}

/* The ranges of a closed arc are tried in the turn before and the turn after too. */
static void add_run(builder *b, pk_stretch stretch, bool closed, pk_editable_ranges on_arc) {
    const pk_arc *arc = &b->world->graph->arcs[stretch.arc];
    if (closed && on_arc.count) {
        stretch.from = on_arc.items[0].reach.stretch.from;
        stretch.to = stretch.from + pk_arc_length(arc);
    }
    pk_site_run run = {.first_strand = b->site.strand_count,
                       .fixed = PK_ZEROED(b->arena, pk_track, on_arc.count + 1),
                       .closed = closed,
                       .arc = stretch.arc,
                       .limits = b->world->arcs[stretch.arc].limits[0]};
    if (arc->span_count > 1) {
        pk_limits limits = pk_world_limits(b->world, stretch);
        run.limits = PK_COPY(b->arena, pk_limits, &limits, 1);
    }
    run.clearance = clearance_of(b, run.limits);
    run.priority = run.limits->priority;
    int turns = arc->source.line.closed && !closed;
    for (int turn = -turns; turn <= turns; turn++)
        for (size_t i = 0; i < on_arc.count; i++) {
            pk_stretch own = on_arc.items[i].reach.stretch;
            double offset = turn * pk_arc_length(arc);
            if (own.from + offset < stretch.from || own.to + offset > stretch.to)
                continue;
            run.fixed[run.strand_count++] =
                fixed_part(b, stretch.arc, stretch.from, own.from + offset);
            add_strand(b, on_arc.items[i], offset);
            stretch.from = own.to + offset;
        }
    run.fixed[run.strand_count] = closed && !on_arc.count
                                      ? pk_map_track(b->arena, &b->world->map, stretch.arc)
                                      : fixed_part(b, stretch.arc, stretch.from, stretch.to);
    PK_PUSH(b->arena, b->runs, run);
}

/* A line that fills an inlet may lie nearest to the far bank, many stations from its own. */
static void index_source(builder *b, const pk_stretch *stretches, size_t count) {
    pk_track source = b->world->graph->arcs[stretches[0].arc].source;
    pk_line *lines = PK_NEW(b->arena, pk_line, count);
    for (size_t i = 0; i < count; i++)
        lines[i] = pk_track_cut(b->arena, source, stretches[i].from, stretches[i].to).line;
    b->source_in_sight =
        pk_edge_index_build(b->arena, lines, count, b->world->arcs[stretches[0].arc].epsilon / 2);
}

static void add_runs_of_arc(builder *b, const uint32_t *pieces, size_t count,
                            pk_editable_ranges on_arc) {
    const pk_map *map = &b->world->map;
    uint32_t a = map->pieces[pieces[0]].arc;
    const pk_arc *arc = &b->world->graph->arcs[a];
    PK_LIST(pk_stretch) stretches = {0};
    for (size_t i = 0; i < count; i++) {
        pk_stretch piece = pk_map_piece_stretch(map, pieces[i]);
        if (i && pieces[i] == pieces[i - 1] + 1)
            stretches.items[stretches.count - 1].to = piece.to;
        else
            PK_PUSH(b->arena, stretches, piece);
    }
    if (b->exact && on_arc.count && !b->site.pristine)
        index_source(b, stretches.items, stretches.count);
    bool wraps = arc->source.line.closed && pieces[0] == map->first_piece[a] &&
                 pieces[count - 1] + 1 == map->first_piece[a + 1];
    bool closed = wraps && stretches.count == 1;
    if (wraps && !closed)
        stretches.items[stretches.count - 1].to += stretches.items[0].to;
    for (size_t i = wraps && !closed; i < stretches.count; i++)
        add_run(b, stretches.items[i], closed, on_arc);
}

static void add_runs(builder *b, pk_index_list pieces) {
    const pk_piece *all = b->world->map.pieces;
    pk_editable_ranges on_arc = {b->ranges.items, 0, 0};
    const pk_editable_range *past = b->ranges.items + b->ranges.count;
    for (size_t first = 0, end = 1; first < pieces.count; first = end++) {
        uint32_t arc = all[pieces.items[first]].arc;
        while (end < pieces.count && all[pieces.items[end]].arc == arc)
            end++;
        on_arc.items += on_arc.count;
        on_arc.count = 0;
        while (on_arc.items + on_arc.count < past &&
               on_arc.items[on_arc.count].reach.stretch.arc == arc)
            on_arc.count++;
        add_runs_of_arc(b, pieces.items + first, end - first, on_arc);
    }
}

/* The grain at a stretch's ends depends on the line beyond them. */
static pk_stretch with_next_pieces(const pk_map *map, pk_stretch stretch) {
    const pk_arc *arc = &map->graph->arcs[stretch.arc];
    pk_stretch wide = {stretch.arc, stretch.from - map->piece_length / 2,
                       stretch.to + map->piece_length / 2};
    double length = pk_arc_length(arc);
    if (arc->source.line.closed)
        return wide.to - wide.from < length ? wide : (pk_stretch){stretch.arc, 0, length};
    return (pk_stretch){stretch.arc, pk_max(wide.from, 0), pk_min(wide.to, length)};
}

static pk_index_list pieces_in_sight(builder *b) {
    const pk_world *world = b->world;
    pk_index_list pieces = pk_piece_index_find(b->arena, &world->pieces, b->site.boxes.items,
                                               b->alone ? 0 : b->site.boxes.count);
    for (size_t i = 0; i < b->ranges.count; i++) {
        pk_stretch stretch = pk_whole_segments(world, b->ranges.items[i].reach.stretch);
        if (b->alone)
            stretch = with_next_pieces(&world->map, stretch);
        pk_map_pieces_of(b->arena, &world->map, stretch, &pieces);
    }
    pk_index_list_settle(&pieces);
    return pieces;
}

/* A chord across a wide bay can enclose lines that are out of sight of its shore. */
static void add_witnesses(builder *b, pk_box extent, pk_index_list seen) {
    const pk_map *map = &b->world->map;
    pk_index_list within = pk_piece_index_find(b->arena, &b->world->pieces, &extent, 1);
    for (size_t i = 0, s = 0; i < within.count; i++) {
        uint32_t piece = within.items[i];
        uint32_t arc = map->pieces[piece].arc;
        while (s < seen.count && map->pieces[seen.items[s]].arc < arc)
            s++;
        bool known = (s < seen.count && map->pieces[seen.items[s]].arc == arc) ||
                     (i && map->pieces[within.items[i - 1]].arc == arc);
        if (!known)
            PK_PUSH(b->arena, b->site.witnesses,
                    pk_map_cut(b->arena, map, pk_map_piece_stretch(map, piece)).line.points[0]);
    }
}

static pk_point_list points_within(pk_arena *arena, const pk_grid *grid, const pk_point *points,
                                   pk_box box) {
    pk_point_list found = {0};
    PK_GRID_EACH (slot, grid, box) {
        if (pk_box_holds(box, points[grid->items[slot]]))
            PK_PUSH(arena, found, points[grid->items[slot]]);
    }
    return found;
}

static void find_movable_nodes(pk_arena *arena, const pk_world *world, pk_site *site) {
    bool *pinned = PK_NEW(arena, bool, site->junctions.count);
    for (size_t j = 0; j < site->junctions.count; j++)
        pinned[j] = pk_world_has_point_at(world, site->junctions.items[j]);
    pk_find_movable_nodes(arena, site, pinned);
}

void pk_site_view(pk_arena *arena, const pk_scheduler *scheduler, const pk_agent *agent,
                  pk_view *view) {
    const pk_world *world = scheduler->world;
    builder b = {
        .arena = arena, .world = world, .view = view, .exact = agent->mode == PK_MODE_MEASURE};
    b.site.neatline = world->dataset->neatline;
    b.only_thins = !b.exact && agent->class_key == PK_CLASS_D;
    b.ranges = pk_editable_ranges_of(arena, world, agent);
    b.site.boxes = pk_boxes_of(arena, world, b.ranges);
    /* Limits on measures may look at anything. */
    bool plain = b.exact && !pk_world_has_bounds(world);
    b.site.legible = !pk_world_has_bounds(world) && agent->legible;
    b.alone = plain && agent->legible;
    b.site.pristine = plain && !world->edit_count;

    pk_site *site = &b.site;
    site->strands = PK_NEW(arena, pk_strand, b.ranges.count);
    pk_index_list pieces = pieces_in_sight(&b);
    add_runs(&b, pieces);
    pk_clearance clearance = clearance_of(&b, &b.limits);
    site->epsilon = clearance.epsilon;
    site->least_gap = clearance.least_gap;
    site->least_pocket = clearance.least_pocket;
    site->junctions_wait = !b.exact && world->junctions_wait;
    site->has_loners = world->effective.has_loners;
    for (size_t r = 0; r < b.runs.count && world->effective.pairs_differ; r++)
        site->is_mixed |= b.runs.items[r].clearance.epsilon != clearance.epsilon ||
                          (b.limits.clear_of && !site->has_loners);
    site->ground_per_mm = world->spec->ground_per_mm;
    /* Where smoothing has failed, a kink that is exempt must not stand in the way of thinning. */
    site->spares_junctions = b.exact || (agent->class_key == PK_CLASS_D && agent->effort > 0);
    site->runs = b.runs.items;
    site->run_count = b.runs.count;
    site->faces = b.faces.items;
    site->face_count = b.faces.count;
    pk_box extent = pk_box_empty();
    for (size_t i = 0; i < b.site.boxes.count; i++)
        extent = pk_box_union(extent, b.site.boxes.items[i]);
    site->junctions =
        points_within(arena, &world->junction_grid, world->graph->junctions,
                      pk_box_grown(extent, (PK_JUNCTION_EXEMPT_EPSILONS + 1) * site->epsilon));
    site->obstacles = points_within(arena, &world->obstacle_grid, world->graph->obstacles, extent);
    if (!b.exact)
        add_witnesses(&b, extent, pieces);
    pk_site_join(arena, site);
    if ((agent->class_key == PK_CLASS_GROUP || agent->class_key == PK_CLASS_C) && !b.exact &&
        world->spec->limit_count > 1)
        find_movable_nodes(arena, world, site);
    view->site = PK_COPY(arena, pk_site, site, 1);
    view->limits = PK_COPY(arena, pk_limits, &b.limits, 1);
}

const char *pk_site_trial(pk_arena *arena, pk_view *trial) {
    const pk_site *before = trial->before->site;
    pk_track *tracks = pk_present_tracks(arena, before);
    for (size_t i = 0; i < trial->changes.count; i++)
        tracks[trial->changes.items[i].part] = trial->changes.items[i].track;
    trial->site = PK_NEW(arena, pk_site, 1);
    *trial->site = pk_site_with(arena, before, tracks);
    return NULL;
}
