/* A built line keeps its straights, and gains no turns. Both catch gaps that are bought with
 * wiggles. */
#include "measures/shape/built.h"
#include "constraints/findings.h"
#include "geometry/index/edge_index.h"

/* On the map. A straight is so long, and leaves its chord by so little; a dent can be seen. */
static const double STRAIGHT_MM = 3, STRAIGHT_SAG_MM = 0.03, DENT_MM = 0.12;
/* Line agents may add so much to the sag of a stretch that is straight or gently displaced. */
static const double ADDED_SAG_MM = 0.05, GENTLE_SAG_MM = 0.1;
static const double TURNING_STEP_MM = 0.25;
/* Opening a hairpin or a fork takes some turning, and a feature may have several. */
static const double ADDED_DEGREES = 35, FEATURE_DEGREES = 120, ADDED_SHARE = 0.05;

/* For a line that cannot be displaced a dent is better than a clog, so it only settles ties. */
static const double BLEMISH = 0.005;

static double degrees(double radians) {
    return radians * 180 / PK_PI;
}

/* The stations round a strand for which the site has both the line and its source. */
static bool surroundings(const pk_site *site, const pk_strand *strand, double margin,
                         double ends[2]) {
    pk_track run = site->tracks[strand->run];
    ends[0] = pk_max(pk_track_first(strand->track) - margin, pk_track_first(run));
    ends[1] = pk_min(pk_track_last(strand->track) + margin, pk_track_last(run));
    return strand->built && !site->pristine && ends[1] > ends[0];
}

static double added_sag_mm(pk_arena *arena, const pk_site *site, const pk_strand *strand) {
    double mm = site->ground_per_mm, ends[2], most = 0;
    if (!surroundings(site, strand, STRAIGHT_MM * mm / 2, ends) ||
        ends[1] - ends[0] < STRAIGHT_MM * mm / 2)
        return 0;
    double length = pk_min(STRAIGHT_MM * mm, ends[1] - ends[0]);
    size_t steps = (size_t)ceil(4 * (ends[1] - ends[0] - length) / length);
    for (size_t k = 0; k <= steps; k++) {
        PK_SCRATCH_SCOPE(arena);
        double from =
            ends[0] + (steps ? (ends[1] - ends[0] - length) * (double)k / (double)steps : 0);
        double to = pk_min(from + length, ends[1]);
        double was = pk_sag_of(pk_track_cut(arena, *strand->whole_source, from, to).line);
        if (was <= GENTLE_SAG_MM * mm)
            most = pk_max(most,
                          pk_sag_of(pk_track_cut(arena, site->tracks[strand->run], from, to).line) -
                              was);
    }
    return most / mm;
}

static double added_degrees(pk_arena *arena, const pk_site *site, const pk_strand *strand) {
    double step = TURNING_STEP_MM * site->ground_per_mm, ends[2];
    if (!surroundings(site, strand, 2 * step, ends))
        return 0;
    PK_SCRATCH_SCOPE(arena);
    double was = pk_total_turning(
        arena, pk_track_cut(arena, *strand->whole_source, ends[0], ends[1]).line, step);
    double is = pk_total_turning(
        arena, pk_track_cut(arena, site->tracks[strand->run], ends[0], ends[1]).line, step);
    return degrees(is - (1 + ADDED_SHARE) * was);
}

/* For a stiff strand these are hard. */
static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    bool of_straights = view->constraint == &PK_STRAIGHTS;
    double (*added)(pk_arena *, const pk_site *, const pk_strand *) =
        of_straights ? added_sag_mm : added_degrees;
    pk_finding found = {.goal = of_straights ? ADDED_SAG_MM : ADDED_DEGREES};
    const pk_site *site = view->site;
    double excess = 0;
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        double value = added(arena, site, strand);
        found.applies |= strand->built;
        found.value = pk_max(found.value, value);
        if (value <= found.goal)
            continue;
        excess += (1 - found.goal / value) * pk_line_length(strand->owed);
        found.violated = true;
        found.place = strand->track.line.points[strand->track.line.count / 2];
        if (view->before && pk_strand_is_stiff(site, strand) &&
            value > added(arena, view->before->site, &view->before->site->strands[s]) +
                        found.goal / 10) {
            found.binds = true;
            found.strand = s;
        }
    }
    found.satisfaction = 1 - BLEMISH * excess / site->owed_length;
    return found;
}

typedef struct inspector {
    pk_arena *arena;
    const pk_case *subject;
    pk_findings *findings;
    double mm;
} inspector;

/* The sag of the map's line round the place that is nearest to `middle`; 0 if none is near. */
static double sag_near(const inspector *in, const pk_edge_index *edges, const pk_track *tracks,
                       pk_point middle, double reach) {
    pk_nearest nearest = pk_edge_index_nearest(edges, middle, NULL);
    if (nearest.distance > reach)
        return 0;
    PK_SCRATCH_SCOPE(in->arena);
    pk_track track = tracks[nearest.edge->line];
    double station =
        track.stations[nearest.edge->vertex] +
        pk_distance(track.line.points[nearest.edge->vertex], pk_nearest_on(nearest.edge, middle));
    /* A little shorter than the straight, since the line may have slid along itself. */
    double half = 0.4 * STRAIGHT_MM * in->mm;
    return pk_sag_of(pk_track_cut(in->arena, track, pk_max(station - half, 0),
                                  pk_min(station + half, pk_track_last(track)))
                         .line);
}

