#include "constraints/accuracy/directed_distance.h"
#include "constraints/size/made_by_rule.h"
#include "constraints/topology/clipped_source.h"
#include "measures/buildings/footprint.h"
#include "measures/cover/exchange.h"
#include "operators/true_source.h"

/* The figure leaves out what a merge or a collapse is allowed beyond max_shift. */
static pk_finding evaluate_features(const pk_view *view) {
    pk_finding found = {0};
    for (size_t i = 0; i < view->revisions.count; i++) {
        const pk_revision *revision = &view->revisions.items[i];
        const pk_limits *limits = &view->working->spec->limits[revision->after.rule];
        bool displaces = view->kind & PK_DISPLACING;
        double shift =
            pk_view_mm(view, displaces ? revision->ledger.displacement : revision->ledger.shift);
        double goal = pk_view_mm(view, displaces ? limits->max_displacement : limits->max_shift);
        bool fits = shift <= goal + pk_view_mm(view, PK_ROUNDING_EPSILONS * pk_epsilon(limits));
        if (revision->drawn.count && (!found.applies || shift - goal > found.value - found.goal))
            found = (pk_finding){true, !fits, shift, goal, .satisfaction = fits};
    }
    if (found.violated && view->kind & PK_DISPLACING)
        found.reason = "the line strays further from its source than max_displacement allows";
    return found;
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    /* Cells tell that a border would lie too far out, but not by how much. */
    if (view->exchange)
        return (pk_finding){.violated = view->exchange->astray > 0};
    if (!view->site)
        return evaluate_features(view);
    const pk_site *site = view->site;
    pk_finding found = {.applies = true, .satisfaction = 1};
    double nearest_to_limit = -INFINITY;
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        double limit = strand->max_shift + PK_ROUNDING_EPSILONS * site->epsilon;
        pk_deviation shift = site->pristine
                                 ? (pk_deviation){0}
                                 : pk_measure_deviation(strand->track.line, &strand->source_edges,
                                                        limit, site->epsilon / 3);
        bool untouched = view->before && strand->track.line.points ==
                                             view->before->site->strands[s].track.line.points;
        if (shift.greatest - limit > nearest_to_limit && !(untouched && shift.greatest > limit)) {
            nearest_to_limit = shift.greatest - limit;
            found.value = shift.greatest / site->ground_per_mm;
            found.goal = strand->max_shift / site->ground_per_mm;
            found.place = shift.place;
            found.strand = s;
        }
    }
    /* A line as found has passed already, perhaps by a part of the source that this agent cannot
     * see. */
    found.violated = view->before && nearest_to_limit > 0;
    found.satisfaction = found.violated ? 0 : 1;
    return found;
}

static void measure(const pk_distance_audit *with, pk_line line, uint32_t feature, double leeway) {
    const pk_limits *limits = pk_limits_of(with->subject, with->subject->map, feature);
    double mm = with->subject->spec->ground_per_mm;
    if (!with->others->edge_count) {
        for (const pk_constraint *const *check =
                 (const pk_constraint *[]){&PK_SHIFT, &PK_MEAN_SHIFT, &PK_CORRIDOR, NULL};
             *check; check++)
            pk_note_skipped(with->findings, *check, with->layer,
                            "the source has nothing in this layer");
        return;
    }
    pk_deviation shift =
        pk_note_distance(with, &PK_SHIFT, line, feature, pk_farthest_shift(limits) + leeway);
    double length_mm = line.count > 1 ? shift.length / mm : 1;
    pk_note_items(with->findings, &PK_MEAN_SHIFT, with->layer, length_mm);
    pk_note_limit(with->findings, &PK_MEAN_SHIFT, with->layer, pk_farthest_shift(limits) / mm);
    pk_note_value(with->findings, &PK_MEAN_SHIFT, with->layer,
                  (shift.length > 0 ? shift.integral / shift.length : shift.greatest) / mm,
                  length_mm);
    double resolution = limits->min_gap + limits->tolerance;
    if (shift.greatest > resolution) {
        pk_distance_audit again = *with;
        again.distances = NULL;
        pk_note_distance(&again, &PK_CORRIDOR, line, feature, resolution);
        return;
    }
    pk_note_items(with->findings, &PK_CORRIDOR, with->layer, length_mm);
    pk_note_limit(with->findings, &PK_CORRIDOR, with->layer, resolution / mm);
    pk_note_value(with->findings, &PK_CORRIDOR, with->layer, shift.greatest / mm, 1);
}

