#include "operators/merge/merge.h"

#include "base/union_find.h"

/* Holes that are too small close, unless an obstacle is in them. Cracks always do. */
static pk_shape close_holes(pk_geos *geos, const pk_merger *self, uint32_t part, uint32_t heir,
                            pk_shape whole) {
    const pk_limits *limits = pk_feature_limits(self->working, heir);
    double crack = limits->tolerance * limits->tolerance;
    double least = limits->too_small == PK_TOO_SMALL_KEEP ? crack : limits->min_area;
    pk_path_list rings = {0};
    pk_shapes shapes = {0};
    pk_geos_to_paths(geos, &geos->scratch, whole, &rings);
    PK_PUSH(&geos->scratch, shapes, whole);
    for (size_t i = 0; i < rings.count; i++) {
        pk_path plug = {rings.items[i].line, PK_ROLE_SHELL};
        double area = fabs(pk_line_area(plug.line));
        if (rings.items[i].role != PK_ROLE_HOLE || area >= least)
            continue;
        pk_shape shape = pk_shape_of_paths(geos, (pk_path_list){&plug, 1, 1});
        uint32_t culprit = PK_NO_INDEX;
        bool holds_stranger = false;
        PK_TREE_EACH (search, &self->polygons->tree, pk_line_box(plug.line))
            holds_stranger |=
                pk_sets_find(self->families, self->polygons->owners[search.item]) !=
                    pk_sets_find(self->families, heir) &&
                pk_line_crossings(plug.line,
                                  *self->polygons->parts.features[search.item].paths->line.points);
        if (shape && (area < crack ||
                      (!holds_stranger &&
                       !pk_obstacles_near(geos, &self->obstacles, heir, shape, 0, &culprit).count &&
                       !pk_is_foreign_ground(geos, &self->obstacles, part, part, shape))))
            PK_PUSH(&geos->scratch, shapes, shape);
    }
    return shapes.count > 1 ? pk_shape_union(geos, shapes.items, shapes.count) : whole;
}

static void unite(pk_geos *geos, void *context) {
    pk_view *trial = context;
    const pk_amalgam *own = trial->subject;
    const pk_merger *all = own->all;
    pk_shapes shapes = {0};
    for (size_t i = 0; i < own->gaps.count; i++) {
        pk_shapes fills =
            pk_shape_polygons(geos, pk_shape_of_paths(geos, all->fills[own->gaps.items[i]]));
        for (size_t k = 0; k < fills.count; k++)
            PK_PUSH(&geos->scratch, shapes, fills.items[k]);
    }
    for (size_t i = 0; i < own->parts.count; i++)
        PK_PUSH(&geos->scratch, shapes,
                pk_geos_of_polygons(geos, &all->polygons->parts.features[own->parts.items[i]]));
    uint32_t heir = trial->features.items[0];
    double greatest = 0;
    for (size_t i = 0; i < trial->features.count; i++) {
        double area = pk_polygon_area(&trial->working->map.features[trial->features.items[i]]);
        heir = area > greatest ? trial->features.items[i] : heir;
        greatest = pk_max(greatest, area);
    }
    pk_shape whole = pk_shape_union(geos, shapes.items, shapes.count);
    whole = whole
                ? close_holes(geos, all, all->gaps.items[own->gaps.items[own->gaps.count - 1]].one,
                              heir, whole)
                : NULL;
    pk_path_list paths = {0};
    if (whole && GEOSisValid_r(geos->handle, whole) == 1)
        pk_geos_to_paths(geos, trial->working->arena, whole, &paths);
    if (paths.count)
        pk_change_redraw(trial, heir, paths.items, paths.count);
    for (size_t i = 0; paths.count && i < trial->features.count; i++)
        if (trial->features.items[i] != heir)
            pk_change_retire(trial, trial->features.items[i], PK_MERGED, heir);
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    const pk_amalgam *own = trial->subject;
    arguments->values[PK_MERGE_WITHIN] = own->all->within;
    if (!own->parts.count)
        return own->all->refusals[own->gaps.items[0]];
    pk_geos_run(trial->working->arena, unite, trial);
    trial->remark = "the gaps are filled, and the largest takes in the rest";
    return trial->changes.count ? NULL : "their union is not a valid polygon";
}

const pk_operator pk_merge_operator = {
    .name = "merge",
    .summary = "Fills the gaps between polygons that lie too close, and unites them",
    .action = "merge them",
    .parameters = {{"within", PK_QUANTITY_LENGTH, 0, 100,
                    "The widest gap that it closes in the layer, if less than merge.within"},
                   {"neck", PK_QUANTITY_LENGTH, 0.001, 100, "The least width of a fill"}},
    .kinds = PK_FOR_AMALGAM,
    .apply = apply,
};
