/* Polygons that should have been merged, and the holes that merging may leave. */
#include "constraints/findings.h"
#include "model/attributes/fields.h"
#include "operators/merge/merge.h"

static pk_inspection inspect;

const pk_constraint PK_HOLES = {.name = "holes",
                                .code = "S9",
                                .element = "conceptual consistency",
                                .unit = "count",
                                .items = "rings",
                                .fault = "a polygon has a hole",
                                .family = PK_FAMILY_SIZE,
                                .audit = inspect};

typedef struct inspector {
    pk_arena *arena;
    const pk_dataset *map;
    uint32_t layer;
    pk_group_key key;
    pk_proximity all; /* of every layer */
    double within;
} inspector;

/* A road or a river between two polygons is a reason to keep them apart. */
static bool is_parted(const inspector *in, pk_approach gap) {
    PK_TREE_EACH (search, &in->all.tree, pk_box_of_edge(gap.here, gap.there)) {
        const pk_feature_edge *edge = &in->all.edges.items[search.item];
        if (edge->role == PK_ROLE_LINE && pk_approach_edge(gap.here, gap.there, edge).distance == 0)
            return true;
    }
    return false;
}

typedef PK_LIST(pk_approach) approach_list;

/* Keeps the shortest way to each later polygon of the layer. */
static void approach_others(const inspector *in, const pk_feature_edge *edge, approach_list *gaps) {
    PK_TREE_EACH (search, &in->all.tree,
                  pk_box_grown(pk_box_of_edge(edge->from, edge->to), in->within)) {
        const pk_feature_edge *other = &in->all.edges.items[search.item];
        if (other->feature <= edge->feature || other->role < PK_ROLE_SHELL ||
            in->map->features[other->feature].layer != in->layer)
            continue;
        pk_approach gap = pk_approach_edge(edge->from, edge->to, other);
        if (gap.distance > in->within)
            continue;
        size_t at = 0;
        while (at < gaps->count && gaps->items[at].edge->feature != other->feature)
            at++;
        if (at == gaps->count)
            PK_PUSH(in->arena, *gaps, gap);
        else if (gap.distance < gaps->items[at].distance)
            gaps->items[at] = gap;
    }
}

static void test_gaps(const inspector *in, pk_findings *findings, double mm) {
    approach_list gaps = {0};
    const pk_feature_edge *end = in->all.edges.items + in->all.edges.count;
    for (const pk_feature_edge *edge = in->all.edges.items; edge < end; edge++) {
        if (in->map->features[edge->feature].layer != in->layer)
            continue;
        if (edge->role >= PK_ROLE_SHELL)
            approach_others(in, edge, &gaps);
        if (edge + 1 < end && edge[1].feature == edge->feature)
            continue;
        pk_note_items(findings, &PK_UNMERGED, in->layer, 1);
        for (size_t i = 0; i < gaps.count; i++) {
            pk_approach gap = gaps.items[i];
            const pk_limits *limits = findings->subject->spec->limits;
            if (!limits[in->map->features[edge->feature].rule].is_protected &&
                !limits[in->map->features[gap.edge->feature].rule].is_protected &&
                pk_share_key(&in->key, edge->feature, gap.edge->feature) && !is_parted(in, gap))
                pk_note_fault(findings, &PK_UNMERGED,
                              (pk_fault){.place = pk_lerp(gap.here, gap.there, 0.5),
                                         .reach = in->within,
                                         .value = gap.distance / mm,
                                         .limit = in->within / mm,
                                         .unit = "mm",
                                         .feature = edge->feature,
                                         .other = gap.edge->feature});
        }
        gaps.count = 0;
    }
}

static void test_holes(const pk_dataset *map, pk_findings *findings, double mm) {
    for (uint32_t f = 0; f < map->feature_count; f++)
        for (size_t p = 0; p < map->features[f].path_count; p++) {
            const pk_path *path = &map->features[f].paths[p];
            pk_note_items(findings, &PK_HOLES, map->features[f].layer, path->role >= PK_ROLE_SHELL);
            if (path->role != PK_ROLE_HOLE)
                continue;
            pk_fault fault = pk_fault_over(pk_line_box(path->line), f);
            fault.value = fabs(pk_line_area(path->line)) / mm / mm;
            fault.unit = "mm2";
            pk_note_fault(findings, &PK_HOLES, fault);
        }
}

/* After a merge, the narrowest gap is that between the parts of the union. */
static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    const pk_amalgam *own = view->subject;
    double within = own->all->within, narrowest = within;
    if (view->before) {
        pk_feature whole = view->revisions.items[0].after;
        pk_polygons parts = pk_polygons_of_layer(
            arena, &(pk_dataset){.features = &whole, .feature_count = 1}, whole.layer);
        pk_polygon_gaps left = pk_find_polygon_gaps(arena, &parts, within);
        for (size_t i = 0; i < left.count; i++)
            narrowest = pk_min(narrowest, left.items[i].shortest.distance);
    }
    for (size_t i = 0; !view->before && i < own->gaps.count; i++)
        narrowest = pk_min(narrowest, own->all->gaps.items[own->gaps.items[i]].shortest.distance);
    pk_finding found = pk_at_least(pk_view_mm(view, narrowest), pk_view_mm(view, within));
    found.violated |= !view->before; /* a gap of just that width counts */
    return found;
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *map = subject->map->dataset;
    inspector in = {.arena = arena, .map = map};
    test_holes(map, findings, subject->spec->ground_per_mm);
    for (; in.layer < map->layer_count; in.layer++) {
        const pk_layer_spec *rules = pk_layer_spec_of(subject->spec, in.layer);
        in.within = rules->merge_within;
        if (!(in.within > 0) ||
            !pk_range_has(map, pk_features_of_layer(map, in.layer), PK_ROLE_SHELL))
            continue;
        in.key = pk_group_key_of(arena, subject->map->attributes, rules, in.layer);
        if (in.key.lacking) {
            pk_note_skipped(findings, &PK_UNMERGED, in.layer,
                            pk_lack_of_field(arena, in.key.attributes, in.key.lacking));
            continue;
        }
        if (!in.all.edges.count)
            in.all = pk_proximity_of_all(arena, map);
        test_gaps(&in, findings, subject->spec->ground_per_mm);
    }
}

const pk_constraint PK_UNMERGED = {
    .name = "unmerged",
    .code = "S10",
    .element = "usability",
    .unit = "count",
    .items = "polygons",
    .fault = "two polygons lie within merge.within of each other",
    .family = PK_FAMILY_SIZE,
    .weight = PK_WARNS,
    .audit = inspect,
    .kinds = PK_FOR_AMALGAM,
    .rule = "merge.within",
    .says = {"a gap of only %s mm", .goal = "%s mm needed"},
    .evaluate = evaluate,
    .propose = pk_propose_all,
};
