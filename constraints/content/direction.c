/* Lines that run against their source, and measures that do. */
#include "measures/shape/direction.h"
#include "constraints/findings.h"
#include "model/attributes/fields.h"

static pk_inspection inspect;

const pk_constraint PK_DIRECTION = {
    .name = "direction",
    .element = "conceptual consistency",
    .unit = "count",
    .items = "lines",
    .fault = "the line runs the other way than its source",
    .faults_by_theme = {[PK_THEME_WATER] = "the river flows the other way than its source"},
    .family = PK_FAMILY_TOPOLOGY,
    .weight = PK_BINDS,
    .audit = inspect,
    .compares = true};

const pk_constraint PK_MEASURE_ORDER = {.name = "measure_order",
                                        .element = "conceptual consistency",
                                        .unit = "count",
                                        .items = "lines",
                                        .fault = "the measures (M) run backwards",
                                        .family = PK_FAMILY_TOPOLOGY,
                                        .weight = PK_BINDS,
                                        .audit = inspect,
                                        .compares = true};

/* A line whose sources are this much longer than itself stands for several side by side. */
static const double DOUBLING = 1.25;

typedef struct course {
    double with, against; /* the lengths along which its sources run so */
    int trend;            /* of the measures of the source that it follows furthest */
} course;

static course course_of(pk_arena *arena, const pk_case *subject, uint32_t feature, pk_line line) {
    const pk_case_data *source = subject->source;
    const pk_limits *limits = pk_limits_of(subject, subject->map, feature);
    double reach = pk_matching_reach(limits), longest = 0;
    pk_box near = pk_box_grown(pk_line_box(line), reach);
    pk_relatives ancestors = subject->lineage.ancestors[feature];
    course found = {0};
    for (size_t k = 0; k < ancestors.count; k++) {
        const pk_feature *was = &source->dataset->features[ancestors.features[k]];
        double *const *measures =
            pk_measures_of(arena, source->attributes, ancestors.features[k], was);
        for (size_t p = 0; p < was->path_count; p++) {
            pk_line old = was->paths[p].line;
            if (was->paths[p].role != PK_ROLE_LINE || !pk_boxes_meet(near, pk_line_box(old)))
                continue;
            double advance = pk_common_advance(arena, line, old, reach);
            *(advance < 0 ? &found.against : &found.with) += fabs(advance);
            if (fabs(advance) > longest)
                found.trend = measures ? pk_trend_of(measures[p], old.count) : 0;
            longest = pk_max(longest, fabs(advance));
        }
    }
    return found;
}

/* One of two carriageways runs against the line that stands for both. Of pieces that were joined,
 * none may. */
static bool runs_backwards(course found, pk_line line, const pk_limits *limits, bool is_joined) {
    if (!is_joined)
        return found.against > found.with;
    return found.against > pk_epsilon(limits) &&
           found.with + found.against < DOUBLING * pk_line_length(line);
}

/* The vertex after the greatest step against the trend, or 0. A loop may start anywhere, and so has
 * one such step by right. */
static size_t worst_step(const double *measures, pk_line line, int trend) {
    size_t worst = 0, steps = 0;
    double last = NAN, greatest = 0;
    for (size_t i = 0; i < line.count; i++) {
        double setback = trend * (last - measures[i]);
        steps += setback > 1e-9 * fabs(last);
        worst = setback > greatest ? i : worst;
        greatest = setback > greatest ? setback : greatest;
        last = isnan(measures[i]) ? last : measures[i];
    }
    return steps > line.closed ? worst : 0;
}

static void judge(pk_arena *arena, const pk_case *subject, pk_findings *findings, uint32_t f) {
    const pk_feature *own = &subject->map->dataset->features[f];
    const pk_limits *limits = pk_limits_of(subject, subject->map, f);
    bool is_joined = subject->lineage.ancestors[f].count > 1;
    /* The measures of joined pieces start afresh with each. */
    double *const *measures =
        is_joined ? NULL : pk_measures_of(arena, subject->map->attributes, f, own);
    for (size_t p = 0; p < own->path_count && (limits->is_directed || measures); p++) {
        pk_line line = own->paths[p].line;
        if (own->paths[p].role != PK_ROLE_LINE)
            continue;
        course found = course_of(arena, subject, f, line);
        bool is_reversed = runs_backwards(found, line, limits, is_joined);
        pk_fault fault = {
            .place = line.points[line.count / 2], .value = 1, .feature = f, .other = PK_NO_FEATURE};
        pk_note_items(findings, &PK_DIRECTION, own->layer, limits->is_directed);
        if (limits->is_directed && is_reversed)
            pk_note_fault(findings, &PK_DIRECTION, fault);
        if (!measures || !found.trend)
            continue;
        pk_note_items(findings, &PK_MEASURE_ORDER, own->layer, 1);
        size_t step = worst_step(measures[p], line, found.trend);
        bool is_local = step && !pk_trend_of(measures[p], line.count);
        fault.place = is_local ? line.points[step] : fault.place;
        if (step || is_reversed)
            pk_note_fault(findings, &PK_MEASURE_ORDER, fault);
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    for (uint32_t f = 0; f < map->feature_count; f++) {
        PK_SCRATCH_SCOPE(arena);
        if (map->features[f].path_count && subject->lineage.ancestors[f].count)
            judge(arena, subject, findings, f);
    }
}
