/* Data sets from GEOS shapes and back, for the tests of the geometry that the agents work on. */
#pragma once

#include <string.h>

#include "geometry/geos/bridge.h"
#include "measures/topology/validity.h"
#include "support/shapes.h"

static inline void release_arena(void *arena) {
    pk_arena_free(arena);
}

static inline pk_arena *new_arena(void) {
    return defer(scratch(1, sizeof(pk_arena)), release_arena);
}

static inline void add_path(pk_arena *arena, pk_path_list *paths, shape outline, pk_role role) {
    pk_line line = line_of(outline);
    line.closed = line.count > 1 && pk_same(line.points[0], line.points[line.count - 1]);
    PK_PUSH(arena, *paths, (pk_path){line, role});
}

static inline pk_feature feature_of(pk_arena *arena, shape geometry) {
    pk_path_list paths = {0};
    shape_list parts = parts_of(geometry);
    for (size_t i = 0; i < parts.count; i++) {
        shape part = parts.items[i];
        int dimensions = GEOSGeom_getDimensions_r(geos(), part);
        add_path(arena, &paths, part, (pk_role)dimensions);
        for (int h = 0; dimensions == 2 && h < GEOSGetNumInteriorRings_r(geos(), part); h++)
            add_path(arena, &paths, GEOSGetInteriorRingN_r(geos(), part, h), PK_ROLE_HOLE);
    }
    return (pk_feature){.paths = paths.items, .path_count = paths.count};
}

/* One layer, with a feature for each shape. */
static inline pk_dataset dataset_of(shape_list shapes) {
    pk_arena *arena = new_arena();
    static const char *names[] = {"first", "second", "third", "fourth"};
    pk_dataset dataset = {names, 1, PK_NEW(arena, pk_feature, shapes.count),
                          .feature_count = shapes.count};
    for (size_t f = 0; f < shapes.count; f++) {
        dataset.features[f] = feature_of(arena, shapes.items[f]);
        dataset.features[f].fid = (int64_t)f;
    }
    return dataset;
}

static inline pk_dataset dataset_of_texts(const char *const *wkts) {
    shape_list shapes = {0};
    for (; *wkts; wkts++)
        add_shape(&shapes, shape_from_wkt(*wkts));
    return dataset_of(shapes);
}

#define DATASET(...) dataset_of_texts((const char *const[]){__VA_ARGS__, NULL})

typedef struct conversion {
    const pk_feature *feature;
    shape polygons;
} conversion;

static inline void convert_polygons(pk_geos *session, void *context) {
    conversion *self = context;
    self->polygons = owned(GEOSGeom_clone_r(geos(), pk_geos_of_polygons(session, self->feature)));
}

static inline shape polygons_of(const pk_feature *feature) {
    conversion self = {feature, NULL};
    pk_geos_run(new_arena(), convert_polygons, &self);
    return self.polygons;
}

static inline void assert_ground(const pk_feature *feature, const char *wkt) {
    shape polygons = polygons_of(feature);
    require(holds(GEOSisValid_r(geos(), polygons)) &&
                holds(GEOSEquals_r(geos(), polygons, shape_from_wkt(wkt))),
            "%s is not %s", wkt_of(polygons), wkt);
}

static inline void assert_all_valid(const pk_dataset *dataset) {
    pk_arena *arena = new_arena();
    pk_invalidity fault = {0};
    for (size_t f = 0; f < dataset->feature_count; f++)
        require(!pk_feature_is_invalid(arena, &dataset->features[f], &fault), "feature %zu: %s", f,
                fault.reason);
}

static inline bool same_line(pk_line one, pk_line other) {
    bool same = one.count == other.count && one.closed == other.closed;
    for (size_t i = 0; same && i < one.count; i++)
        same = pk_same(one.points[i], other.points[i]);
    return same;
}

static inline void assert_same_geometry(const pk_dataset *one, const pk_dataset *other) {
    assert_int_equal(one->feature_count, other->feature_count);
    for (size_t f = 0; f < one->feature_count; f++) {
        const pk_feature *a = &one->features[f];
        const pk_feature *b = &other->features[f];
        assert_int_equal(a->path_count, b->path_count);
        for (size_t p = 0; p < a->path_count; p++)
            require(a->paths[p].role == b->paths[p].role &&
                        same_line(a->paths[p].line, b->paths[p].line),
                    "path %zu of feature %zu differs", p, f);
    }
}
