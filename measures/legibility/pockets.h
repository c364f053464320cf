/* Pockets: the ground that a disc of diameter epsilon cannot sweep (Perkal 1966). */
#pragma once

#include "measures/legibility/bare_ground.h"
#include "measures/legibility/samples.h"

/* A stretch of one line of the sample set. On a closed line `to` may lie in the next turn. */
typedef struct pk_contact {
    uint32_t line;
    int side; /* on which the trouble lies: 1 left, -1 right */
    double from, to;
} pk_contact;

typedef struct pk_mouth {
    pk_point from, to; /* where the disc rests; the pocket lies to the left */
    pk_point centre;
} pk_mouth;

/* One outline. Discs that reach in from several mouths, and the exempt ground round junctions,
 * may cut it into patches; each patch of visible size counts as a pocket. An outline with no
 * patches is a line that lies wholly within another's pocket. */
typedef struct pk_pocket {
    pk_line outline; /* closed by chords across the mouths */
    pk_patch_list patches;
    double area; /* of those patches */
    PK_LIST(pk_contact) contacts;
    PK_LIST(pk_mouth) mouths;
} pk_pocket;

typedef struct pk_pockets {
    PK_LIST(pk_pocket) list;
    bool *bordering; /* for each point of the sample set */
} pk_pockets;

/* The pockets of at least `least_area` that border a judged point; NULL judges all. */
pk_pockets pk_find_pockets(pk_arena *arena, const pk_samples *samples, const bool *judged,
                           double least_area);

/* The same in parts, for threads: each finds the outlines whose first judged point lies in its
 * range. Joining modifies the first part. */
pk_pockets pk_trace_pockets(pk_arena *arena, const pk_samples *samples, const bool *judged,
                            double least_area, uint32_t first, uint32_t end);
pk_pockets pk_join_pockets(pk_arena *arena, const pk_samples *samples, double least_area,
                           const pk_pockets *parts, size_t part_count);
