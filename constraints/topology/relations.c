/* What must lie inside or outside the polygons of another layer. */
#include "constraints/findings.h"
#include "constraints/topology/clipped_source.h"
#include "operators/repair/related.h"

static const char *demand_of(pk_arena *arena, const pk_dataset *map, const pk_relation *relation) {
    return pk_arena_printf(arena, "it must lie %s '%s'", relation->inside ? "inside" : "outside",
                           map->layer_names[relation->other]);
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    const pk_related *own = view->subject;
    pk_feature feature = *pk_view_feature(view, view->features.items[0]);
    if (!feature.path_count)
        return (pk_finding){0};
    bool is_broken =
        own->point
            ? pk_breaks_relation(own->point->around, own->relation,
                                 *feature.paths[own->point->symbol->path].line.points)
            : pk_measure_containment(arena, &own->territory,
                                     &(pk_dataset){.features = &feature, .feature_count = 1}, 0)
                  .found;
    pk_finding found = pk_at_most(is_broken, 0);
    found.reason = is_broken ? demand_of(arena, &view->working->map, own->relation) : NULL;
    return found;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    static const pk_operator *const repairs[] = {[PK_REMEDY_CLIP] = &pk_clip_operator,
                                                 [PK_REMEDY_MOVE] = &pk_displace_operator,
                                                 [PK_REMEDY_DELETE] = &pk_eliminate_operator};
    pk_propose_operator(proposals, repairs[((const pk_related *)view->subject)->relation->repair],
                        NULL);
}

static void test_relation(pk_arena *arena, const pk_case *subject, pk_findings *findings,
                          const pk_relation *relation) {
    const pk_dataset *map = subject->map->dataset;
    const char *name = map->layer_names[relation->other];
    pk_feature_range others = pk_features_of_layer(map, relation->other);
    if (!pk_range_has(map, others, PK_ROLE_SHELL) &&
        (pk_range_has(map, others, PK_ROLE_LINE) || pk_range_has(map, others, PK_ROLE_POINT))) {
        pk_note_skipped(findings, &PK_RELATIONS, relation->layer,
                        pk_arena_printf(arena, "layer '%s' has no polygons", name));
        return;
    }
    double mm = subject->spec->ground_per_mm;
    pk_proximity polygons = pk_proximity_build(arena, map, others);
    pk_territory territory = {&polygons, relation->inside, PK_CONTAINMENT_SLACK_MM * mm};
    const char *reason = demand_of(arena, map, relation);
    pk_feature_range range = pk_features_of_layer(map, relation->layer);
    for (uint32_t f = range.from; f < range.to; f++) {
        pk_note_items(findings, &PK_RELATIONS, relation->layer, map->features[f].path_count > 0);
        pk_containment_fault outside = pk_measure_containment(arena, &territory, map, f);
        if (!outside.found)
            continue;
        const pk_feature_edge *host =
            relation->inside ? NULL : pk_covering(&polygons, outside.place);
        pk_fault fault = pk_fault_over(outside.box, f);
        fault.place = outside.place;
        fault.value = outside.length > 0 ? outside.length / mm : 1;
        fault.unit = outside.length > 0 ? "mm" : NULL;
        fault.other = host ? host->feature : PK_NO_FEATURE;
        fault.reason = reason;
        pk_note_fault(findings, &PK_RELATIONS, fault);
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_spec *spec = subject->spec;
    for (size_t i = 0; i < spec->relation_count; i++) {
        PK_SCRATCH_SCOPE(arena);
        /* What is clipped or deleted later may trespass until then. */
        pk_remedy repair = spec->relations[i].repair;
        if (!subject->change || repair == PK_REMEDY_NONE || repair == PK_REMEDY_MOVE)
            test_relation(arena, subject, findings, &spec->relations[i]);
    }
    for (uint32_t l = 0; !spec->relation_count && l < subject->map->dataset->layer_count; l++)
        pk_note_skipped(findings, &PK_RELATIONS, l, "the rules give no relations");
}

const pk_constraint PK_RELATIONS = {
    .name = "relations",
    .code = "G7",
    .element = "conceptual consistency",
    .unit = "count",
    .items = "features",
    .fault = "a feature lies where a relation forbids it",
    .family = PK_FAMILY_TOPOLOGY,
    .weight = PK_BINDS,
    .audit = inspect,
    .audits_trials = true,
    .kinds = PK_FOR_RELATION,
    .rule = "relations",
    .says = {"%s relations broken", .one = "1 relation broken"},
    .evaluate = evaluate,
    .propose = propose,
};
