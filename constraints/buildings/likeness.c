/* A building that is large enough to have a shape keeps it. */
#include "measures/buildings/likeness.h"
#include "constraints/buildings/buildings.h"

static const double LEAST_LIKENESS = 0.6;
/* A smaller or narrower one is a symbol. */
static const double SHAPED_AREAS = 2;

static pk_finding judge(pk_arena *arena, const pk_limits *limits, const pk_feature *was,
                        const pk_feature *is) {
    if (!is->path_count || pk_polygon_area(was) < SHAPED_AREAS * limits->min_area ||
        pk_wall_box_of(was->paths->line).width < limits->min_width)
        return (pk_finding){0};
    double likeness = was == is ? 1 : pk_likeness(arena, was, is);
    return (pk_finding){true, likeness < LEAST_LIKENESS, 100 * likeness, 100 * LEAST_LIKENESS,
                        .satisfaction = (1 + likeness) / 2};
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    uint32_t feature = *view->features.items;
    return judge(arena, view->limits, &view->working->map.features[feature],
                 pk_view_feature(view, feature));
}

/* Nothing mends it, but the search goes back and tries another way. */
static void propose(const pk_view *view, pk_proposals *proposals) {
    (void)view;
    (void)proposals;
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    for (uint32_t f = 0; f < map->feature_count; f++) {
        const pk_feature *own = &map->features[f];
        uint32_t model =
            pk_is_building(subject->spec, own) ? pk_model_of_building(subject, f) : PK_NO_FEATURE;
        if (model == PK_NO_FEATURE || !pk_keeps_outline(arena, subject, f, model))
            continue;
        pk_finding found = judge(arena, pk_limits_of(subject, subject->map, f),
                                 &subject->source->dataset->features[model], own);
        if (!found.applies)
            continue;
        pk_note_items(findings, &PK_LIKENESS, own->layer, 1);
        pk_note_limit(findings, &PK_LIKENESS, own->layer, found.goal);
        pk_note_value(findings, &PK_LIKENESS, own->layer, found.value, 1);
        if (found.violated)
            pk_note_fault(findings, &PK_LIKENESS,
                          (pk_fault){pk_centre_of(own), 0, found.value, found.goal, .feature = f,
                                     .other = PK_NO_FEATURE});
    }
}

const pk_constraint PK_LIKENESS = {
    .name = "likeness",
    .element = "relative positional accuracy",
    .unit = "%",
    .items = "large buildings",
    .fault = "the building has lost its shape",
    .family = PK_FAMILY_SHAPE,
    .weight = PK_WARNS,
    .pooling = PK_MEAN,
    .audit = inspect,
    .concerns = pk_concerns_buildings,
    .compares = true,
    .kinds = PK_FOR_OUTLINES,
    .says = {"a likeness to its source of %s%", .goal = "%s% needed"},
    .evaluate = evaluate,
    .propose = propose,
};
