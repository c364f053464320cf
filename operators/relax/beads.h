/* A site's lines as strings of evenly spaced beads: the form on which `relax` works. */
#pragma once

#include "operators/site/site.h"

#define PK_FIXED_BEAD UINT32_MAX

typedef struct pk_bead {
    uint32_t previous, next; /* itself at the end of a run */
    uint32_t run;
    uint32_t strand; /* or PK_FIXED_BEAD */
    uint32_t leg;    /* rises along a run at each place where the line may turn */
    bool sharp;
    float width; /* its run's epsilon over the site's */
    double along;
} pk_bead;

typedef struct pk_bead_range {
    uint32_t first, end;
} pk_bead_range;

typedef struct pk_beads {
    pk_point *points;
    pk_bead *beads;
    size_t count;
    pk_bead_range
        *strands;         /* from each strand's first end; its last end is the bead that follows */
    double *ring_lengths; /* of each run; INFINITY if it is open */
    double greatest_width;
    pk_grid grid;
} pk_beads;

/* The fixed parts of the runs, resampled: [run][part]. */
pk_line **pk_beads_fixed_lines(pk_arena *arena, const pk_site *site, double spacing);
/* The strands resampled, and drawn apart where they lie so close to something that the new chords
 * would cross it. */
pk_line *pk_beads_first_lines(pk_arena *arena, const pk_site *site, double spacing);
/* Evens out a line that is nearly even already, without shrinking its curves. */
pk_line pk_beads_respace(pk_arena *arena, pk_line line, double spacing);

pk_beads pk_beads_string(pk_arena *arena, const pk_site *site, pk_line *const *fixed,
                         const pk_line *lines);
/* Whether a moving string crosses itself or another. */
bool pk_beads_are_tangled(const pk_beads *beads, double spacing);
pk_line pk_beads_line(pk_arena *arena, const pk_beads *beads, size_t strand, bool closed);
