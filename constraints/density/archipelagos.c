/* Where small polygons are typified, a field of them does not become open sea. */
#include "constraints/findings.h"
#include "operators/merge/islets.h"

static bool concerns(const pk_limits *limits) {
    return limits->too_small == PK_TOO_SMALL_TYPIFY;
}

/* Of the largest polygon that stands for the group. */
static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    (void)arena;
    const pk_islet_group *group = view->subject;
    const pk_islet *largest = &group->all->list.items[*group->members.items];
    const pk_feature *heir = pk_view_feature(view, largest->feature);
    double area =
        view->before ? fabs(pk_line_area(heir->paths[heir->path_count - 1].line)) : largest->area;
    double square_mm = pow(view->working->spec->ground_per_mm, 2);
    return pk_at_least(area / square_mm, view->limits->min_area / square_mm);
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *source = subject->source->dataset;
    for (uint32_t layer = 0; layer < source->layer_count; layer++) {
        PK_SCRATCH_SCOPE(arena);
        pk_islets islets = pk_find_islets(arena, subject->spec, source, layer);
        if (!islets.list.count)
            continue;
        pk_proximity shown = pk_proximity_of_layer(arena, subject->map->dataset, layer);
        for (pk_islet *own = islets.list.items; islets.list.count--; own++) {
            if (own->field_size < PK_FEWEST_IN_FIELD || subject->lineage.excused[own->feature])
                continue;
            const pk_limits *limits = pk_limits_of(subject, subject->source, own->feature);
            pk_note_items(findings, &PK_ARCHIPELAGOS, layer, 1);
            if (!pk_reaches(&shown, (pk_line){&own->centre, 1, false},
                            pk_field_reach(limits) + limits->max_shift))
                pk_note_fault(
                    findings, &PK_ARCHIPELAGOS,
                    (pk_fault){.place = own->centre,
                               .value = 1,
                               .feature = own->feature,
                               .other = PK_NO_FEATURE,
                               .of_source = true,
                               .reason =
                                   "nothing on the map shows this part of a field of islets"});
        }
    }
}

const pk_constraint PK_ARCHIPELAGOS = {
    .name = "archipelagos",
    .element = "omission",
    .unit = "count",
    .items = "islets in fields",
    .fault = "it is too small to show, but its field is not",
    .family = PK_FAMILY_SIZE,
    .is_semantic = true,
    .weight = PK_WARNS,
    .audit = inspect,
    .concerns = concerns,
    .compares = true,
    .kinds = PK_FOR_ISLETS,
    .rule = "size.too_small",
    .says = {"an islet of only %s mm²", .goal = "%s mm² needed"},
    .evaluate = evaluate,
    .propose = pk_propose_all,
};
