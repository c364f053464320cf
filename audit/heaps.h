/* Features that lie in a heap look alike to a search by resemblance, which would compare them all.
 * So copies are set aside first, and pair off in the order of their rows. */
#pragma once

#include "audit/matching.h"

typedef struct pk_heaps {
    /* For the source and the result. */
    uint32_t *first[2]; /* of each feature: the first with its geometry, mostly itself */
    uint32_t *next[2];  /* the next with its geometry, or PK_NO_FEATURE */
    uint32_t *twin;     /* of a first in the source: the first like it in the result, or none */
} pk_heaps;

/* Of the features that are not `linked`. */
pk_heaps pk_find_heaps(pk_arena *arena, const pk_comparison *comparison, bool *const linked[2]);
