/* A search by trial, for each fault of a site in turn.
 *
 * A pocket often grows until the disc can enter it, so an agent that keeps only improving steps
 * would never get there. A recipe therefore scans its own trials, judges each on the ground round
 * the fault alone, and hands the agent the best. */
#pragma once

#include "operators/bends/conflicts.h"
#include "operators/bends/inflation.h"

/* Recipes count vertices, so they work on lines with this many even steps to an epsilon. */
enum { PK_STEPS_PER_EPSILON = 16 };

typedef struct pk_trials {
    pk_arena *arena;
    const pk_site *site;
    const pk_arguments *arguments;
    pk_conflict fault;
    pk_box zone;        /* the ground that is judged */
    pk_point_list owed; /* samples of the source there */
    pk_track *present;  /* one for each strand, as the recipe found them */
    pk_track *best;
    double best_cost;
    double passing_cost; /* the fault is gone, and has left no other behind */
} pk_trials;

/* A stretch of a strand in even steps. */
typedef struct pk_shore {
    size_t strand;
    pk_track track;
    pk_vertex_range core; /* the part that was asked for, without the margins */
} pk_shore;

/* The line has no points if the stretch is too short to work on. */
pk_shore pk_shore_of(const pk_trials *trials, const pk_track *tracks, size_t strand, double from,
                     double to, double margin);

/* `tracks` with `piece` joined smoothly into the shore in place of `range`. NULL if it strays from
 * the source or sweeps over something. */
pk_track *pk_trial_with(const pk_trials *trials, const pk_track *tracks, const pk_shore *shore,
                        pk_vertex_range range, pk_line piece);
/* What is illegible or lost in the zone; INFINITY if lines meet or `tracks` is NULL. Keeps the
 * tracks if they are the best so far. */
double pk_trial_judge(pk_trials *trials, pk_track *tracks);
/* pk_trial_with on the present tracks, and then pk_trial_judge. */
double pk_trial(pk_trials *trials, const pk_shore *shore, pk_vertex_range range, pk_line piece);

static inline bool pk_trials_passed(const pk_trials *trials) {
    return trials->best_cost <= trials->passing_cost;
}

typedef struct pk_treatment {
    pk_conflict_kind kind;
    void (*search)(pk_trials *trials); /* NULL ends a list */
} pk_treatment;

/* Applies each recipe in turn to the faults of its kind, and thins the lines that changed. */
bool pk_apply_treatments(pk_arena *arena, const pk_site *site, const pk_arguments *arguments,
                         const pk_treatment *recipes, pk_line *lines);
