#include "operators/repair/clip.h"

#include "model/spec.h"
#include "operators/operator.h"
#include "operators/repair/related.h"

pk_land pk_land_of(pk_arena *arena, const pk_dataset *dataset, uint32_t layer) {
    pk_land land = {.alone = pk_dataset_copy(arena, dataset)};
    pk_box *boxes = PK_NEW(arena, pk_box, dataset->feature_count);
    land.owners = PK_NEW(arena, uint32_t, dataset->feature_count);
    size_t count = 0;
    for (uint32_t f = 0; f < dataset->feature_count; f++) {
        pk_feature *feature = &land.alone.features[f];
        feature->path_count = feature->layer == layer ? feature->path_count : 0;
        boxes[count] = pk_feature_box(feature);
        land.owners[count] = f;
        count += feature->path_count > 0;
    }
    pk_feature_range all = {0, (uint32_t)dataset->feature_count};
    land.edges = pk_proximity_build(arena, &land.alone, all);
    land.features = pk_box_tree_build(arena, boxes, count);
    land.lacks_polygons = land.edges.edges.count && !pk_range_has(&land.alone, all, PK_ROLE_SHELL);
    return land;
}

typedef struct clipper {
    pk_arena *arena;
    const pk_feature *feature;
    const pk_land *land;
    bool keeps_inside, done;
    pk_path_list *kept;
} clipper;

/* The union of the land's features that come near. */
static const GEOSGeometry *ground_near(pk_geos *geos, const clipper *c) {
    pk_box box = pk_feature_box(c->feature);
    pk_path_list paths = {0};
    PK_TREE_EACH (search, &c->land->features, box) {
        const pk_feature *near = &c->land->alone.features[c->land->owners[search.item]];
        for (size_t p = 0; p < near->path_count; p = pk_part_end(near, p))
            if (pk_boxes_meet(box, pk_line_box(near->paths[p].line)))
                for (size_t ring = p, end = pk_part_end(near, p); ring < end; ring++)
                    PK_PUSH(&geos->scratch, paths, near->paths[ring]);
    }
    const GEOSGeometry *parts =
        pk_geos_of_polygons(geos, &(pk_feature){.paths = paths.items, .path_count = paths.count});
    return parts ? pk_geos_keep(geos, GEOSUnaryUnion_r(geos->handle, parts)) : NULL;
}

static const GEOSGeometry *cut(pk_geos *geos, const clipper *c, const GEOSGeometry *shape,
                               const GEOSGeometry *ground) {
    if (!shape)
        return NULL;
    return pk_geos_keep(geos, c->keeps_inside ? GEOSIntersection_r(geos->handle, shape, ground)
                                              : GEOSDifference_r(geos->handle, shape, ground));
}

static bool cut_line(pk_geos *geos, const clipper *c, pk_line line, const GEOSGeometry *ground) {
    const GEOSGeometry *pieces = cut(geos, c, pk_geos_of_line(geos, line), ground);
    const GEOSGeometry *joined =
        pieces ? pk_geos_keep(geos, GEOSLineMergeDirected_r(geos->handle, pieces)) : NULL;
    for (int i = 0; joined && i < GEOSGetNumGeometries_r(geos->handle, joined); i++) {
        pk_line piece =
            pk_geos_to_line(geos, c->arena, GEOSGetGeometryN_r(geos->handle, joined, i));
        if (piece.count > 1)
            PK_PUSH(c->arena, *c->kept, (pk_path){piece, PK_ROLE_LINE});
    }
    return joined != NULL;
}

static bool keeps_point(const clipper *c, pk_line point) {
    return (pk_covering(&c->land->edges, point.points[0]) != NULL) == c->keeps_inside ||
           pk_approach_nearest(&c->land->edges, point, 0).edge;
}

static void clip(pk_geos *geos, void *context) {
    clipper *c = context;
    const GEOSGeometry *ground = NULL;
    for (size_t p = 0; p < c->feature->path_count; p++) {
        pk_path path = c->feature->paths[p];
        if (path.role != PK_ROLE_POINT && !ground)
            ground = ground_near(geos, c);
        if (path.role == PK_ROLE_POINT && keeps_point(c, path.line))
            PK_PUSH(c->arena, *c->kept, path);
        if ((path.role != PK_ROLE_POINT && !ground) ||
            (path.role == PK_ROLE_LINE && !cut_line(geos, c, path.line, ground)))
            return;
    }
    pk_path_list rings = {0};
    if (ground) {
        const GEOSGeometry *rest = cut(geos, c, pk_geos_of_polygons(geos, c->feature), ground);
        if (!rest)
            return;
        pk_geos_to_paths(geos, c->arena, rest, &rings);
    }
    for (size_t i = 0; i < rings.count; i++)
        PK_PUSH(c->arena, *c->kept, rings.items[i]);
    c->done = true;
}

bool pk_clip(pk_arena *arena, const pk_feature *feature, const pk_land *land, bool keeps_inside,
             pk_path_list *kept) {
    *kept = (pk_path_list){0};
    clipper c = {arena, feature, land, keeps_inside, false, kept};
    pk_geos_run(arena, clip, &c);
    return c.done;
}

/* Once the lines have settled, no later step would sweep up the crumbs of a cut. */
static void drop_specks(const pk_limits *limits, pk_path_list *paths) {
    size_t count = 0;
    bool shell_stays = true;
    for (size_t p = 0; p < paths->count; p++) {
        pk_path path = paths->items[p];
        if (path.role != PK_ROLE_HOLE)
            shell_stays = path.role != PK_ROLE_SHELL || !pk_is_speck(limits, &path);
        if (shell_stays)
            paths->items[count++] = path;
    }
    paths->count = count;
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    const pk_related *own = trial->subject;
    uint32_t feature = trial->features.items[0];
    pk_path_list kept;
    if (!pk_clip(trial->working->arena, &trial->working->map.features[feature], &own->land,
                 own->relation->inside, &kept))
        return "it, or a polygon that it is held against, is invalid";
    if (trial->working->before_edits)
        drop_specks(trial->limits, &kept);
    if (kept.count)
        pk_change_redraw(trial, feature, kept.items, kept.count);
    else
        pk_change_retire(trial, feature, PK_ELIMINATED, PK_NO_INDEX);
    trial->remark =
        kept.count ? "it now ends at the border" : "nothing that can be shown lies where it may";
    return NULL;
}

const pk_operator pk_clip_operator = {
    .name = "clip",
    .summary = "Cuts a feature back to the ground that a relation leaves it",
    .action = "cut it back",
    .kinds = PK_FOR_RELATION,
    .apply = apply,
};
