/* Small input layers for the command, and its output read back, through GDAL. */
#pragma once

#include "support/shapes.h"

/* The system of the layers written here: UTM zone 33 north, in metres. */
enum { TEST_EPSG = 32633 };

typedef struct test_feature {
    const char *wkt;
    const char *attributes; /* such as "class=trunk;lanes=2", or NULL. Numbers stay numbers. */
} test_feature;

/* Adds a layer to the GeoPackage `path`, which is created if need be. Feature i gets i + 1 both as
 * its id and in the field `uid`. */
void write_layer(const char *path, const char *layer, const test_feature *features, size_t count);
void write_shapes(const char *path, const char *layer, shape_list shapes);

/* write_features("in.gpkg", "roads", {"LINESTRING (0 0, 9 9)", "class=trunk"}, {...}) */
#define write_features(path, layer, ...)                                                           \
    write_layer(path, layer, (const test_feature[]){__VA_ARGS__},                                  \
                sizeof((const test_feature[]){__VA_ARGS__}) / sizeof(test_feature))

/* Item i is the feature with id i + 1, or NULL if it is absent or has no geometry. The list ends
 * at the highest id. */
shape_list read_layer(const char *path, const char *layer);
/* Fails the test if the feature is absent. */
shape read_feature(const char *path, const char *layer, size_t id);