static void judge_straights(const inspector *in, uint32_t feature, pk_line source,
                            const pk_edge_index *edges, const pk_track *tracks) {
    const pk_limits *limits = pk_limits_of(in->subject, in->subject->map, feature);
    uint32_t layer = in->subject->map->dataset->features[feature].layer;
    pk_track track = pk_track_of_source(in->arena, source);
    double length = STRAIGHT_MM * in->mm, step = length / 3;
    bool was_dented = false;
    for (size_t k = 0; (double)k * step + length <= pk_track_last(track); k++) {
        double from = (double)k * step;
        if (pk_sag_of(pk_track_cut(in->arena, track, from, from + length).line) >
            STRAIGHT_SAG_MM * in->mm)
            continue;
        pk_point middle = pk_track_at(track, from + length / 2);
        double sag_mm = sag_near(in, edges, tracks, middle, pk_farthest_shift(limits)) / in->mm;
        pk_note_items(in->findings, &PK_STRAIGHTS, layer, step / in->mm);
        if (sag_mm > DENT_MM && !was_dented)
            pk_note_fault(in->findings, &PK_STRAIGHTS,
                          (pk_fault){middle, length / 2, sag_mm, DENT_MM, "mm", step / in->mm,
                                     feature, .other = PK_NO_FEATURE});
        was_dented = sag_mm > DENT_MM;
    }
}

static double turning_of(const inspector *in, const pk_feature *feature) {
    double sum = 0;
    for (size_t p = 0; p < feature->path_count; p++)
        if (feature->paths[p].role == PK_ROLE_LINE)
            sum += pk_total_turning(in->arena, feature->paths[p].line, TURNING_STEP_MM * in->mm);
    return degrees(sum);
}

static void judge(const inspector *in, uint32_t f) {
    const pk_feature *own = &in->subject->map->dataset->features[f];
    pk_relatives ancestors = in->subject->lineage.ancestors[f];
    pk_line *lines = PK_NEW(in->arena, pk_line, own->path_count);
    pk_track *tracks = PK_NEW(in->arena, pk_track, own->path_count);
    for (size_t p = 0; p < own->path_count; p++) {
        lines[p] = pk_line_with_an_edge(in->arena, own->paths[p].line);
        lines[p].closed = false;
        tracks[p] = pk_track_of_source(in->arena, lines[p]);
    }
    pk_edge_index edges = pk_edge_index_build_far(in->arena, lines, own->path_count, in->mm);
    double allowed = FEATURE_DEGREES;
    for (size_t k = 0; k < ancestors.count; k++) {
        const pk_feature *source = &in->subject->source->dataset->features[ancestors.features[k]];
        if (source->path_count && source->paths->role != PK_ROLE_LINE)
            return;
        /* Lines that were joined may turn where they meet. */
        allowed += (1 + 2 * ADDED_SHARE) * turning_of(in, source) + (k ? 180 : 0);
        for (size_t p = 0; p < source->path_count; p++)
            judge_straights(in, f, source->paths[p].line, &edges, tracks);
    }
    pk_note_items(in->findings, &PK_TURNING, own->layer, 1);
    pk_fault fault = pk_fault_of_feature(in->subject->map->dataset, f, NULL);
    fault.value = turning_of(in, own);
    fault.limit = allowed;
    fault.unit = "degrees";
    if (fault.value > allowed)
        pk_note_fault(in->findings, &PK_TURNING, fault);
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    inspector in = {arena, subject, findings, subject->spec->ground_per_mm};
    const pk_dataset *map = subject->map->dataset;
    for (uint32_t f = 0; f < map->feature_count; f++) {
        PK_SCRATCH_SCOPE(arena);
        if (map->features[f].path_count && map->features[f].paths->role == PK_ROLE_LINE &&
            subject->lineage.ancestors[f].count &&
            pk_limits_of(subject, subject->map, f)->character == PK_CHARACTER_BUILT)
            judge(&in, f);
    }
}

const pk_constraint PK_STRAIGHTS = {
    .name = "straights",
    .element = "relative positional accuracy",
    .unit = "count",
    .items = "mm of straight line",
    .fault = "a straight of a built line has a dent",
    .family = PK_FAMILY_SHAPE,
    .weight = PK_WARNS,
    .audit = inspect,
    .compares = true,
    .kinds = PK_FOR_LINES,
    .says = {"a straight bent by %s mm", .goal = "%s mm allowed"},
    .evaluate = evaluate,
};

const pk_constraint PK_TURNING = {
    .name = "turning",
    .element = "relative positional accuracy",
    .unit = "count",
    .items = "lines",
    .fault = "a built line turns more than its source does",
    .family = PK_FAMILY_SHAPE,
    .weight = PK_WARNS,
    .audit = inspect,
    .compares = true,
    .kinds = PK_FOR_LINES,
    .says = {"%s degrees of turning added", .goal = "%s allowed"},
    .evaluate = evaluate,
};
