/* Which features of a layer lie where a given feature lies. It is sampled: an area over its
 * ground, a line along its length. */
#pragma once

#include "geometry/dataset.h"

typedef struct pk_resemblance {
    uint32_t feature;
    double nearness; /* 1 if all of the given feature lies on it, 0 if all is out of reach */
    double cover;    /* the share of the given feature that lies on it */
} pk_resemblance;

enum { PK_MOST_RESEMBLANCES = 8 };

typedef struct pk_resemblances {
    pk_resemblance items[PK_MOST_RESEMBLANCES]; /* the nearest first */
    size_t count;
    double cover; /* the share of the given feature that lies on any feature */
} pk_resemblances;

typedef struct pk_layer_finder pk_layer_finder;

/* A line lies on what is within `tolerance` of it; an area or a point only on what it touches. */
pk_layer_finder *pk_layer_finder_build(pk_arena *arena, const pk_dataset *dataset, uint32_t layer,
                                       double reach, double tolerance);
/* From now on it finds only the features whose heights are `height`, unless that is NAN. */
void pk_seek_height(pk_layer_finder *finder, const double *heights, double height);
pk_resemblances pk_find_resembling(pk_arena *arena, pk_layer_finder *finder,
                                   const pk_feature *feature);
