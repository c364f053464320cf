/* Fills the gaps of a layer one after the other, and notes which polygons that joins. */
#include "base/union_find.h"
#include "operators/merge/merge.h"

pk_shape pk_shape_of_paths(pk_geos *geos, pk_path_list paths) {
    return pk_geos_of_polygons(geos,
                               &(pk_feature){.paths = paths.items, .path_count = paths.count});
}

/* A fill ties in whatever of the layer it touches. Returns false if that is of another kind. */
static bool tie_in(pk_geos *geos, pk_merger *self, const pk_merge_link *link, pk_shape fill,
                   bool for_good) {
    const pk_polygons *polygons = self->polygons;
    uint32_t feature = polygons->owners[link->gap->one];
    PK_TREE_EACH (search, &self->windows, pk_merge_window(link)) {
        uint32_t other = polygons->owners[self->gaps.items[search.item].one];
        if (!self->fills[search.item].count ||
            pk_sets_find(self->families, other) == pk_sets_find(self->families, feature) ||
            !pk_shapes_meet(geos, fill, pk_shape_of_paths(geos, self->fills[search.item])))
            continue;
        if (!pk_may_merge(&self->obstacles, feature, other))
            return false;
        if (for_good)
            pk_sets_join(self->families, feature, other);
    }
    for (pk_box_search search = pk_box_tree_search(&polygons->tree, pk_merge_window(link));
         for_good && pk_box_tree_next(&search);) {
        uint32_t other = polygons->owners[search.item];
        if (pk_sets_find(self->families, other) != pk_sets_find(self->families, feature) &&
            pk_may_merge(&self->obstacles, feature, other) &&
            pk_shapes_meet(geos, fill,
                           pk_geos_of_polygons(geos, &polygons->parts.features[search.item])))
            pk_sets_join(self->families, feature, other);
    }
    return true;
}

/* Returns a feature that was in the way, or PK_NO_INDEX. */
static uint32_t fill_gap(pk_geos *geos, pk_merger *self, size_t index) {
    const pk_polygon_gap *gap = &self->gaps.items[index];
    const pk_feature *parts = self->polygons->parts.features;
    uint32_t feature = self->polygons->owners[gap->one];
    const pk_limits *limits = pk_feature_limits(self->working, feature);
    pk_arguments arguments = pk_merge_choice(limits)->arguments;
    pk_merge_link link = {pk_geos_of_polygons(geos, &parts[gap->one]),
                          pk_geos_of_polygons(geos, &parts[gap->other]), gap, self->within,
                          pk_argument(&arguments, PK_MERGE_NECK, pk_epsilon(limits))};
    uint32_t culprit = PK_NO_INDEX;
    pk_shapes pieces = pk_fill_gap(geos, &link);
    for (pk_shape *piece = pieces.items; pieces.count--; piece++) {
        pk_shapes near =
            pk_obstacles_near(geos, &self->obstacles, feature, *piece, link.width / 2, &culprit);
        pk_shapes clear = {piece, 1, 1};
        if (near.count)
            clear =
                pk_fill_around(geos, &link, *piece, pk_shape_collect(geos, near.items, near.count));
        for (const pk_shape *fill = clear.items; clear.count--; fill++)
            if (!pk_is_foreign_ground(geos, &self->obstacles, gap->one, gap->other, *fill) &&
                tie_in(geos, self, &link, *fill, false) && tie_in(geos, self, &link, *fill, true))
                pk_geos_to_paths(geos, self->working->scratch, *fill, &self->fills[index]);
    }
    return culprit;
}

static void try_link(pk_geos *geos, pk_merger *self, size_t index) {
    const pk_polygon_gap *gap = &self->gaps.items[index];
    uint32_t one = self->polygons->owners[gap->one], other = self->polygons->owners[gap->other];
    if (self->obstacles.invalid[one] || self->obstacles.invalid[other])
        self->refusals[index] = "one of the polygons is invalid";
    if (!pk_may_merge(&self->obstacles, one, other))
        return;
    uint32_t culprit = fill_gap(geos, self, index);
    pk_geos_clear(geos);
    /* The list grew in the session, which it has to outlast. */
    pk_path_list *fill = &self->fills[index];
    fill->items = PK_COPY(self->working->scratch, pk_path, fill->items, fill->count);
    self->linked[index] = self->fills[index].count || gap->shortest.distance == 0;
    if (self->linked[index])
        pk_sets_join(self->families, one, other);
    else if (culprit == PK_NO_INDEX)
        self->refusals[index] = "the ground between them belongs to something else";
    else
        self->refusals[index] = pk_arena_printf(self->working->scratch, "feature %s is in the way",
                                                pk_feature_label(self->working, culprit));
}

static void fill_layer(pk_geos *geos, void *context) {
    pk_merger *self = context;
    pk_arena *scratch = self->working->scratch;
    const pk_polygons *polygons = self->polygons;
    for (size_t i = 0; i < polygons->parts.feature_count; i++) {
        pk_shape part = pk_geos_of_polygons(geos, &polygons->parts.features[i]);
        self->obstacles.invalid[polygons->owners[i]] |=
            !part || GEOSisValid_r(geos->handle, part) != 1;
        pk_geos_clear(geos);
    }
    self->gaps = pk_find_polygon_gaps(scratch, polygons, self->within);
    self->fills = PK_ZEROED(scratch, pk_path_list, self->gaps.count);
    self->linked = PK_ZEROED(scratch, bool, self->gaps.count);
    self->refusals = PK_ZEROED(scratch, const char *, self->gaps.count);
    self->families = pk_sets_create(scratch, self->working->map.feature_count);
    pk_box *windows = PK_NEW(scratch, pk_box, self->gaps.count);
    for (size_t i = 0; i < self->gaps.count; i++)
        windows[i] = pk_box_grown(self->gaps.items[i].extent, 2 * self->within);
    self->windows = pk_box_tree_build(scratch, windows, self->gaps.count);
    for (size_t i = 0; i < self->gaps.count; i++)
        try_link(geos, self, i);
}

pk_merger *pk_fill_gaps(pk_working_map *working, uint32_t layer, double within) {
    pk_merger *self = PK_NEW(working->scratch, pk_merger, 1);
    *self = (pk_merger){working, pk_merge_obstacles_of(working, layer), .within = within};
    self->polygons = &self->obstacles.polygons[layer];
    if (!self->obstacles.key.lacking)
        pk_geos_run(working->arena, fill_layer, self);
    return self;
}
