/* What `eliminate` needs to know of a ring, and of an object of selection. */
#ifndef PK_OPERATORS_SELECT_ELIMINATE_H
#define PK_OPERATORS_SELECT_ELIMINATE_H

#include "operators/registry.h"

/* A ring or closed line that falls short of `size.min_area`. */
typedef struct pk_small_ring {
    uint32_t feature, path;
    pk_path shape;
    uint32_t heir;     /* that would get its ground, or PK_NO_INDEX */
    const char *cause; /* why it has to stay, or NULL */
} pk_small_ring;

#endif
