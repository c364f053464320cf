/* Measures one data set, or a source (A) against its generalization (B). */
#include "perkal/measure.h"

#include "base/secrets.h"
#include "base/sized.h"
#include "measures/distance/line_distances.h"
#include "measures/features.h"
#include "rules/resolve.h"
#include "store/coordinates/plane.h"
#include "workflows/measure/columns.h"
#include "workflows/measure/matching.h"
#include "workflows/run/piles.h"

typedef struct survey {
    pk_run *run;           /* its `source` is A, and its `compared` is B */
    const pk_rules *rules; /* NULL without a scale */
    pk_measure_options options;
    pk_measurements found;
    char **text;
} survey;

static pk_status read_a(pk_run *run, const pk_rules *rules) {
    run->job.input_count = 1;
    if (rules)
        return pk_run_load(run, rules);
    PK_OR_RETURN(pk_source_open(&run->source, run->job.inputs, 1, &run->monitor, run->error));
    PK_OR_RETURN(pk_source_choose(&run->source, &run->monitor, run->error));
    return pk_source_read(&run->source, &run->monitor, run->error);
}

static pk_status read_b(pk_run *run, const char *path) {
    pk_source *b = &run->compared;
    PK_OR_RETURN(pk_source_open(b, &path, 1, &run->monitor, run->error));
    /* A lone layer is paired whatever its name. */
    if (b->layers.count > 1)
        PK_OR_RETURN(pk_source_choose(b, &run->monitor, run->error));
    for (size_t i = 0; i < b->layers.count; i++)
        PK_OR_RETURN(pk_source_layer_read(b, &b->layers.items[i], &run->monitor, run->error));
    return pk_plane_adopt(&run->source, b, &run->monitor, run->error);
}

static pk_feature feature_of(const pk_record *record) {
    return record
               ? (pk_feature){.paths = record->shape.paths, .path_count = record->shape.path_count}
               : (pk_feature){0};
}

static double take(pk_arena *arena, const pk_measured_column *column, const pk_pairing *pairing,
                   const pk_measure_settings *settings) {
    if (column->side == PK_SIDE_BOTH)
        return pk_measure_pairing(column->measure, arena, pairing, settings);
    return pk_measure_feature(column->measure, arena,
                              column->side == PK_SIDE_A ? pairing->source : pairing->result,
                              settings);
}

static pk_measured_feature measure_match(survey *s, pk_match match, pk_measure_settings settings) {
    pk_arena *arena = &s->run->arena;
    const pk_measured_column *columns = s->found.columns.items;
    pk_measured_feature row = {.id = {.text = match.id.text, .is_numeral = match.id.is_number},
                               .found_in = match.a ? PK_SIDE_A : PK_SIDE_B,
                               .values = PK_NEW(arena, double, s->found.columns.count)};
    PK_SCRATCH_SCOPE(arena);
    pk_feature a = feature_of(match.a);
    pk_feature b = feature_of(match.b);
    pk_pairing pairing = pk_pair_paths(arena, &a, &b);
    if (match.a && match.b) {
        row.found_in = PK_SIDE_BOTH;
        row.parts_lost = pairing.lost;
        row.parts_added = pairing.added;
    }
    double value = NAN;
    for (size_t c = 0; c < s->found.columns.count; c++) {
        if (!c || columns[c].measure != columns[c - 1].measure ||
            columns[c].side != columns[c - 1].side)
            value = take(arena, &columns[c], &pairing, &settings);
        row.values[c] = value * columns[c].factor;
    }
    return row;
}

/* The rules' `keep` leaves features out; a feature of B is then measured without its source. */
static pk_matches drop_unselected(const survey *s, pk_matches matches) {
    size_t kept = 0;
    for (size_t i = 0; i < matches.count; i++) {
        pk_match match = matches.items[i];
        if (s->rules && match.a && match.a->feature == PK_NO_INDEX)
            match.a = NULL;
        if (match.a || match.b)
            matches.items[kept++] = match;
    }
    matches.count = kept;
    return matches;
}

static pk_spread spread_of(survey *s, pk_matches matches, pk_side side) {
    pk_arena *arena = &s->run->arena;
    PK_SCRATCH_SCOPE(arena);
    pk_point_list centroids = {0};
    for (size_t i = 0; i < matches.count; i++) {
        pk_feature feature =
            feature_of(side == PK_SIDE_A ? matches.items[i].a : matches.items[i].b);
        pk_line vertices = pk_feature_vertices(arena, &feature);
        if (vertices.count)
            PK_PUSH(arena, centroids, pk_spread_of(vertices.points, vertices.count).centroid);
    }
    pk_spread spread = pk_spread_of(centroids.items, centroids.count);
    spread.standard_distance *= s->run->source.metres_per_unit;
    return spread;
}

static void warn_of_refusal(survey *s, const char *layer, pk_match match,
                            const pk_measured_feature *row) {
    bool compared = match.a && match.b && row->parts_lost < match.a->shape.path_count;
    for (size_t c = 0; compared && c < s->found.columns.count; c++)
        if (isnan(row->values[c]) && strcmp(s->found.columns.items[c].name, "frechet") == 0)
            pk_warn(&s->run->monitor,
                    "layer '%s', feature %s: frechet is left empty: the lines are so long and "
                    "unlike that it would compare over %zu pairs of vertices",
                    layer, match.id.text, PK_FRECHET_MOST_PAIRS);
}

