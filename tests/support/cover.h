/* Classed partitions for tests: in.gpkg has the layer `cover` with a field `code`. At 1:100,000 a
 * face needs 40,000 m² and a width of 50 m. */
#pragma once

#include "support/command.h"
#include "support/layers.h"
#include "support/query.h"

#define COVER_MAP "map.gpkg"

/* Writes rules.yaml. `more` is YAML for the layer, in the flow style and with a leading comma. */
void write_cover_rules(const char *similarity, const char *more);
/* The same, and makes COVER_MAP. */
command_result generalize_cover(const char *similarity, const char *more);

/* Paints the features over each other in their order, and writes what is left of each. */
void paint_cover(const test_feature *features, size_t count);
#define paint(...)                                                                                 \
    paint_cover((const test_feature[]){__VA_ARGS__},                                               \
                sizeof((const test_feature[]){__VA_ARGS__}) / sizeof(test_feature))

/* All that has one code in a file, or all that is covered for a code of 0. */
shape ground_of(const char *path, int code);
/* 0 where nothing lies. */
int code_at(const char *path, double x, double y);

/* By GEOS: valid faces without gap or overlap, on just the ground of in.gpkg. */
void assert_is_partition(const char *path);
