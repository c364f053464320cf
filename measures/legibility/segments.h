/* Epsilon-segments: stretches of line classed by what the disc cannot reach (Mitropoulos 2023). */
#pragma once

#include "measures/legibility/separation.h"

typedef enum pk_segment_class {
    PK_SEGMENT_A, /* one pocket, on one side */
    PK_SEGMENT_B, /* several pockets, too close to treat apart */
    PK_SEGMENT_C, /* a bank of a neck */
    PK_SEGMENT_D, /* the disc touches it from both sides */
} pk_segment_class;

typedef struct pk_segment {
    uint32_t line;
    pk_segment_class kind;
    double from, to; /* on a closed line `to` may lie in the next turn */
} pk_segment;

typedef PK_LIST(pk_segment) pk_segment_list;

/* Whether the pocket has several mouths, or lies between two lines. */
bool pk_pocket_is_neck(const pk_pocket *pocket);

/* The segments of the samples' lines, which they tile in order. A legible stretch shorter
 * than `least_length` is absorbed. */
pk_segment_list pk_find_segments(pk_arena *arena, const pk_samples *samples,
                                 const pk_pockets *pockets, const pk_clash_list *clashes,
                                 double least_length);
