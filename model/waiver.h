/* A violation that a cartographer has accepted. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "geometry/point.h"

/* It has a feature, a place, or both. */
typedef struct pk_waiver {
    const char *constraint;
    const char *layer; /* NULL for any */
    bool has_feature;
    int64_t fid;
    pk_point place; /* NAN for anywhere on the feature */
    const char *reason;
    const char *origin; /* its file and line */
} pk_waiver;

typedef PK_LIST(pk_waiver) pk_waivers;