/* A feature that stands for others in another form is measured from them, not from its layer. */
static void judge(pk_arena *arena, const pk_distance_audit *with, pk_line line, uint32_t feature) {
    const pk_case *subject = with->subject;
    const pk_feature *own = &subject->map->dataset->features[feature],
                     *source = subject->source->dataset->features;
    pk_relatives ancestors = subject->lineage.ancestors[feature];
    uint32_t origin = pk_collapsed_from(subject, feature);
    for (size_t k = 0; origin == PK_NO_FEATURE && k < ancestors.count; k++)
        origin = pk_is_aggregated(subject, ancestors.features[k], feature) ? ancestors.features[k]
                                                                           : origin;
    double leeway =
        pk_shift_leeway(subject->spec, own, origin == PK_NO_FEATURE ? own : &source[origin],
                        pk_is_amalgam(subject, feature));
    if (pk_is_of_river(subject, feature))
        leeway = pk_max(leeway, pk_reach_leeway(pk_limits_of(subject, subject->map, feature), own));
    PK_SCRATCH_SCOPE(arena);
    pk_line_list lines = {0};
    for (size_t k = 0; origin != PK_NO_FEATURE && k < ancestors.count; k++)
        for (size_t p = 0; p < source[ancestors.features[k]].path_count; p++)
            PK_PUSH(arena, lines,
                    pk_line_with_an_edge(arena, source[ancestors.features[k]].paths[p].line));
    pk_distance_audit from = *with;
    pk_edge_index outlines;
    if (lines.count) {
        outlines =
            pk_edge_index_build_far(arena, lines.items, lines.count,
                                    pk_epsilon(pk_limits_of(subject, subject->map, feature)) / 2);
        from.others = &outlines;
    }
    measure(&from, line, feature, leeway);
}

/* A building is moved whole, and weighs as much as a point. */
static void add_building(const pk_distance_audit *with, uint32_t feature) {
    const pk_case *subject = with->subject;
    const pk_feature *own = &subject->map->dataset->features[feature];
    pk_relatives ancestors = subject->lineage.ancestors[feature];
    if (!pk_is_building(subject->spec, own) || ancestors.count != 1 ||
        !subject->source->dataset->features[*ancestors.features].path_count)
        return;
    double shift = pk_distance(
        pk_centre_of(own), pk_centre_of(&subject->source->dataset->features[*ancestors.features]));
    pk_distribution_add(with->distances, shift, shift, subject->spec->ground_per_mm);
}

static void note_distribution(const pk_distance_audit *with) {
    const pk_distribution *all = with->distances;
    const pk_constraint *checks[] = {&PK_SHIFT_RMSE, &PK_SHIFT_CE90};
    for (size_t i = 0; i < PK_COUNT(checks) && all->weight > 0; i++) {
        pk_note_items(with->findings, checks[i], with->layer, all->weight / all->unit);
        pk_note_value(with->findings, checks[i], with->layer,
                      i ? pk_distribution_quantile(all, 0.9) : pk_distribution_rms(all), 1);
        pk_note_no_limit(with->findings, checks[i], with->layer);
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    for (uint32_t layer = 0; layer < map->layer_count; layer++) {
        PK_SCRATCH_SCOPE(arena);
        pk_edge_index source = pk_index_layer(arena, subject, subject->source, layer);
        pk_distance_audit with = {subject, findings, &source, layer,
                                  .distances = PK_ZEROED(arena, pk_distribution, 1)};
        with.distances->unit = subject->spec->ground_per_mm;
        for (pk_layer_span part = {0}; pk_next_layer_span(subject->map, &part);)
            if (part.layer == layer)
                judge(arena, &with, pk_layer_span_line(arena, subject->map, &part),
                      part.owner->feature);
        pk_feature_range range = pk_features_of_layer(map, layer);
        for (uint32_t f = range.from; f < range.to; f++) {
            add_building(&with, f);
            for (size_t p = 0; p < map->features[f].path_count; p++)
                if (map->features[f].paths[p].role == PK_ROLE_POINT)
                    judge(arena, &with, map->features[f].paths[p].line, f);
        }
        note_distribution(&with);
    }
}

const pk_constraint PK_SHIFT = {
    .name = "shift",
    .element = "absolute positional accuracy",
    .unit = "mm",
    .items = "mm of line",
    .fault = "the line strays further from its source than max_shift allows",
    .family = PK_FAMILY_ACCURACY,
    .weight = PK_BINDS,
    .pooling = PK_GREATEST,
    .audit = inspect,
    .compares = true,
    .veto = true,
    .kinds = PK_FOR_LINES | PK_FOR_FEATURES | PK_FOR_FACE,
    .says = {"the line %s mm from its source", .goal = "%s mm allowed"},
    .evaluate = evaluate,
};

#define SHIFT_STATISTIC(title, how)                                                                \
    {                                                                                              \
        .name = (title), .element = "absolute positional accuracy", .unit = "mm",                  \
        .items = "mm of line", .fault = "", .family = PK_FAMILY_ACCURACY, .pooling = (how),        \
        .audit = inspect, .compares = true                                                         \
    }

const pk_constraint PK_MEAN_SHIFT = SHIFT_STATISTIC("mean_shift", PK_MEAN);
const pk_constraint PK_SHIFT_RMSE = SHIFT_STATISTIC("shift_rmse", PK_GREATEST);
const pk_constraint PK_SHIFT_CE90 = SHIFT_STATISTIC("shift_ce90", PK_GREATEST);

const pk_constraint PK_CORRIDOR = {
    .name = "corridor",
    .code = "G1",
    .element = "absolute positional accuracy",
    .unit = "mm",
    .items = "mm of line",
    .fault = "the line leaves the corridor of one visual resolution round its source",
    .family = PK_FAMILY_ACCURACY,
    .pooling = PK_GREATEST,
    .audit = inspect,
    .compares = true};
