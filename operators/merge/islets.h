/* One islet of legible size stands for some that are too small. */
#pragma once

#include "measures/shape/islets.h"
#include "operators/registry.h"

typedef struct pk_islet_group {
    const pk_islets *all;
    const bool *is_free;   /* for each islet: it is still there, and nothing depends on it */
    pk_index_list members; /* the largest first; a trial adds those that are in its way */
} pk_islet_group;

/* `distance` gets how far the new islet lies from the middle of the old ones. */
const char *pk_typify_islets(pk_view *trial, double *distance);
