#include "constraints/accuracy/directed_distance.h"
#include "constraints/density/spared.h"
#include "constraints/size/made_by_rule.h"
#include "geometry/index/point_table.h"
#include "measures/distance/polygon_gaps.h"
#include "measures/shape/landmarks.h"

/* What is left out is charged by its share of the features' length. The rules ask for it, so it is
 * no violation. */
static pk_finding evaluate_omission(const pk_view *view) {
    pk_working_map *working = view->working;
    double lost = 0, owed = 0;
    for (size_t i = 0; i < view->dropped.count; i++)
        lost += view->network->network->lengths[view->dropped.items[i] / 2];
    for (size_t i = 0; !view->dropped.count && i < view->revisions.count; i++)
        lost += view->revisions.items[i].lost_length;
    if (!(lost > 0))
        return (pk_finding){0};
    for (size_t i = 0; i < view->features.count; i++)
        owed += pk_ledger_of(working, view->features.items[i])->length;
    return (pk_finding){true, false, pk_view_mm(view, lost), NAN,
                        .satisfaction = 1 - pk_min(lost / owed, 1)};
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    if (!view->site)
        return evaluate_omission(view);
    const pk_site *site = view->site;
    pk_finding found = {.applies = true};
    double lost_length = 0;
    double nearest_to_limit = -INFINITY;
    pk_edge_index edges = {0};
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        if (!site->pristine && (!s || strand->run != strand[-1].run))
            edges = pk_edge_index_build(arena, &site->tracks[strand->run].line, 1, site->epsilon);
        double limit = strand->max_loss + 1e-6 * site->epsilon;
        pk_deviation loss =
            site->pristine ? (pk_deviation){0}
                           : pk_measure_deviation(strand->owed, &edges, limit, site->epsilon / 3);
        lost_length += loss.length_beyond;
        if (loss.greatest - limit > nearest_to_limit) {
            nearest_to_limit = loss.greatest - limit;
            found.value = loss.greatest / site->ground_per_mm;
            found.goal = strand->max_loss / site->ground_per_mm;
            found.place = loss.place;
        }
    }
    found.violated = lost_length > 0;
    found.satisfaction = 1 - pk_min(lost_length / site->owed_length, 1);
    return found;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    if (!pk_site_is_clogged(view->site) && view->before)
        pk_propose(proposals, PK_RESTORES, (pk_hint[]){{"hold", 1}, {"rounds", 96}, {NULL, 0}});
}

/* For each source feature and path: whether the result owes it. */
static bool **owed_paths(pk_arena *arena, const pk_case *subject) {
    const pk_dataset *source = subject->source->dataset;
    bool **owed = PK_NEW(arena, bool *, source->feature_count);
    for (uint32_t f = 0; f < source->feature_count; f++) {
        const pk_feature *feature = &source->features[f];
        owed[f] = PK_NEW(arena, bool, feature->path_count);
        pk_relatives heirs = subject->lineage.heirs[f];
        bool collapsed =
            heirs.count && pk_collapsed_from(subject, heirs.features[0]) != PK_NO_FEATURE;
        for (size_t p = 0; p < feature->path_count; p++)
            owed[f][p] =
                !collapsed && !subject->lineage.excused[f] &&
                (!pk_is_speck(pk_limits_of(subject, subject->source, f), &feature->paths[p]) ||
                 pk_runs_along_frame(source->frame, feature->paths[p].line));
    }
    return owed;
}

/* A border with a polygon that gives its ground away is not owed. */
static uint32_t creditor_of(const pk_case *subject, bool *const *owed, const pk_layer_span *part) {
    uint32_t creditor = PK_NO_FEATURE;
    for (const pk_owner *o = part->owner; o < part->span->owners + part->span->owner_count; o++) {
        if (subject->source->dataset->features[o->feature].layer != part->layer)
            continue;
        if (pk_gives_ground(&subject->lineage, o->feature))
            return PK_NO_FEATURE;
        creditor = creditor == PK_NO_FEATURE && owed[o->feature][o->path] ? o->feature : creditor;
    }
    return creditor;
}

static void judge_critical_points(pk_arena *arena, const pk_distance_audit *with, pk_line line,
                                  uint32_t feature) {
    const pk_limits *limits = pk_limits_of(with->subject, with->subject->source, feature);
    double mm = with->subject->spec->ground_per_mm;
    pk_track track = pk_track_of_source(arena, line);
    pk_station_list points = pk_find_sharp_points(arena, track, pk_epsilon(limits));
    pk_note_items(with->findings, &PK_CRITICAL_POINTS, with->layer, (double)points.count);
    for (size_t i = 0; i < points.count; i++) {
        pk_point place = pk_track_at(track, points.items[i]);
        double distance = pk_edge_index_nearest(with->others, place, NULL).distance;
        if (distance > pk_farthest_loss(limits))
            pk_note_fault(with->findings, &PK_CRITICAL_POINTS,
                          (pk_fault){.place = place,
                                     .value = distance / mm,
                                     .limit = pk_farthest_loss(limits) / mm,
                                     .unit = "mm",
                                     .feature = feature,
                                     .other = PK_NO_FEATURE,
                                     .of_source = true});
    }
}

