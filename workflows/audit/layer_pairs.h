/* Pairs the layers of a result with those of its source. */
#pragma once

#include "workflows/run/run.h"

#define PK_UNPAIRED SIZE_MAX
#define PK_LEFT_OUT (SIZE_MAX - 1)

typedef struct pk_layer_pairs {
    pk_run *run;
    const pk_source *source, *result;
    const char *path; /* of the result */

    size_t *partners; /* for each layer of the source: one of the result, or one of the above */
    bool *taken;      /* for each layer of the result */
    bool guessed;     /* each has one layer, and these were paired although their names differ */
} pk_layer_pairs;

/* Fills the second half of `pairs`: first as asked, each "A=B" or "A=", then by name. Fails if no
 * layers pair. */
pk_status pk_pair_layers(pk_layer_pairs *pairs, const char *const *asked, size_t asked_count);
/* That failure; `more` follows "no layer in common". */
pk_status pk_refuse_layer_pairs(const pk_layer_pairs *pairs, const char *more);
