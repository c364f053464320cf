/* The hairpins of a built line are open, and a series of them has room. */
#include "constraints/effective_limits.h"
#include "constraints/findings.h"
#include "constraints/plates.h"
#include "operators/spread/cluster.h"

/* The audit lets legs touch, and passes those that nearly do. */
static const double TOUCHING_SHARE = 0.8;

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    size_t legs[2];
    double fault = view->kind == PK_FOR_HAIRPINS
                       ? pk_lacking_room(view->subject, legs)
                       : pk_length_in_conflict(arena, view, PK_IN_HAIRPIN);
    double mm = pk_view_mm(view, fault);
    return (pk_finding){view->kind == PK_FOR_HAIRPINS ||
                            ((const pk_conflict_cluster *)view->subject)->hairpins.count,
                        mm > 0,
                        mm,
                        0,
                        .satisfaction = 1 / (1 + mm),
                        .reason = mm > 0 && view->kind == PK_FOR_HAIRPINS
                                      ? "a series of hairpins has more legs than can fit"
                                      : NULL};
}

static void inspect_plate(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    bool has_built = false;
    for (uint32_t f = 0; f < map->feature_count; f++)
        has_built |= map->features[f].path_count && map->features[f].paths->role == PK_ROLE_LINE &&
                     pk_limits_of(subject, subject->map, f)->character == PK_CHARACTER_BUILT;
    if (!has_built)
        return;
    double mm = subject->spec->ground_per_mm;
    pk_truss truss = pk_truss_of(
        arena, map, subject->map->graph,
        pk_effective_limits_of(arena, subject->map->graph, map, subject->spec).limits, mm, false);
    pk_hairpins all = pk_find_hairpins(arena, &truss);
    for (const pk_hairpin *own = all.list.items; all.list.count--; own++) {
        uint32_t feature = pk_post_owner(&truss, own->post)->feature;
        double width = truss.posts.items[own->post].limits->line_width;
        pk_note_items(findings, &PK_HAIRPINS, map->features[feature].layer, 1);
        if (own->width < TOUCHING_SHARE * width)
            pk_note_fault(findings, &PK_HAIRPINS,
                          (pk_fault){.place = pk_joint_at(&truss, own->post)->home,
                                     .reach = own->gap,
                                     .value = own->width / mm,
                                     .limit = TOUCHING_SHARE * width / mm,
                                     .unit = "mm",
                                     .feature = feature,
                                     .other = PK_NO_FEATURE});
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    pk_inspect_plates(arena, subject, findings, inspect_plate);
}

const pk_constraint PK_HAIRPINS = {
    .name = "hairpins",
    .element = "usability",
    .unit = "count",
    .items = "hairpins",
    .fault = "the legs of a hairpin run into one blob",
    .family = PK_FAMILY_LEGIBILITY,
    .needs_redrawing = true,
    .weight = PK_WARNS,
    .audit = inspect,
    .kinds = PK_FOR_HAIRPINS | PK_FOR_CONFLICT,
    .rule = "accuracy.max_displacement",
    .says = {.value = "%s mm too little room in hairpins"},
    .evaluate = evaluate,
    .propose = pk_propose_all,
};
