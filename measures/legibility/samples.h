/* Lines sampled at closely spaced points: the form on which legibility is measured. */
#pragma once

#include "geometry/index/grid.h"
#include "geometry/track.h"
#include "measures/legibility/forks.h"
#include "model/clearance.h"

#define PK_NO_POINT UINT32_MAX

typedef struct pk_sampled_line {
    uint32_t first, end; /* its points; a closed line's first is not repeated */
    bool closed;
    double length, period; /* the period is in stations */
} pk_sampled_line;

typedef struct pk_samples {
    double epsilon;
    bool for_verdict; /* the disc has no margin of safety; set it before the sample set is used */
    pk_point origin;  /* points are relative to it, for precision */
    pk_point *points;
    double *stations;
    double *along;
    uint32_t *line_of;
    bool *exempt; /* so near a junction that the disc cannot be asked to fit */
    size_t count;
    pk_sampled_line *lines;
    size_t line_count;
    pk_grid grid; /* its cells are ε wide, or less where the lines lie thick */
    bool is_thick;
    pk_point *by_cell;                      /* the points again, in the grid's order */
    const pk_point *solid;                  /* the same, but hidden lines are moved to infinity */
    const pk_limits *const *limits;         /* of each point; NULL if all pairs need the same gap */
    const int *priorities;                  /* of each line; NULL if they are all the same */
    const struct pk_precedence *precedence; /* NULL unless some conflicts at junctions wait */
    /* Of each line, the arc of the map that it is part of; NULL if the lines are the arcs. */
    const uint32_t *arcs;
    /* If no two arcs keep clear of each other, the arc of each point in the grid's order, so that
     * the disc sees one at a time; else NULL. */
    const uint32_t *loners;
    uint32_t *ways; /* what pk_disc_look_ahead has found, for each step; or NULL */
    pk_point *junctions;
    size_t junction_count;
    pk_grid junction_grid;
} pk_samples;

/* The tracks must meet only at their ends. */
pk_samples pk_samples_build(pk_arena *arena, const pk_track *tracks, size_t track_count,
                            const pk_point *junctions, size_t junction_count, double epsilon);

/* The same points for a disc that may be larger, and that ignores the `hidden` lines. A wide line
 * needs its own disc only among lines as wide; to a thinner one it needs the mean of their gaps. */
pk_samples pk_samples_for_disc(pk_arena *arena, const pk_samples *samples, double epsilon,
                               const bool *hidden);

/* Sets `loners`. */
void pk_samples_isolate(pk_arena *arena, pk_samples *samples);

/* Where points lie thick, a search for the nearest within `most` widens step by step. This is its
 * reach after `done`, which is 0 at first. */
static inline double pk_next_reach(const pk_samples *samples, double done, double most) {
    return samples->is_thick ? pk_min(pk_max(2 * done, 0.5 / samples->grid.cells_per_unit), most)
                             : most;
}

static inline uint32_t pk_arc_of_sample(const pk_samples *samples, uint32_t i) {
    return samples->arcs ? samples->arcs[samples->line_of[i]] : samples->line_of[i];
}

/* Whether a disc that rolls along an arc meets the point in a slot of the grid. */
static inline bool pk_is_in_sight(const pk_samples *samples, uint32_t arc, uint32_t slot) {
    return !samples->loners || samples->loners[slot] == arc;
}

/* The forks of the sampled lines, for pairs that need at most `gap`. */
pk_forks pk_forks_of_samples(pk_arena *arena, const pk_samples *samples, double gap);
/* The way that the line runs, taken over a few points so that a rough line does not tilt it. */
static inline pk_point pk_sample_way(const pk_samples *samples, uint32_t i) {
    const pk_sampled_line *line = &samples->lines[samples->line_of[i]];
    uint32_t before = i >= line->first + 2 ? i - 2 : line->first;
    uint32_t after = i + 2 < line->end ? i + 2 : line->end - 1;
    return pk_sub(samples->points[after], samples->points[before]);
}

static inline uint32_t pk_next_sample(const pk_samples *samples, uint32_t i) {
    const pk_sampled_line *line = &samples->lines[samples->line_of[i]];
    if (i + 1 < line->end)
        return i + 1;
    return line->closed ? line->first : PK_NO_POINT;
}

static inline uint32_t pk_previous_sample(const pk_samples *samples, uint32_t i) {
    const pk_sampled_line *line = &samples->lines[samples->line_of[i]];
    if (i > line->first)
        return i - 1;
    return line->closed ? line->end - 1 : PK_NO_POINT;
}

static inline pk_point pk_sample_place(const pk_samples *samples, uint32_t i) {
    return pk_add(samples->points[i], samples->origin);
}

/* Whether a place in the map's plane lies on the exempt ground of a junction. */
bool pk_samples_exempts(const pk_samples *samples, pk_point place);

/* `count` points in a row, which on a closed line may pass its start. */
typedef struct pk_sample_range {
    uint32_t first, count;
} pk_sample_range;

/* The points of a line from one station to another; at least one. */
pk_sample_range pk_sample_range_of(const pk_samples *samples, uint32_t line, double from,
                                   double to);

/* The length of line that a point stands for. */
double pk_sample_weight(const pk_samples *samples, uint32_t i);
