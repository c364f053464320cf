#include "workflows/segment/analysis.h"

#include "agents/line/clusters.h"
#include "base/sort.h"
#include "measures/legibility/pocket_shapes.h"
#include "measures/legibility/segments.h"
#include "measures/shape/bend_tree.h"
#include "measures/shape/critical_points.h"

static const char *const LETTERS[] = {"A", "B", "C", "D"};
static const double TREE_EPSILONS[] = {8, 4, 2, 1};
/* On a line of few vertices the mean step would look past the corners. */
static const double LONGEST_STEP_EPSILONS = 0.25;
enum { SINUOSITY_REACH = 4 };

/* An arc's segments are neighbours in the list, in rising order. */
typedef struct arc_segments {
    size_t first, count;
} arc_segments;

typedef PK_LIST(pk_line) outline_list;

typedef struct analysis {
    const pk_world *world;
    pk_arena *arena, *scratch;
    pk_segmentation *found;
    arc_segments *of_arc;
    PK_LIST(double) starts;       /* the station of each segment */
    PK_LIST(pk_contact) contacts; /* the governing bank of each pocket */
    size_t neck_count;
} analysis;

/* A place on an arc of the graph, in the terms of a feature that runs there. */
typedef struct linear_reference {
    pk_origin origin;
    bool reversed;    /* the feature runs against the arc */
    const char *side; /* inner or outer of a polygon, left or right of a line */
} linear_reference;

static bool runs_against(const pk_world *world, pk_owner owner, uint32_t arc, double station) {
    const pk_route *route = &world->graph->routes[owner.feature][owner.path];
    const pk_arc *own = &world->graph->arcs[arc];
    if (station > pk_arc_length(own))
        station -= pk_arc_length(own);
    for (size_t i = 0; i < route->use_count; i++) {
        pk_arc_use use = route->uses[i];
        if (use.arc == arc && use.from_station <= station && station <= use.to_station)
            return use.reversed;
    }
    return false;
}

/* `side` is of the arc: 1 left, -1 right, 0 neither. Of several features, the polygon that lies on
 * that side is taken, or else the first. */
static linear_reference reference_at(const pk_world *world, uint32_t arc, double station,
                                     int side) {
    const pk_span *span =
        &world->graph->arcs[arc].spans[pk_span_at(&world->graph->arcs[arc], station)];
    pk_owner chosen = span->owners[0];
    for (size_t i = span->owner_count; side && i-- > 0;)
        if (span->owners[i].side == side)
            chosen = span->owners[i];
    linear_reference reference = {.origin = {chosen.feature, PK_NO_INDEX},
                                  .reversed = runs_against(world, chosen, arc, station)};
    for (size_t i = span->owner_count; i-- > 0;)
        if (span->owners[i].feature != chosen.feature)
            reference.origin.other_feature = span->owners[i].feature;
    if (chosen.side)
        reference.side = chosen.side == side ? "inner" : "outer";
    else
        reference.side = (side > 0) != reference.reversed ? "left" : "right";
    return reference;
}

static double middle_of(pk_contact contact) {
    return (contact.from + contact.to) / 2;
}

static size_t segment_id_at(const analysis *work, uint32_t arc, double station) {
    arc_segments own = work->of_arc[arc];
    if (own.count == 0 || !work->starts.items)
        return 0;
    double length = pk_arc_length(&work->world->graph->arcs[arc]);
    station -= station > length ? length : 0;
    size_t begun =
        pk_count_below(work->starts.items + own.first, own.count, nextafter(station, INFINITY));
    return own.first + (begun ? begun : own.count);
}

static void add_segment(analysis *work, pk_segment segment, double epsilon) {
    linear_reference reference =
        reference_at(work->world, segment.line, (segment.from + segment.to) / 2, 0);
    pk_track source = work->world->graph->arcs[segment.line].source;
    pk_line line = pk_track_cut(work->arena, source, segment.from, segment.to).line;
    if (reference.reversed)
        pk_points_reverse(line.points, line.count);
    arc_segments *own = &work->of_arc[segment.line];
    if (own->count++ == 0)
        own->first = work->starts.count;
    PK_PUSH(work->arena, work->starts, segment.from);
    PK_PUSH(work->arena, work->found->segments,
            (pk_segment_record){LETTERS[segment.kind], reference.origin, line, epsilon});
}