/* Warns only for CSV, where unmatched features are easy to miss; text and JSON list them. */
static void warn_of_unmatched(survey *s, const pk_measured_layer *layer) {
    pk_arena *arena = &s->run->arena;
    for (pk_side side = PK_SIDE_A; side <= PK_SIDE_B; side++) {
        const char *ids = pk_measured_ids(arena, layer, side);
        if (ids && s->found.b && s->options.format == PK_TABLE_CSV)
            pk_warn(&s->run->monitor, "layer '%s': features only in %s, by %s: %s", layer->name,
                    side == PK_SIDE_A ? s->found.a : s->found.b, pk_measured_by(arena, &s->found),
                    ids);
    }
}

static pk_status measure_layer(survey *s, const pk_source_layer *a, const pk_source_layer *b) {
    pk_run *run = s->run;
    pk_matches matches;
    pk_limits of_layer = {0};
    PK_OR_RETURN(pk_match_features(&run->arena, a, b, s->found.id_field, &matches, run->error));
    if (s->rules)
        PK_OR_RETURN(pk_rules_limits(&run->arena, s->rules, a->name, NULL, run->spec.ground_per_mm,
                                     &of_layer, run->error));
    matches = drop_unselected(s, matches);
    pk_measured_layer layer = {
        .name = a->name,
        .spreads = {spread_of(s, matches, PK_SIDE_A), spread_of(s, matches, PK_SIDE_B)}};
    for (size_t i = 0; i < matches.count; i++) {
        PK_OR_RETURN(pk_progress(&run->monitor, "measuring", i, matches.count, run->error));
        pk_match match = matches.items[i];
        const pk_limits *limits = &of_layer;
        if (s->rules && match.a)
            limits = &run->spec.limits[run->dataset.features[match.a->feature].rule];
        pk_measured_feature row = measure_match(s, match, pk_measure_settings_of(limits));
        warn_of_refusal(s, a->name, match, &row);
        PK_PUSH(&run->arena, layer.features, row);
    }
    warn_of_unmatched(s, &layer);
    PK_PUSH(&run->arena, s->found.layers, layer);
    return PK_OK;
}

static void warn_of_lone_layers(pk_run *run, const pk_source *one, const pk_source *other,
                                const char *other_name) {
    for (size_t i = 0; i < one->layers.count; i++) {
        const pk_source_layer *layer = &one->layers.items[i];
        if (!pk_matching_layer(one, layer, other))
            pk_warn(&run->monitor, "%s: layer '%s' is left out: %s has none of that name",
                    layer->input, layer->name, other_name);
    }
}

static pk_status measure_layers(survey *s) {
    pk_run *run = s->run;
    const pk_source *a = &run->source;
    if (s->found.b) {
        warn_of_lone_layers(run, a, &run->compared, s->found.b);
        warn_of_lone_layers(run, &run->compared, a, s->found.a);
    }
    for (size_t i = 0; i < a->layers.count; i++) {
        const pk_source_layer *partner = pk_matching_layer(a, &a->layers.items[i], &run->compared);
        if (partner || !s->found.b)
            PK_OR_RETURN(measure_layer(s, &a->layers.items[i], partner));
    }
    if (!s->found.layers.count)
        return pk_fail(run->error, PK_BAD_INPUT, "%s and %s have no layer of the same name",
                       s->found.a, s->found.b);
    return PK_OK;
}

static pk_status measure(pk_run *run, void *context) {
    survey *s = context;
    s->run = run;
    if (run->job.input_count > 2)
        return pk_fail(run->error, PK_BAD_USAGE, "measure takes one input or two, not %zu",
                       run->job.input_count);
    s->found = (pk_measurements){
        .a = pk_shown_name(&run->arena, run->job.inputs[0]),
        .b = run->job.input_count > 1 ? pk_shown_name(&run->arena, run->job.inputs[1]) : NULL,
        .id_field = s->options.id_field,
        .scale = s->rules ? pk_rules_scale(s->rules) : 0};
    pk_measure_choice chosen;
    PK_OR_RETURN(
        pk_choose_measures(&run->arena, s->options.measures, &s->found, &chosen, run->error));
    PK_OR_RETURN(read_a(run, s->rules));
    if (s->found.b)
        PK_OR_RETURN(read_b(run, run->job.inputs[1]));
    PK_OR_RETURN(pk_run_check_features(run, &run->source));
    PK_OR_RETURN(pk_run_check_features(run, &run->compared));
    pk_lay_out_columns(&run->arena, &chosen, run->source.metres_per_unit, &s->found);
    PK_OR_RETURN(measure_layers(s));
    *s->text = strdup(
        pk_measurements_text(&run->arena, &s->found, s->options.format, s->options.summary_only));
    return *s->text ? PK_OK : pk_fail(run->error, PK_NO_MEMORY, "out of memory");
}

pk_status pk_measure_files(const pk_job *job, const pk_rules *rules,
                           const pk_measure_options *options, char **text, pk_error *error) {
    *text = NULL;
    survey s = {.rules = rules && pk_rules_scale(rules) > 0 ? rules : NULL, .text = text};
    if (options && !pk_copy_sized(&s.options, sizeof s.options, options, 0))
        return pk_fail(error, PK_BAD_USAGE,
                       "the options' size must be set to sizeof(pk_measure_options)");
    return pk_run_inspect(job, measure, &s, error);
}
