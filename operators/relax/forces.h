/* What moves the beads in `relax`. Forces are set up for a few rounds at a time, during which the
 * beads keep their neighbours. All of them act along the normal. */
#pragma once

#include "operators/relax/beads.h"

typedef struct pk_force_settings {
    double spacing;
    double radius; /* of the tightest curve, and half the narrowest gap */
    double pull;   /* share of its way to the source that a bead goes in a round */
    double hold;   /* the same for a bead at a cape or inlet that is being lost */
    double yield;  /* share of an opening that falls to the line of higher priority */
} pk_force_settings;

typedef struct pk_bead_pair {
    uint32_t other;
    float demand;   /* the distance they should keep */
    float share;    /* of a shortfall that this bead makes up */
    float priority; /* the lower of the two lines' */
} pk_bead_pair;

typedef struct pk_bead_forces {
    uint32_t end_pair;     /* its pairs start where those of the bead before end */
    const pk_edge *anchor; /* the nearest edge of its source */
    pk_point held_to;
    double slack; /* how far from `held_to` it may be; INFINITY if it is not held */
    pk_point obstacle;
    bool has_obstacle, on_ridge;
} pk_bead_forces;

typedef struct pk_forces {
    const pk_site *site;
    pk_force_settings settings;
    pk_beads *beads;
    pk_bead_forces *on; /* each bead */
    PK_LIST(pk_bead_pair) pairs;
    double *pressures; /* for each strand, the step to the left that restores its faces' areas */
    pk_point *normals;
    double *turns;
    pk_point *moved;
    double clearance; /* the narrowest gap in any round, if under the spacing */
    size_t jammed;    /* beads squeezed from both sides in the last round */
    double strain;    /* the sum of the shortfalls in the last round */
    double stir;      /* the longest step of the last round */
} pk_forces;

/* `owed` has each strand's source, sampled about as densely as the beads. */
pk_forces pk_forces_set_up(pk_arena *arena, const pk_site *site, pk_beads *beads,
                           const pk_line *lines, const pk_line *owed, pk_force_settings settings);
/* A step of the set-up: fills the pairs, and each bead's `end_pair`. */
void pk_pair_beads(pk_arena *arena, pk_forces *forces);
/* One round. Returns the greatest shortfall of a gap or a curve, as a share of its target. */
double pk_forces_apply(pk_forces *forces);
