/* What the agent of a block sees: its houses, as it found them or as a trial leaves them. */
#pragma once

#include "geometry/index/path_index.h"
#include "measures/buildings/drift.h"
#include "measures/buildings/rows.h"
#include "operators/registry.h"

/* How a house may reach its place. Only a protected one that finds no room gets more than the
 * first. */
typedef enum pk_leeway { PK_GOES_STRAIGHT, PK_GOES_ROUND_LINES, PK_CROSSES_LINES } pk_leeway;

/* What is known of a house before its block acts. */
typedef struct pk_plot {
    uint32_t feature;
    const pk_limits *limits;
    pk_placed found; /* before it was made legible */
    pk_point home;   /* from which its shift counts */
    pk_frontages frontages;
    pk_drift drift;
    pk_point start; /* where the lines have taken it; it goes behind none from there */
    bool is_protected, is_in_row, is_at_corner;
    bool was_left_out;   /* by the sheet before, in a series */
    double rank, weight; /* its importance: first the one, then the other */
    double density, dot_radius;

    pk_leeway leeway, most_leeway;
    bool is_sited;  /* worked out when it is first needed */
    pk_placed site; /* the nearest place clear of the lines; no solid if there is none */
} pk_plot;

typedef struct pk_house {
    pk_plot *plot;
    pk_placed now;
    pk_placed goal; /* where it would stand but for the other houses; no solid before it is sited */
    pk_fate fate;
    uint32_t heir;   /* a feature */
    const char *why; /* it is gone; this outlasts the run */
    bool is_in_dot, is_built_over;
} pk_house;

typedef struct pk_block {
    const pk_street_plan *plan;
    const pk_block_rules *rules;
    const pk_path_index *built_up; /* the polygons of that layer so far */
    /* The most important come first. After `count` of them, up to `total`, come those of blocks
     * that have settled nearby. */
    pk_house *houses;
    uint32_t count, total;
    pk_rows rows;
    bool is_placed; /* Each operator that places them starts afresh, so none builds on another. */
} pk_block;

static inline bool pk_stands(const pk_house *house) {
    return house->fate == PK_KEPT;
}

static inline double pk_block_mm(const pk_block *block, double length_mm) {
    return length_mm * block->plan->map.spec->ground_per_mm;
}

/* The houses that stand too densely to be shown singly; 0 if they are too few to make an area. */
size_t pk_count_too_dense(const pk_block *block);
/* Those that stand, although their centre is one dot with that of a more important one. */
size_t pk_count_in_dots(pk_arena *arena, const pk_block *block);
/* The houses of a row that stand. */
pk_index_list pk_standing_in(pk_arena *arena, const pk_block *block, pk_index_list row);
pk_placed *pk_places_of(pk_arena *arena, const pk_block *block, pk_index_list houses);

/* Gives a trial a block of its own to change. */
pk_block *pk_block_of_trial(pk_view *trial);
/* Turns the difference from the block before into changes. */
void pk_change_block(pk_view *trial);

/* The operators of other agents, as they act on a block. `reach` is how far a house may go from its
 * site for the sake of the others. */
const char *pk_displace_houses(pk_view *trial, double reach, double *distance);
/* A house that goes is merged into the nearest that stays, or else eliminated. */
const char *pk_thin_houses(pk_view *trial, double *reach, bool merges);

/* How far houses push each other where the rules do not say: 0.3 mm at the default importances,
 * less as accuracy weighs more, and more as shape does. */
double pk_usual_house_reach(const pk_block *block);

#define PK_HOUSE_REACH_PARAMETER                                                                   \
    {                                                                                              \
        "reach", PK_QUANTITY_LENGTH, 0, 10,                                                        \
            "How far the houses of a block push each other before one goes"                        \
    }
