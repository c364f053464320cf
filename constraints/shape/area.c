#include "base/union_find.h"
#include "constraints/findings.h"
#include "constraints/size/made_by_rule.h"
#include "measures/shape/islets.h"
#include "measures/topology/regions.h"

static pk_finding evaluate_features(const pk_view *view) {
    pk_finding found = {.satisfaction = 1};
    for (size_t i = 0; i < view->revisions.count; i++) {
        const pk_revision *own = &view->revisions.items[i];
        const pk_limits *limits = &view->working->spec->limits[own->after.rule];
        double change = pk_area_change(view->working, &own->after, &own->ledger),
               excess = change - limits->max_area_change;
        bool binds = found.binds || (excess > 0 && limits->hard[PK_FAMILY_SHAPE]);
        for (size_t k = 0; excess > 0 && limits->hard[PK_FAMILY_SHAPE] && k < own->drawn.count; k++)
            pk_object_at(view, pk_line_box(own->drawn.items[k]));
        if (change > 0 && (!found.applies || 100 * excess > found.value - found.goal))
            found = (pk_finding){true, excess > 0, 100 * change, 100 * limits->max_area_change,
                                 .satisfaction = 1 / (1 + pk_max(excess, 0))};
        found.binds = binds;
    }
    return found;
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    if (!view->site)
        return evaluate_features(view);
    const pk_site *site = view->site;
    const double *areas = pk_site_face_areas(arena, site, NULL);
    pk_finding found = {.satisfaction = 1, .place = site->strands[0].track.line.points[0]};
    double worst = -INFINITY;
    for (size_t f = 0; f < site->face_count; f++) {
        const pk_face *face = &site->faces[f];
        if (isinf(face->max_change))
            continue;
        double change = fabs(areas[f] / face->source_area - 1);
        if (change - face->max_change > worst) {
            worst = change - face->max_change;
            found.value = 100 * change;
            found.goal = 100 * face->max_change;
        }
        found.applies = true;
    }
    found.violated = worst > 0;
    if (found.violated)
        found.satisfaction = 1 / (1 + worst);
    return found;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    if (!pk_site_is_clogged(view->site) && !view->before)
        pk_propose(proposals, PK_RESTORES, NULL);
}

static bool has_got_ground(pk_arena *arena, const pk_case *subject, const pk_feature *heir) {
    const pk_dataset *source = subject->source->dataset;
    int cover = 0;
    for (size_t f = 0; f < source->feature_count && cover % 2 == 0; f++) {
        const pk_feature *own = &source->features[f];
        for (size_t p = 0; p < own->path_count && cover % 2 == 0 && own->layer == heir->layer &&
                           pk_gives_ground(&subject->lineage, f);
             p++) {
            pk_point middle = pk_middle_of_ring(arena, own->paths[p].line);
            for (size_t k = 0; k < heir->path_count && own->paths[p].role == PK_ROLE_SHELL; k++)
                cover += pk_line_crossings(heir->paths[k].line, middle);
        }
    }
    return cover % 2;
}

/* Features that were merged or split are weighed together, under the first of their heirs. */
static void inspect_change(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *source = subject->source->dataset;
    const pk_dataset *map = subject->map->dataset;
    const pk_relatives *heirs = subject->lineage.heirs;

    uint32_t *families = pk_sets_create(arena, map->feature_count);
    for (size_t f = 0; f < source->feature_count; f++)
        for (size_t k = 1; k < heirs[f].count; k++)
            pk_sets_join(families, heirs[f].features[0], heirs[f].features[k]);
    double *before = PK_ZEROED(arena, double, map->feature_count);
    double *after = PK_ZEROED(arena, double, map->feature_count);
    for (size_t f = 0; f < source->feature_count; f++)
        if (heirs[f].count)
            before[pk_sets_find(families, heirs[f].features[0])] +=
                pk_polygon_area(&source->features[f]);
    for (size_t f = 0; f < map->feature_count; f++)
        after[pk_sets_find(families, f)] += pk_polygon_area(&map->features[f]);
    for (uint32_t f = 0; f < map->feature_count; f++) {
        const pk_feature *feature = &map->features[f];
        const pk_limits *limits = pk_limits_of(subject, subject->map, f);
        if (!(before[f] > 0) || feature->is_solid || !feature->path_count ||
            pk_is_coverage(subject->spec, feature->layer) || pk_is_of_river(subject, f) ||
            pk_may_be_typified(limits, feature) || feature->paths[0].role < PK_ROLE_SHELL)
            continue;
        double change = fabs(after[f] / before[f] - 1);
        if (after[f] > before[f] &&
            (pk_is_amalgam(subject, f) ||
             (change > limits->max_area_change && has_got_ground(arena, subject, feature))))
            change = 0; /* the rules ask it to fill gaps, or to take a dropped neighbour's ground */
        pk_note_items(findings, &PK_AREA, feature->layer, 1);
        pk_note_limit(findings, &PK_AREA, feature->layer, 100 * limits->max_area_change);
        pk_note_value(findings, &PK_AREA, feature->layer, 100 * change, before[f]);
        if (change > limits->max_area_change && before[f] >= limits->min_area)
            pk_note_fault(findings, &PK_AREA,
                          (pk_fault){.place = feature->paths[0].line.points[0],
                                     .value = 100 * change,
                                     .limit = 100 * limits->max_area_change,
                                     .feature = f,
                                     .other = PK_NO_FEATURE});
    }
}

const pk_constraint PK_AREA = {
    .name = "area",
    .element = "relative positional accuracy",
    .unit = "%",
    .items = "features",
    .fault = "the area has changed by more than max_area_change",
    .family = PK_FAMILY_SHAPE,
    .weight = PK_WARNS,
    .pooling = PK_MEAN,
    .audit = inspect_change,
    .compares = true,
    .of_rings = true,
    .kinds = PK_FOR_LINES | PK_FOR_FEATURES,
    .says = {"the area off by %s%", .goal = "%s% allowed"},
    .evaluate = evaluate,
    .propose = propose,
};
