/* What meets its layer's `protect` is neither dropped nor merged away. It may change its form. */
#include "constraints/findings.h"

static bool concerns(const pk_limits *limits) {
    return limits->is_protected;
}

/* Pieces of a line that are chained are all still there, and so is a part that rejoins its own. */
static bool loses(const pk_view *view, const pk_revision *own) {
    const pk_working_map *working = view->working;
    if (own->fate == PK_KEPT || own->feature >= working->map.feature_count ||
        !pk_is_protected(working, own->feature))
        return false;
    if (own->fate == PK_ELIMINATED || own->other == PK_NO_INDEX)
        return true;
    if (own->other >= working->map.feature_count)
        return pk_view_lineage(view, own->other).origin != pk_original_of(working, own->feature);
    return !(view->kind == PK_FOR_DRAWING && pk_is_protected(working, own->other)) &&
           pk_original_of(working, own->other) != pk_original_of(working, own->feature);
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    size_t count = 0;
    for (size_t i = 0; i < view->revisions.count; i++)
        count += loses(view, &view->revisions.items[i]);
    for (size_t i = 0; i < view->dropped.count; i++) {
        const pk_network_link *link = &view->network->network->links[view->dropped.items[i] / 2];
        for (size_t k = 0; k < link->feature_count; k++)
            count += pk_is_protected(view->working, link->features[k]);
    }
    return count ? (pk_finding){true, true, (double)count, 0, .satisfaction = 0} : (pk_finding){0};
}

/* An heir is the feature itself, unless it is another that the source had too and is not protected.
 */
static bool lives_on(const pk_case *subject, uint32_t feature) {
    const pk_feature *own = &subject->source->dataset->features[feature];
    pk_relatives heirs = subject->lineage.heirs[feature];
    for (const uint32_t *f = heirs.features; f < heirs.features + heirs.count; f++) {
        const pk_feature *heir = &subject->map->dataset->features[*f];
        if (heir->path_count && !pk_is_built_up(subject->spec, heir) &&
            (heir->layer != own->layer || heir->fid == own->fid ||
             pk_limits_of(subject, subject->map, *f)->is_protected))
            return true;
    }
    return false;
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    (void)arena;
    const pk_dataset *source = subject->source->dataset;
    for (uint32_t f = 0; f < source->feature_count; f++) {
        if (!source->features[f].path_count || !concerns(pk_limits_of(subject, subject->source, f)))
            continue;
        pk_note_items(findings, &PK_PROTECTED, source->features[f].layer, 1);
        pk_fault fault = pk_fault_of_feature(source, f, NULL);
        fault.of_source = true;
        if (!lives_on(subject, f))
            pk_note_fault(findings, &PK_PROTECTED, fault);
    }
}

const pk_constraint PK_PROTECTED = {
    .name = "protected",
    .element = "omission",
    .unit = "count",
    .items = "protected features",
    .fault = "a protected feature is dropped or merged away",
    .family = PK_FAMILY_TOPOLOGY,
    .is_semantic = true,
    .weight = PK_BINDS,
    .audit = inspect,
    .concerns = concerns,
    .compares = true,
    .veto = true,
    .kinds = PK_FOR_FEATURES | PK_FOR_TERRACE | PK_FOR_BLOCK,
    .says = {"%s protected features gone", .one = "a protected feature gone"},
    .evaluate = evaluate,
};
