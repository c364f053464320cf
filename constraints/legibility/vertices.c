/* A generalized layer has no more vertices than its source. */
#include "measures/shape/vertices.h"
#include "constraints/findings.h"

/* Saving vertices is worth so little that it never pays for a fault. */
static const double WEIGHT = 0.002;

static double count_in(const pk_site *site) {
    size_t count = 0;
    for (size_t s = 0; s < site->strand_count; s++)
        count += site->strands[s].track.line.count;
    return (double)count;
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    if (view->cause != &PK_VERTICES)
        return (pk_finding){0};
    double count = count_in(view->site),
           found = count_in((view->before ? view->before : view)->site);
    return (pk_finding){true, count >= found, count, NAN,
                        .satisfaction = 1 - WEIGHT * count / found};
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    const size_t *before = pk_vertices_by_layer(arena, subject->source->dataset),
                 *after = pk_vertices_by_layer(arena, map);
    for (uint32_t layer = 0; layer < map->layer_count; layer++) {
        if (!before[layer] || !after[layer])
            continue;
        pk_note_items(findings, &PK_VERTICES, layer, 1);
        pk_note_value(findings, &PK_VERTICES, layer, (double)after[layer], 1);
        pk_note_limit(findings, &PK_VERTICES, layer, (double)before[layer]);
        uint32_t first = pk_features_of_layer(map, layer).from;
        while (!map->features[first].path_count)
            first++;
        pk_fault fault = pk_fault_of_feature(map, first, NULL);
        fault.value = (double)after[layer];
        fault.limit = (double)before[layer];
        if (after[layer] > before[layer])
            pk_note_fault(findings, &PK_VERTICES, fault);
    }
}

const pk_constraint PK_VERTICES = {
    .name = "vertices",
    .element = "usability",
    .unit = "vertices",
    .items = "layers",
    .fault = "the layer has more vertices than its source",
    .family = PK_FAMILY_LEGIBILITY,
    .audit = inspect,
    .compares = true,
    .of_rings = true,
    .kinds = PK_FOR_LINES,
    .says = {.value = "%s vertices, in a layer that has too many"},
    .evaluate = evaluate,
};
