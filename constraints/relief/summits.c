/* A summit that has room for a legible ring keeps one, however small it was. */
#include "constraints/relief/relief_audit.h"
#include "operators/relief/subjects.h"

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_summit *summit = view->subject;
    double square_mm = pow(view->working->spec->ground_per_mm, 2);
    pk_line ring = view->before ? summit->enlarged : summit->contour->line;
    return pk_at_least(fabs(pk_line_area(ring)) / square_mm, view->limits->min_area / square_mm);
}

/* Another part of its feature is no ring on the summit. */
static bool is_drawn(const pk_case *subject, const pk_contour *ring) {
    pk_relatives heirs = subject->lineage.heirs[ring->feature];
    pk_box near = pk_box_grown(pk_line_box(ring->line), subject->spec->ground_per_mm);
    for (size_t k = 0; k < heirs.count; k++) {
        const pk_feature *heir = &subject->map->dataset->features[heirs.features[k]];
        for (size_t p = 0; p < heir->path_count && !heir->is_masked; p++)
            if (pk_box_holds(near, *heir->paths[p].line.points))
                return true;
    }
    return false;
}

static void inspect_layer(pk_arena *arena, const pk_case *subject, pk_findings *findings,
                          uint32_t layer) {
    const pk_case_data *source = subject->source;
    pk_relief relief =
        pk_relief_of(arena, source->dataset, source->attributes, subject->spec, layer);
    bool has_small_rings = false;
    for (size_t c = 0; c < relief.contours.count; c++) {
        pk_contour *own = &relief.contours.items[c];
        own->is_shown = !subject->lineage.excused[own->feature];
        has_small_rings |= own->is_shown && pk_is_small_contour(own);
    }
    if (!has_small_rings)
        return;
    pk_index_relief(arena, &relief);
    pk_summits summits = pk_find_summits(arena, &relief);
    for (size_t i = 0; i < summits.count; i++) {
        const pk_contour *ring = summits.items[i].contour;
        pk_note_items(findings, &PK_SUMMITS, layer, summits.items[i].has_room);
        pk_fault fault = pk_fault_over(pk_line_box(ring->line), ring->feature);
        fault.value = 1;
        fault.of_source = true;
        fault.reason = pk_arena_printf(arena, "the ring at %s on a summit is not drawn",
                                       pk_height_text(arena, ring->height));
        if (summits.items[i].has_room && !is_drawn(subject, ring))
            pk_note_fault(findings, &PK_SUMMITS, fault);
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    for (uint32_t layer = 0; layer < subject->map->dataset->layer_count; layer++) {
        PK_SCRATCH_SCOPE(arena);
        inspect_layer(arena, subject, findings, layer);
    }
}

const pk_constraint PK_SUMMITS = {
    .name = "summits",
    .element = "omission",
    .unit = "count",
    .items = "small rings on summits",
    .fault = "the ring on a summit is too small to show",
    .family = PK_FAMILY_SHAPE,
    .is_semantic = true,
    .weight = PK_WARNS,
    .audit = inspect,
    .compares = true,
    .kinds = PK_FOR_SUMMIT,
    .rule = "contours.summit",
    .says = {"a ring of only %s mm² on a summit", .goal = "%s mm² wanted"},
    .evaluate = evaluate,
    .propose = pk_propose_all,
};
