/* The search around the best trials.
 *
 * A trial is costly and its measures are rough, so NLopt does not call for trials itself. It looks
 * for the lowest place of a surface of radial basis functions through the trials so far, within a
 * box around the best that shrinks from batch to batch. Each proposal keeps its distance from all
 * others. A batch has the same size for any number of threads. */
#include <nlopt.h>

#include "base/sort.h"
#include "workflows/tune/study.h"

enum { BATCH = 4, MOST_NODES = 48, EVALUATIONS_PER_AXIS = 300 };
/* In shares of a range: the box's reach at first and at last, and the step between list values. */
static const double FIRST_REACH = 0.3, LAST_REACH = 0.06, LIST_STEP = 0.5;
/* In shares of the box's reach: from a bold proposal to a fine one. */
static const double CLEARANCES[BATCH] = {0.45, 0.25, 0.12, 0.05};
/* A broad function lets the surface dip between trials; the ridge lets it miss them a little. */
static const double BREADTH = 0.5, RIDGE = 1e-3, CROWDING_COST = 100;

typedef struct neighbour {
    size_t trial;
    double distance;
} neighbour;

typedef struct surface {
    const pk_study_record *record;
    neighbour *neighbours; /* the trials that are set, the nearest to the best first */
    size_t neighbour_count;
    size_t nodes[MOST_NODES], node_count;
    double weights[MOST_NODES];
    double breadth, clearance;
    double *settings; /* the place that is being looked at */
} surface;

static double distance_between(const pk_study_record *record, const double *a, const double *b) {
    double squared = 0;
    for (size_t k = 0; k < record->factors.count; k++) {
        const pk_factor *factor = &record->factors.items[k];
        double apart = pk_factor_is_range(factor)
                           ? pk_factor_share(factor, a[k]) - pk_factor_share(factor, b[k])
                           : LIST_STEP * (a[k] != b[k]);
        squared += apart * apart;
    }
    return sqrt(squared);
}

/* Hardy's inverse multiquadric, whose matrix is positive definite. */
static double basis(const surface *s, const double *settings, size_t node) {
    double apart = distance_between(s->record, settings, s->record->trials[node].settings);
    return 1 / sqrt(1 + apart * apart / (s->breadth * s->breadth));
}

static int by_distance(const void *one, const void *other) {
    const neighbour *a = one, *b = other;
    return a->distance != b->distance ? PK_COMPARE(a->distance, b->distance)
                                      : PK_COMPARE(a->trial, b->trial);
}

/* Gaussian elimination; such a matrix needs no pivots. */
static void solve(double matrix[MOST_NODES][MOST_NODES], double *values, size_t count) {
    for (size_t pivot = 0; pivot < count; pivot++)
        for (size_t row = pivot + 1; row < count; row++) {
            double ratio = matrix[row][pivot] / matrix[pivot][pivot];
            for (size_t column = pivot; column < count; column++)
                matrix[row][column] -= ratio * matrix[pivot][column];
            values[row] -= ratio * values[pivot];
        }
    for (size_t row = count; row--;) {
        for (size_t column = row + 1; column < count; column++)
            values[row] -= matrix[row][column] * values[column];
        values[row] /= matrix[row][row];
    }
}

/* A trial that failed counts as worse than any other. Far from all, the surface is at the mean. */
static void fit(surface *s, const double *shortfalls, size_t known) {
    double worst = 0, mean = 0;
    for (size_t i = 0; i < known; i++)
        worst = fmax(worst, shortfalls[i]);
    for (size_t i = 0; i < s->neighbour_count && s->node_count < MOST_NODES; i++) {
        size_t trial = s->neighbours[i].trial;
        if (trial >= known)
            continue;
        s->nodes[s->node_count] = trial;
        mean += s->weights[s->node_count++] = isnan(shortfalls[trial]) ? worst : shortfalls[trial];
    }
    double matrix[MOST_NODES][MOST_NODES];
    for (size_t i = 0; i < s->node_count; i++) {
        s->weights[i] -= mean / (double)s->node_count;
        for (size_t k = 0; k < s->node_count; k++)
            matrix[i][k] =
                basis(s, s->record->trials[s->nodes[i]].settings, s->nodes[k]) + RIDGE * (i == k);
    }
    solve(matrix, s->weights, s->node_count);
}

static void look_at(surface *s, const double *shares) {
    for (size_t k = 0; k < s->record->factors.count; k++)
        if (pk_factor_is_range(&s->record->factors.items[k]))
            s->settings[k] = pk_factor_setting(&s->record->factors.items[k], *shares++);
}

