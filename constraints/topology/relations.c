/* What must lie inside or outside the polygons of another layer. */
#include "constraints/faults.h"
#include "constraints/topology/clipped_source.h"

static const pk_check RELATIONS = {.name = "relations",
                                   .code = "G7",
                                   .element = "conceptual consistency",
                                   .unit = "count",
                                   .items = "features",
                                   .fault = "a feature lies where a relation forbids it",
                                   .family = PK_FAMILY_TOPOLOGY,
                                   .weight = PK_BINDS};

static void test_relation(pk_arena *arena, const pk_case *subject, pk_notebook *notes,
                          const pk_relation *relation) {
    const pk_dataset *map = subject->map->dataset;
    const char *name = map->layer_names[relation->other];
    pk_feature_range others = pk_features_of_layer(map, relation->other);
    if (!pk_range_has(map, others, PK_ROLE_SHELL) &&
        (pk_range_has(map, others, PK_ROLE_LINE) || pk_range_has(map, others, PK_ROLE_POINT))) {
        pk_note_skipped(notes, &RELATIONS, relation->layer,
                        pk_arena_printf(arena, "layer '%s' has no polygons", name));
        return;
    }
    double mm = subject->spec->ground_per_mm;
    pk_proximity polygons = pk_proximity_build(arena, map, others);
    pk_territory territory = {&polygons, relation->inside, PK_TRESPASS_MM * mm};
    const char *reason = pk_arena_printf(arena, "it must lie %s '%s'",
                                         relation->inside ? "inside" : "outside", name);
    pk_feature_range range = pk_features_of_layer(map, relation->layer);
    for (uint32_t f = range.from; f < range.to; f++) {
        pk_note_items(notes, &RELATIONS, relation->layer, map->features[f].path_count > 0);
        pk_trespass trespass = pk_measure_trespass(arena, &territory, map, f);
        if (!trespass.found)
            continue;
        const pk_stroke *host = relation->inside ? NULL : pk_covering(&polygons, trespass.place);
        pk_fault fault = pk_fault_over(trespass.box, f);
        fault.place = trespass.place;
        fault.value = trespass.length > 0 ? trespass.length / mm : 1;
        fault.unit = trespass.length > 0 ? "mm" : NULL;
        fault.other = host ? host->feature : PK_NO_FEATURE;
        fault.reason = reason;
        pk_note_fault(notes, &RELATIONS, fault);
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_notebook *notes) {
    const pk_spec *spec = subject->spec;
    for (size_t i = 0; i < spec->relation_count; i++) {
        pk_arena_mark mark = pk_arena_here(arena);
        test_relation(arena, subject, notes, &spec->relations[i]);
        pk_arena_rewind(arena, mark);
    }
    for (uint32_t l = 0; !spec->relation_count && l < subject->map->dataset->layer_count; l++)
        pk_note_skipped(notes, &RELATIONS, l, "the rules give no relations");
}

const pk_inspection pk_trespass_inspection = {{&RELATIONS}, false, inspect};
