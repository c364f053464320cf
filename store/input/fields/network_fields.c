#include "store/input/fields/network_fields.h"

#include <ogr_api.h>

#include "base/message.h"
#include "base/sort.h"
#include "measures/network/streams.h"
#include "measures/network/strokes.h"
#include "store/coordinates/transform.h"

static const double SIGHT_MM = 1, SHORE_SNAP_MM = 0.02;

typedef struct survey {
    const pk_derivation *job;
    pk_arena *arena;
    const pk_source_layer *layer;
    pk_dataset lines; /* a feature for each record */
    pk_graph graph;
    double *names;
    const pk_stream *streams;
    uint32_t *strokes;
    double *stroke_lengths;
} survey;

static pk_dataset features_of(pk_arena *arena, const pk_source_layer *layers, size_t count,
                              pk_role role) {
    PK_LIST(pk_feature) features = {0};
    for (const pk_source_layer *layer = layers; count--; layer++)
        for (size_t i = 0; i < layer->records.count; i++) {
            pk_stored_shape shape = layer->records.items[i].shape;
            bool fits = shape.path_count && shape.paths->role == role &&
                        (role == PK_ROLE_SHELL || shape.paths[shape.path_count - 1].role == role);
            PK_PUSH(arena, features,
                    (pk_feature){.paths = shape.paths, .path_count = fits ? shape.path_count : 0});
        }
    return (pk_dataset){
        .layer_count = 1, .features = features.items, .feature_count = features.count};
}

/* Lines with the same values in `fields.along` get the same number; those with none get 0. */
static pk_status number_names(survey *s, const pk_layer_plan *plan) {
    pk_codes along = s->job->recipe.along;
    size_t count = s->lines.feature_count;
    const char **keys = PK_NEW(s->arena, const char *, count);
    for (size_t i = 0; i < count; i++)
        keys[i] = "";
    for (size_t k = 0; k < along.count; k++) {
        pk_planned_field *field = NULL;
        PK_OR_RETURN(pk_plan_demand(s->job, plan, along.items[k].name, &field));
        for (size_t i = 0; i < count; i++) {
            const char *text =
                OGR_F_GetFieldAsString(s->layer->records.items[i].attributes, *field->places);
            keys[i] = *text ? pk_arena_printf(s->arena, "%s%zu:%s\n", keys[i], k, text) : keys[i];
        }
    }
    const char **sorted = PK_COPY(s->arena, const char *, keys, count);
    qsort(sorted, count, sizeof *sorted, pk_compare_strings);
    s->names = PK_ZEROED(s->arena, double, count);
    for (size_t i = 0; i < count; i++)
        if (*keys[i])
            s->names[i] = 1 + (double)((const char **)bsearch(&keys[i], sorted, count,
                                                              sizeof *sorted, pk_compare_strings) -
                                       sorted);
    return PK_OK;
}

static void order_streams(survey *s) {
    const pk_derivation *job = s->job;
    pk_dataset lakes = features_of(s->arena, job->lakes, job->lake_count, PK_ROLE_SHELL);
    pk_proximity shores = pk_proximity_of_all(s->arena, &lakes);
    double mm = job->source->ground_per_mm;
    pk_streams found =
        pk_order_streams(s->arena, &s->lines, &s->graph,
                         (pk_stream_setting){s->names, &shores, SHORE_SNAP_MM * mm, SIGHT_MM * mm});
    s->streams = found.of_feature;
    if (found.circles)
        pk_warn(job->monitor,
                "%s: layer '%s' flows in %zu circle%s, as at %s; stream orders need lines that run "
                "downstream, so one there may be reversed",
                s->layer->input, s->layer->name, found.circles, found.circles > 1 ? "s" : "",
                pk_place_at_home(s->arena, s->layer, found.circle_at));
}

static int longest_first(const void *one, const void *other) {
    const pk_network_stroke *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(b->length, a->length), PK_COMPARE(*a->ways.items, *b->ways.items));
}

/* A feature that lies on several strokes counts to the longest. */
static void find_strokes(survey *s) {
    pk_network network = pk_network_of_layer(s->arena, &s->graph, &s->lines, 0);
    double *kinds = PK_NEW(s->arena, double, network.link_count);
    for (size_t i = 0; i < network.link_count; i++)
        kinds[i] = s->names[*network.links[i].features];
    pk_network_strokes all =
        pk_find_strokes(s->arena, &network, kinds, SIGHT_MM * s->job->source->ground_per_mm);
    PK_SORT(all, longest_first);
    s->strokes = PK_ZEROED(s->arena, uint32_t, s->lines.feature_count);
    s->stroke_lengths = PK_ZEROED(s->arena, double, s->lines.feature_count);
    for (size_t k = all.count; k--;)
        for (size_t i = 0; i < all.items[k].ways.count; i++) {
            const pk_network_link *link = &network.links[all.items[k].ways.items[i] / 2];
            for (size_t f = 0; f < link->feature_count; f++) {
                s->strokes[link->features[f]] = (uint32_t)k + 1;
                s->stroke_lengths[link->features[f]] = all.items[k].length;
            }
        }
}

static double figure_of(const survey *s, pk_network_figure figure, size_t i) {
    double metres = s->job->source->metres_per_unit;
    switch (figure) {
    case PK_STRAHLER:
        return s->streams[i].strahler;
    case PK_HORTON:
        return s->streams[i].horton;
    case PK_RIVER:
        return s->streams[i].river;
    case PK_UPSTREAM_LENGTH:
        return s->streams[i].upstream_length * metres;
    case PK_RIVER_LENGTH:
        return s->streams[i].river_length * metres;
    case PK_STROKE:
        return s->strokes[i];
    default:
        return s->stroke_lengths[i] * metres;
    }
}

static void plan_field(survey *s, pk_layer_plan *plan, pk_pair asked) {
    pk_network_figure figure = pk_network_figure_named(asked.value.text);
    if (figure < PK_STROKE && !s->streams)
        order_streams(s);
    if (figure >= PK_STROKE && !s->strokes)
        find_strokes(s);
    bool is_length = strstr(asked.value.text, "length");
    pk_value *values = PK_NEW(s->job->arena, pk_value, s->lines.feature_count);
    for (size_t i = 0; i < s->lines.feature_count; i++) {
        double value = figure_of(s, figure, i);
        values[i] = !(value > 0) ? pk_null()
                    : is_length  ? pk_real(round(100 * value) / 100)
                                 : pk_integer((int64_t)value);
    }
    pk_plan_put(
        s->job, plan,
        (pk_planned_field){asked.name.text, is_length ? OFTReal : OFTInteger64, .values = values});
}

pk_status pk_plan_network_fields(const pk_derivation *job, pk_layer_plan *plan) {
    PK_SCRATCH_SCOPE(job->scratch);
    survey s = {job, job->scratch, plan->parents,
                .lines = features_of(job->scratch, plan->parents, 1, PK_ROLE_LINE)};
    PK_OR_RETURN(number_names(&s, plan));
    /* The job's arena only lends room, and is rewound. */
    s.graph = pk_graph_build(job->scratch, job->arena, &s.lines);
    for (size_t i = 0; i < job->recipe.measured.count; i++)
        plan_field(&s, plan, job->recipe.measured.items[i]);
    return PK_OK;
}
