/* A few weighted sample points that represent a feature. */
#pragma once

#include "geometry/dataset.h"

typedef struct pk_feature_sample {
    pk_point place;
    double weight; /* the area, length or number of points that it stands for */
    pk_role role;  /* of its path */
} pk_feature_sample;

typedef PK_LIST(pk_feature_sample) pk_feature_samples;

/* Spread over the ground of each polygon and along each line. */
pk_feature_samples pk_sample_feature(pk_arena *arena, const pk_feature *feature);