/* For a pocket between two features, names the feature on the other bank as the second. */
static pk_origin origin_of(const analysis *work, const pk_pocket *pocket, pk_origin origin) {
    for (size_t i = 0; i < pocket->contacts.count; i++) {
        pk_contact bank = pocket->contacts.items[i];
        uint32_t feature =
            reference_at(work->world, bank.line, middle_of(bank), bank.side).origin.feature;
        if (feature != origin.feature)
            return (pk_origin){origin.feature, feature};
    }
    return origin;
}

/* The longest bank on a line with this epsilon or, if there is none, the longest of all. */
static const pk_contact *governing_bank(const pk_world *world, const pk_pocket *pocket,
                                        double epsilon) {
    const pk_contact *longest = NULL;
    for (size_t i = 0; i < pocket->contacts.count; i++) {
        const pk_contact *bank = &pocket->contacts.items[i];
        if (world->arcs[bank->line].epsilon == epsilon &&
            (!longest || bank->to - bank->from > longest->to - longest->from))
            longest = bank;
    }
    return longest ? longest : pk_longest_contact(pocket);
}

static void add_pockets(analysis *work, const pk_survey *survey) {
    pk_pocket_shapes shapes =
        pk_draw_pockets(work->arena, &survey->samples, &survey->pockets, survey->least_pocket);
    for (size_t i = 0; i < shapes.count; i++) {
        pk_pocket_shape shape = shapes.items[i];
        const pk_pocket *pocket = &survey->pockets.list.items[shape.pocket];
        const pk_contact *contact = governing_bank(work->world, pocket, survey->samples.epsilon);
        if (!contact)
            continue;
        bool is_neck = pk_pocket_is_neck(pocket);
        work->neck_count += is_neck && (i == 0 || shapes.items[i - 1].pocket != shape.pocket);
        linear_reference reference =
            reference_at(work->world, contact->line, middle_of(*contact), contact->side);
        PK_PUSH(work->arena, work->contacts, *contact);
        PK_PUSH(work->arena, work->found->pockets,
                (pk_pocket_record){.side = reference.side,
                                   .origin = origin_of(work, pocket, reference.origin),
                                   .neck_id = is_neck ? work->neck_count : 0,
                                   .mouths = pocket->mouths.count,
                                   .mouth_width = pk_mouth_width(pocket),
                                   .area = shape.area,
                                   .epsilon = survey->samples.epsilon,
                                   .shape = {.type = PK_SHAPE_POLYGON,
                                             .paths = shape.paths,
                                             .path_count = shape.path_count}});
    }
}

/* Each size of disc surveys the whole map and cuts the arcs that it governs, as for the agents. */
static pk_status add_segments_and_pockets(analysis *work, pk_run *run) {
    const pk_world *world = work->world;
    size_t disc_count = world->effective.beats.count, first_pocket = work->contacts.count;
    for (size_t e = 0; e < disc_count; e++) {
        PK_OR_RETURN(pk_progress(&run->monitor, "finding pockets", e, disc_count, run->error));
        pk_beat beat = world->effective.beats.items[e];
        double epsilon = beat.epsilon;
        pk_arena_mark mark = pk_arena_here(work->scratch);
        pk_survey survey = pk_take_survey(work->scratch, world, beat, 1, 0);
        PK_OR_RETURN(pk_progress(&run->monitor, "segmenting", e, disc_count, run->error));
        pk_segment_list segments = pk_survey_segments(work->scratch, &survey, epsilon);
        for (size_t i = 0; i < segments.count; i++)
            if (pk_beat_governs(world, beat, segments.items[i].line))
                add_segment(work, segments.items[i], epsilon);
        add_pockets(work, &survey);
        pk_arena_rewind(work->scratch, mark);
    }
    for (size_t i = first_pocket; i < work->contacts.count; i++) {
        pk_contact contact = work->contacts.items[i];
        work->found->pockets.items[i].segment_id =
            segment_id_at(work, contact.line, middle_of(contact));
    }
    return PK_OK;
}

static void add_critical_points(const analysis *work, uint32_t arc) {
    pk_track track = work->world->graph->arcs[arc].source;
    double step =
        pk_min(pk_mean_step(track.line), LONGEST_STEP_EPSILONS * work->world->arcs[arc].epsilon);
    pk_critical_list points = pk_find_critical_points(work->scratch, track.line, step);
    for (size_t i = 0; i < points.count; i++) {
        size_t vertex = points.items[i].vertex;
        double station = track.stations[vertex];
        PK_PUSH(work->arena, work->found->critical_points,
                (pk_critical_record){.group_name = LETTERS[points.items[i].group],
                                     .origin = reference_at(work->world, arc, station, 0).origin,
                                     .segment_id = segment_id_at(work, arc, station),
                                     .alr = points.items[i].index,
                                     .llr = pk_local_length_ratio(track.line, vertex, step),
                                     .sinuosity =
                                         pk_mean_sinuosity(track.line, vertex, SINUOSITY_REACH),
                                     .step = step,
                                     .place = track.line.points[vertex]});
    }
}

