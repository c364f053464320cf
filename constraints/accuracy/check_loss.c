/* From the source to the result. */
#include "constraints/accuracy/directed_distance.h"
#include "constraints/density/spared.h"
#include "constraints/size/merge_rights.h"
#include "measures/distance/polygon_gaps.h"
#include "measures/shape/landmarks.h"

static const pk_check LOSS = {
    .name = "loss",
    .element = "omission",
    .unit = "mm",
    .items = "mm of line",
    .fault = "an inlet or cape of the source lies further from the line than max_loss allows",
    .family = PK_FAMILY_ACCURACY,
    .weight = PK_WARNS,
    .pooling = PK_GREATEST};

static const pk_check CRITICAL_POINTS = {
    .name = "critical_points",
    .element = "relative positional accuracy",
    .unit = "count",
    .items = "critical points",
    .fault = "the tip of a cape or bay is no longer within max_loss of the line",
    .family = PK_FAMILY_SHAPE,
    .weight = PK_WARNS};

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
                !pk_is_speck(pk_limits_of(subject, subject->source, f), &feature->paths[p]);
    }
    return owed;
}

static uint32_t creditor_of(const pk_dataset *source, bool *const *owed,
                            const pk_layer_span *part) {
    for (const pk_owner *o = part->owner; o < part->span->owners + part->span->owner_count; o++)
        if (source->features[o->feature].layer == part->layer && owed[o->feature][o->path])
            return o->feature;
    return PK_NO_FEATURE;
}

static void judge_critical_points(pk_arena *arena, const pk_distance_audit *with, pk_line line,
                                  uint32_t feature) {
    const pk_limits *limits = pk_limits_of(with->subject, with->subject->source, feature);
    double mm = with->subject->spec->ground_per_mm;
    pk_track track = pk_track_of_source(arena, line);
    pk_station_list points = pk_find_sharp_points(arena, track, pk_epsilon(limits));
    pk_note_items(with->findings, &CRITICAL_POINTS, with->layer, (double)points.count);
    for (size_t i = 0; i < points.count; i++) {
        pk_point place = pk_track_at(track, points.items[i]);
        double distance = pk_edge_index_nearest(with->others, place, NULL).distance;
        if (distance > limits->max_loss)
            pk_note_fault(with->findings, &CRITICAL_POINTS,
                          (pk_fault){.place = place,
                                     .value = distance / mm,
                                     .limit = limits->max_loss / mm,
                                     .unit = "mm",
                                     .feature = feature,
                                     .other = PK_NO_FEATURE,
                                     .of_source = true});
    }
}

static void judge_line(pk_arena *arena, const pk_distance_audit *with, pk_line line,
                       uint32_t feature) {
    const pk_limits *limits = pk_limits_of(with->subject, with->subject->source, feature);
    size_t middle = line.count / 2;
    bool owed =
        line.count < 2 || !pk_is_spared(with->subject, feature,
                                        pk_lerp(line.points[middle - 1], line.points[middle], 0.5));
    if (owed)
        pk_note_distance(with, &LOSS, line, feature, limits->max_loss);
    if (owed && limits->keep_critical_points)
        judge_critical_points(arena, with, line, feature);
}

/* The banks of a gap that a merge has filled are not lost. */
static void judge_outside(pk_arena *arena, const pk_distance_audit *with, pk_line line,
                          uint32_t feature, const pk_proximity *merged) {
    const pk_limits *limits = pk_limits_of(with->subject, with->subject->source, feature);
    line = pk_line_densify(arena, line, pk_epsilon(limits));
    size_t from = 0;
    for (size_t i = 0; i <= line.count; i++) {
        if (i < line.count && !pk_covering(merged, line.points[i]))
            continue;
        if (i > from + 1)
            judge_line(arena, with, (pk_line){line.points + from, i - from, false}, feature);
        from = i + 1;
    }
}

static void judge(pk_arena *arena, const pk_distance_audit *with, const pk_layer_span *part,
                  uint32_t feature, const pk_proximity *merged) {
    if (!with->others->edge_count) {
        pk_note_skipped(with->findings, &LOSS, with->layer, "the result has nothing in this layer");
        pk_note_skipped(with->findings, &CRITICAL_POINTS, with->layer,
                        "the result has nothing in this layer");
        return;
    }
    pk_arena_mark mark = pk_arena_here(arena);
    pk_line line = pk_layer_span_line(arena, with->subject->source, part);
    pk_relatives heirs = with->subject->lineage.heirs[feature];
    if (heirs.count && pk_is_amalgam(with->subject, heirs.features[0]))
        judge_outside(arena, with, line, feature, merged);
    else
        judge_line(arena, with, line, feature);
    pk_arena_rewind(arena, mark);
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *source = subject->source->dataset;
    bool *const *owed = owed_paths(arena, subject);
    for (uint32_t layer = 0; layer < source->layer_count; layer++) {
        pk_arena_mark mark = pk_arena_here(arena);
        pk_edge_index result = pk_index_layer(arena, subject, subject->map, layer);
        double greatest = 0;
        pk_distance_audit with = {subject, findings, &result, layer, true, &greatest};
        pk_proximity merged = {0};
        if (pk_layer_spec_of(subject->spec, layer)->merge_within > 0)
            merged = pk_polygons_of_layer(arena, subject->map->dataset, layer).edges;
        for (pk_layer_span part = {0}; pk_next_layer_span(subject->source, &part);) {
            uint32_t feature =
                part.layer == layer ? creditor_of(source, owed, &part) : PK_NO_FEATURE;
            if (feature != PK_NO_FEATURE)
                judge(arena, &with, &part, feature, &merged);
        }
        pk_arena_rewind(arena, mark);
    }
}

const pk_inspection pk_loss_inspection = {{&LOSS, &CRITICAL_POINTS}, true, inspect};
