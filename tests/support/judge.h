/* Runs the command on a file at 1:1,000,000 and holds the map to Perkal's guarantees, by GEOS. */
#pragma once

#include "support/command.h"
#include "support/layers.h"
#include "support/oracle.h"
#include "support/query.h"

/* Ground metres in a millimetre on the map, and the default limits. */
#define MM 1000.0
#define EPSILON (0.35 * MM)
#define MAX_SHIFT (0.25 * MM)
#define MIN_AREA (0.25 * MM * MM)

typedef struct judged_map {
    const char *input, *output;
    /* The features of all layers, by layer name and then id. One that is gone is NULL `after`. */
    shape_list before, after;
    bool met; /* by the exit status under --strict */
} judged_map;

/* `options` ends with NULL. */
judged_map generalized_with(const char *input, const char *output, const char *const *options);
/* generalized("in.gpkg", "map.gpkg", "--threads", "2"), or with NULL for no options. */
#define generalized(input, output, ...)                                                            \
    generalized_with(input, output, (const char *const[]){__VA_ARGS__, NULL})

/* Features stay valid and simple, meet just those they met, overlap no more than they did, and
 * leave every point on its side. Only specks are gone. */
void assert_topology_kept(judged_map map);
void assert_shift_within(judged_map map, double limit);
/* A map in which GEOS finds pockets lists pockets and is not called met. Returns their number. */
size_t assert_verdict_is_honest(judged_map map, double epsilon);
/* All three, under the default rules. Returns the number of pockets. */
size_t assert_guarantees(judged_map map);

/* From the result to the source, and from the source to the result. */
double shift_of(judged_map map, size_t feature);
double loss_of(judged_map map, size_t feature);
size_t pockets_in(shape_list features, double epsilon);