static void judge_owed(pk_arena *arena, const pk_distance_audit *with, pk_line line,
                       uint32_t feature) {
    const pk_limits *limits = pk_limits_of(with->subject, with->subject->source, feature);
    pk_note_distance(with, &PK_LOSS, line, feature, pk_farthest_loss(limits));
    if (limits->keep_critical_points)
        judge_critical_points(arena, with, line, feature);
}

static void judge_line(pk_arena *arena, const pk_distance_audit *with, pk_line line,
                       uint32_t feature) {
    pk_line_list owed = pk_stretches_not_spared(arena, with->subject, feature, line);
    for (size_t i = 0; i < owed.count; i++)
        judge_owed(arena, with, owed.items[i], feature);
}

/* The banks of a gap that a merge has filled are not lost, nor those of a reach that has become a
 * line. `stand_ins` are those polygons, or those lines with a `reach`. */
static void judge_outside(pk_arena *arena, const pk_distance_audit *with, pk_line line,
                          uint32_t feature, const pk_proximity *stand_ins, double reach) {
    const pk_limits *limits = pk_limits_of(with->subject, with->subject->source, feature);
    line = pk_line_densify(arena, line, pk_epsilon(limits));
    size_t from = 0;
    for (size_t i = 0; i <= line.count; i++) {
        if (i < line.count && !pk_reaches(stand_ins, (pk_line){&line.points[i], 1, false}, reach))
            continue;
        if (i > from + 1)
            judge_line(arena, with, (pk_line){line.points + from, i - from, false}, feature);
        from = i + 1;
    }
}

static void judge_river(pk_arena *arena, const pk_distance_audit *with, pk_line line,
                        uint32_t feature) {
    pk_relatives heirs = with->subject->lineage.heirs[feature];
    PK_LIST(pk_feature) axes = {0};
    for (size_t k = 0; k < heirs.count; k++) {
        const pk_feature *heir = &with->subject->map->dataset->features[heirs.features[k]];
        if (heir->path_count && heir->paths->role == PK_ROLE_LINE)
            PK_PUSH(arena, axes, *heir);
    }
    pk_proximity near = pk_proximity_of_all(
        arena, &(pk_dataset){.features = axes.items, .feature_count = axes.count});
    const pk_limits *limits = pk_limits_of(with->subject, with->subject->source, feature);
    judge_outside(arena, with, line, feature, &near, limits->min_width + pk_farthest_loss(limits));
}

static void judge(pk_arena *arena, const pk_distance_audit *with, const pk_layer_span *part,
                  uint32_t feature, const pk_proximity *merged) {
    if (!with->others->edge_count) {
        pk_note_skipped(with->findings, &PK_LOSS, with->layer,
                        "the result has nothing in this layer");
        pk_note_skipped(with->findings, &PK_CRITICAL_POINTS, with->layer,
                        "the result has nothing in this layer");
        return;
    }
    PK_SCRATCH_SCOPE(arena);
    pk_line line = pk_layer_span_line(arena, with->subject->source, part);
    pk_relatives heirs = with->subject->lineage.heirs[feature];
    if (heirs.count && pk_is_amalgam(with->subject, heirs.features[0]))
        judge_outside(arena, with, line, feature, merged, 0);
    else if (pk_has_reaches(with->subject, feature))
        judge_river(arena, with, line, feature);
    else
        judge_line(arena, with, line, feature);
}

void pk_inspect_loss(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *source = subject->source->dataset;
    bool *const *owed = owed_paths(arena, subject);
    for (uint32_t layer = 0; layer < source->layer_count; layer++) {
        /* Its borders go as its faces merge, so face_loss judges it by its ground. */
        if (pk_is_coverage(subject->spec, layer))
            continue;
        PK_SCRATCH_SCOPE(arena);
        pk_edge_index result = pk_index_layer(arena, subject, subject->map, layer);
        double greatest = 0;
        pk_distance_audit with = {subject, findings, &result, layer, true, .greatest = &greatest};
        pk_proximity merged = {0};
        if (pk_layer_spec_of(subject->spec, layer)->merge_within > 0)
            merged = pk_polygons_of_layer(arena, subject->map->dataset, layer).edges;
        for (pk_layer_span part = {0}; pk_next_layer_span(subject->source, &part);) {
            uint32_t feature =
                part.layer == layer ? creditor_of(subject, owed, &part) : PK_NO_FEATURE;
            if (feature != PK_NO_FEATURE)
                judge(arena, &with, &part, feature, &merged);
        }
    }
}

const pk_constraint PK_LOSS = {
    .name = "loss",
    .element = "omission",
    .unit = "mm",
    .items = "mm of line",
    .fault = "a bend of the source lies further from the line than max_loss allows",
    .faults_by_theme =
        {[PK_THEME_SHORE] =
             "an inlet or cape of the source lies further from the line than max_loss allows",
         [PK_THEME_WATER] =
             "a meander of the source lies further from the line than max_loss allows",
         [PK_THEME_RELIEF] =
             "a gully or spur of the source lies further from the line than max_loss allows"},
    .family = PK_FAMILY_ACCURACY,
    .weight = PK_WARNS,
    .pooling = PK_GREATEST,
    .audit = pk_inspect_loss,
    .audits_trials = true,
    .compares = true,
    .kinds = PK_FOR_LINES | PK_FOR_FEATURES,
    .says = {"a bend cut short by %s mm", .goal = "%s mm allowed"},
    .evaluate = evaluate,
    .propose = propose,
};
