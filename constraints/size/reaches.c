/* A river of varying width shows its narrow reaches as lines, and those stay joined to the rest. */
#include "measures/shape/reaches.h"
#include "constraints/findings.h"
#include "constraints/size/made_by_rule.h"
#include "operators/collapse/area.h"

static bool concerns(const pk_limits *limits) {
    return limits->to_line;
}

typedef struct survey {
    const pk_feature *polygon;
    const pk_limits *limits;
    double length; /* of its narrow reaches */
    pk_point place;
} survey;

static void measure_reaches(pk_geos *geos, void *context) {
    survey *own = context;
    pk_shapes narrow = pk_narrow_reaches(geos, own->polygon, own->limits, &(bool){false});
    narrow = narrow.count ? narrow : pk_thin_reaches(geos, own->polygon, own->limits);
    for (size_t i = 0; i < narrow.count; i++)
        own->length += pk_ribbon_length(geos, narrow.items[i]);
    if (narrow.count)
        pk_shape_middle(geos, *narrow.items, &own->place);
}

static survey survey_of(pk_arena *arena, const pk_feature *feature, const pk_limits *limits) {
    survey own = {feature, .limits = limits};
    if (limits->to_line && pk_is_polygon(feature))
        pk_geos_run(arena, measure_reaches, &own);
    return own;
}

static pk_finding evaluate_reaches(pk_arena *arena, const pk_view *view) {
    const pk_feature *feature = pk_view_feature(view, *view->features.items);
    double length = survey_of(arena, feature, view->limits).length;
    if (!(length > 0))
        return (pk_finding){0};
    return (pk_finding){true, true, pk_view_mm(view, length), 0,
                        .satisfaction = 1 - pk_min(2 * length / pk_feature_length(feature), 1)};
}

/* Where there is no room to widen the middling reaches, the narrow ones still become lines. */
static void propose(const pk_view *view, pk_proposals *proposals) {
    (void)view;
    pk_propose_operator(proposals, &pk_to_line_operator, NULL);
    pk_propose_operator(proposals, &pk_to_line_operator, (pk_hint[]){{"widen", 0}, {NULL, 0}});
}

static bool is_reach(const pk_working_map *working, uint32_t feature) {
    if (feature < working->source->feature_count || feature >= working->map.feature_count)
        return false;
    uint32_t origin = pk_original_of(working, feature);
    return pk_feature_limits(working, origin)->to_line &&
           pk_is_polygon(&working->map.features[origin]) &&
           !pk_is_polygon(&working->map.features[feature]);
}

/* To its own layer a reach between two lakes is a short line that joins nothing. */
static pk_finding evaluate_waterways(pk_arena *arena, const pk_view *view) {
    (void)arena;
    size_t count = 0;
    for (size_t i = 0; i < view->revisions.count; i++)
        count += view->revisions.items[i].fate == PK_ELIMINATED &&
                 is_reach(view->working, view->revisions.items[i].feature);
    for (size_t i = 0; i < view->dropped.count; i++) {
        const pk_network_link *link = &view->network->network->links[view->dropped.items[i] / 2];
        count += link->feature_count == 1 && is_reach(view->working, *link->features);
    }
    return count ? (pk_finding){true, true, (double)count, .goal = 0} : (pk_finding){0};
}

typedef struct inspector {
    const pk_case *subject;
    pk_findings *findings;
} inspector;

/* What stands for a river must be in no more pieces than it was. */
static void inspect_waterway(pk_geos *geos, const inspector *in, uint32_t f) {
    const pk_case *subject = in->subject;
    pk_relatives heirs = subject->lineage.heirs[f];
    double hair = 1e-3 * pk_limits_of(subject, subject->source, f)->min_width;
    pk_shapes drawn = {0};
    size_t pieces = 0;
    for (size_t k = 0; k < heirs.count; k++) {
        const pk_feature *heir = &subject->map->dataset->features[heirs.features[k]];
        for (size_t p = 0; p < heir->path_count; p++)
            PK_PUSH(&geos->scratch, drawn,
                    pk_shape_mitred(geos, pk_geos_of_line(geos, heir->paths[p].line), hair));
        if (pk_is_polygon(heir))
            PK_PUSH(&geos->scratch, drawn, pk_geos_of_polygons(geos, heir));
    }
    pk_relatives members = subject->lineage.ancestors[*heirs.features];
    for (size_t k = 0; k < members.count; k++)
        pieces += pk_count_shells(&subject->source->dataset->features[members.features[k]]);
    pk_shapes found = pk_shape_polygons(geos, pk_shape_union(geos, drawn.items, drawn.count));
    pk_fault fault = {.value = (double)found.count,
                      .limit = (double)pieces,
                      .feature = f,
                      .other = PK_NO_FEATURE,
                      .of_source = true};
    pk_note_items(in->findings, &PK_WATERWAYS, subject->source->dataset->features[f].layer, 1);
    if (found.count > pieces && pk_shape_middle(geos, found.items[found.count - 1], &fault.place))
        pk_note_fault(in->findings, &PK_WATERWAYS, fault);
}

static void inspect_waterways(pk_geos *geos, void *context) {
    const inspector *in = context;
    for (uint32_t f = 0; f < in->subject->source->dataset->feature_count; f++)
        if (pk_has_reaches(in->subject, f)) {
            inspect_waterway(geos, in, f);
            pk_geos_clear(geos);
        }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    for (uint32_t f = 0; f < map->feature_count; f++) {
        const pk_limits *limits = pk_limits_of(subject, subject->map, f);
        survey own = survey_of(arena, &map->features[f], limits);
        pk_note_items(findings, &PK_NARROW_REACHES, map->features[f].layer,
                      limits->to_line && pk_is_polygon(&map->features[f]));
        if (own.length > 0)
            pk_note_fault(findings, &PK_NARROW_REACHES,
                          (pk_fault){.place = own.place,
                                     .value = own.length / subject->spec->ground_per_mm,
                                     .unit = "mm",
                                     .feature = f,
                                     .other = PK_NO_FEATURE});
    }
    pk_geos_run(arena, inspect_waterways, &(inspector){subject, findings});
}

const pk_constraint PK_NARROW_REACHES = {
    .name = "narrow_reaches",
    .element = "usability",
    .unit = "count",
    .items = "polygons",
    .fault = "a long reach is too narrow to show as an area",
    .family = PK_FAMILY_SIZE,
    .weight = PK_WARNS,
    .audit = inspect,
    .concerns = concerns,
    .compares = true,
    .kinds = PK_FOR_AREA,
    .rule = "size.too_thin",
    .says = {.value = "%s mm of narrow reaches"},
    .evaluate = evaluate_reaches,
    .propose = propose,
};

const pk_constraint PK_WATERWAYS = {
    .name = "waterways",
    .element = "topological consistency",
    .unit = "count",
    .items = "rivers",
    .fault = "a river's areas and the lines for its narrow reaches are apart",
    .family = PK_FAMILY_TOPOLOGY,
    .weight = PK_BINDS,
    .audit = inspect,
    .concerns = concerns,
    .compares = true,
    .veto = true,
    .kinds = PK_FOR_OBJECT | PK_FOR_NETWORK,
    .says = {"%s reaches of a river gone", .one = "a reach of a river gone"},
    .evaluate = evaluate_waterways,
};
