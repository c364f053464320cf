/* What `eliminate` needs to know of a ring, and of an object of selection. */
#pragma once

#include "operators/registry.h"

/* A ring or closed line that falls short of `size.min_area`. */
typedef struct pk_small_ring {
    uint32_t feature, path;
    pk_path shape;
    uint32_t heir;     /* that would get its ground, or PK_NO_INDEX */
    const char *cause; /* why it has to stay, or NULL */
} pk_small_ring;

/* A point, an area or a group of lines, which is kept or dropped whole. */
typedef struct pk_selected_object {
    double rank, size;
    bool is_cut_off;
    double least_length;    /* 0 if its length is not being judged */
    const pk_quota *quota;  /* NULL if its rank and the count are not */
    size_t left, allowed;   /* of the layer's objects */
    const char *count_rule; /* the key that `allowed` comes from */
} pk_selected_object;