static void add_bend_tree(const analysis *work, uint32_t arc, outline_list *outlines) {
    const pk_arc *own = &work->world->graph->arcs[arc];
    pk_limits limits = pk_world_limits(work->world, (pk_stretch){arc, 0, pk_arc_length(own)});
    double epsilons[PK_COUNT(TREE_EPSILONS)];
    for (size_t i = 0; i < PK_COUNT(epsilons); i++)
        epsilons[i] = TREE_EPSILONS[i] * pk_epsilon(&limits);
    pk_bend_tree tree =
        pk_grow_bend_tree(work->arena, work->scratch, own->source,
                          (pk_tree_options){epsilons, PK_COUNT(epsilons), pk_least_pocket(&limits),
                                            limits.line_width + limits.min_gap});
    size_t before = work->found->bends.count;
    for (size_t i = 0; i < tree.count; i++) {
        pk_tree_bend bend = tree.items[i];
        linear_reference reference =
            reference_at(work->world, arc, middle_of(bend.contact), bend.contact.side);
        size_t parent_id = bend.parent ? before + bend.parent : 0;
        size_t root_id =
            parent_id ? work->found->bends.items[parent_id - 1].root_id : before + i + 1;
        PK_PUSH(work->arena, *outlines, bend.outline);
        PK_PUSH(work->arena, work->found->bends,
                (pk_bend_record){.side = reference.side,
                                 .origin = reference.origin,
                                 .level = bend.level + 1,
                                 .parent_id = parent_id,
                                 .root_id = root_id,
                                 .mouths = bend.mouths,
                                 .epsilon = epsilons[bend.level],
                                 .base = bend.base,
                                 .area = bend.area,
                                 .mean_depth = bend.mean_depth,
                                 .shape_index = bend.shape});
    }
}

static pk_status analyse_plate(analysis *work, pk_run *run, outline_list *outlines) {
    size_t arc_count = work->world->graph->arc_count;
    work->of_arc = PK_ZEROED(work->arena, arc_segments, arc_count);
    PK_OR_RETURN(add_segments_and_pockets(work, run));
    for (uint32_t arc = 0; arc < arc_count; arc++) {
        PK_SCRATCH_SCOPE(work->scratch);
        add_critical_points(work, arc);
        if (work->found->has_tree)
            add_bend_tree(work, arc, outlines);
        PK_OR_RETURN(pk_progress(&run->monitor, "measuring lines", arc, arc_count, run->error));
    }
    return PK_OK;
}

pk_status pk_analyse(pk_run *run, pk_segmentation *found) {
    found->ground_per_mm = run->spec.ground_per_mm;
    PK_OR_RETURN(pk_progress(&run->monitor, "building the graph", 0, 1, run->error));
    pk_graph graph = pk_graph_build(&run->arena, &run->scratch, &run->dataset);
    if (graph.arc_count == 0)
        pk_warn(&run->monitor, "the input has no line or polygon to segment");
    pk_world world;
    analysis work = {
        .world = &world, .arena = &run->arena, .scratch = &run->scratch, .found = found};
    outline_list outlines = {0};
    for (size_t plate = 0; plate < pk_count_plates(&run->dataset); plate++) {
        pk_dataset own = pk_dataset_of_plate(work.arena, &run->dataset, plate);
        pk_world_create(&world, work.arena, work.scratch, &own, pk_graph_of_plate(&graph, plate),
                        &run->spec);
        world.junctions_wait = false;
        PK_OR_RETURN(analyse_plate(&work, run, &outlines));
    }
    const pk_pocket_shape *shapes = pk_draw_outlines(work.arena, outlines.items, outlines.count);
    for (size_t i = 0; i < outlines.count; i++)
        found->bends.items[i].shape = (pk_stored_shape){.type = PK_SHAPE_MULTIPOLYGON,
                                                        .paths = shapes[i].paths,
                                                        .path_count = shapes[i].path_count};
    return PK_OK;
}