static double height_at(unsigned axes, const double *shares, double *gradient, void *context) {
    (void)axes, (void)gradient;
    surface *s = context;
    look_at(s, shares);
    double height = 0, nearest = s->clearance;
    for (size_t i = 0; i < s->node_count; i++)
        height += s->weights[i] * basis(s, s->settings, s->nodes[i]);
    for (size_t i = 0; i < s->neighbour_count && i < 4 * MOST_NODES; i++)
        nearest =
            pk_min(nearest, distance_between(s->record, s->settings,
                                             s->record->trials[s->neighbours[i].trial].settings));
    return height + CROWDING_COST * (1 - nearest / s->clearance);
}

/* DIRECT (Jones, Perttunen and Stuckman 1993) draws no random numbers. Lists keep their values. */
static void descend(pk_arena *arena, surface *s, double reach) {
    size_t count = s->record->factors.count;
    double *shares = PK_NEW(arena, double, count), *low = PK_NEW(arena, double, count),
           *high = PK_NEW(arena, double, count), height = 0;
    unsigned axes = 0;
    for (size_t k = 0; k < count; k++) {
        const pk_factor *factor = &s->record->factors.items[k];
        if (!pk_factor_is_range(factor))
            continue;
        double own = factor->is_whole ? pk_max(reach, 2 / (factor->high - factor->low + 1)) : reach;
        shares[axes] = pk_factor_share(factor, s->settings[k]);
        low[axes] = pk_max(0, shares[axes] - own);
        high[axes] = pk_min(1, shares[axes] + own);
        axes++;
    }
    nlopt_opt search = nlopt_create(NLOPT_GN_DIRECT, axes);
    bool is_set = search && nlopt_set_lower_bounds(search, low) > 0 &&
                  nlopt_set_upper_bounds(search, high) > 0 &&
                  nlopt_set_maxeval(search, EVALUATIONS_PER_AXIS * (int)axes) > 0 &&
                  nlopt_set_min_objective(search, height_at, s) > 0;
    bool has_memory = is_set && nlopt_optimize(search, shares, &height) != NLOPT_OUT_OF_MEMORY;
    nlopt_destroy(search);
    if (!has_memory)
        pk_arena_fail(arena);
    look_at(s, shares);
}

/* With several objectives the proposals take turns to favour each, and none: so they spread along
 * the front. */
static size_t favourite_of(const pk_study_record *record, size_t turn) {
    size_t objectives = 0;
    for (size_t m = 0; m < record->measures.count; m++)
        objectives += record->measures.items[m].rank > 0;
    return objectives > 1 ? (turn + turn / BATCH) % (objectives + 1) : 0;
}

static void propose(pk_study *study, size_t known, size_t index) {
    pk_arena *arena = &study->reader->arena;
    pk_study_record *record = &study->record;
    size_t turn = index - study->sample_count, best = 0;
    const double *shortfalls =
        pk_study_shortfalls(arena, record, known, favourite_of(record, turn), true);
    for (size_t i = 0; i < known; i++)
        best = shortfalls[i] < shortfalls[best] || isnan(shortfalls[best]) ? i : best;
    double progress =
        (double)(known - study->sample_count) / (double)(record->trial_count - study->sample_count);
    double reach = FIRST_REACH * pow(LAST_REACH / FIRST_REACH, progress);
    surface s = {.record = record,
                 .neighbours = PK_NEW(arena, neighbour, index),
                 .neighbour_count = index,
                 .breadth = BREADTH * sqrt(reach / FIRST_REACH),
                 .clearance = reach * CLEARANCES[turn % BATCH],
                 .settings = record->trials[index].settings};
    for (size_t k = 0; k < record->factors.count; k++)
        s.settings[k] = record->trials[best].settings[k];
    for (size_t i = 0; i < index; i++)
        s.neighbours[i] =
            (neighbour){i, distance_between(record, s.settings, record->trials[i].settings)};
    qsort(s.neighbours, index, sizeof *s.neighbours, by_distance);
    fit(&s, shortfalls, known);
    descend(arena, &s, reach);
    record->trials[index].phase = "search";
}

size_t pk_study_search(pk_study *study, size_t first) {
    size_t end = first;
    for (; end < first + BATCH && end < study->record.trial_count; end++) {
        PK_SCRATCH_SCOPE(&study->reader->arena);
        propose(study, first, end);
    }
    return end;
}
