/* Sparse weighted least squares, by the normal equations and SuiteSparse's LDL and AMD. */
#pragma once

#include <stdbool.h>

#include "base/arena.h"

typedef struct pk_term {
    int unknown;
    double factor;
} pk_term;

typedef struct pk_matrix_entry {
    int row, column; /* row <= column */
    double value;
} pk_matrix_entry;

typedef struct pk_least_squares {
    pk_arena *arena;
    int count; /* of unknowns */
    PK_LIST(pk_matrix_entry) entries;
    double *right;
} pk_least_squares;

pk_least_squares pk_least_squares_of(pk_arena *arena, int count);
/* Makes room for so many entries more. */
void pk_least_squares_reserve(pk_least_squares *system, size_t more);
/* A copy that takes further equations, with room for some. */
pk_least_squares pk_least_squares_copy(const pk_least_squares *system);

/* Asks that the terms add up to `value`. An unknown may occur twice. */
void pk_add_equation(pk_least_squares *system, const pk_term *terms, size_t count, double value,
                     double weight);
/* Sums the entries of one place, which makes copies cheaper. */
void pk_least_squares_compact(pk_least_squares *system);

/* The weighted sum of squared residuals, less what it is where all unknowns are 0. */
double pk_least_squares_cost(const pk_least_squares *system, const double *values);

/* It affects only speed, so one serves a row of similar systems. */
typedef struct pk_elimination_order {
    int *ranks;  /* room for each unknown */
    double work; /* of factoring, when it was chosen; 0 before that */
} pk_elimination_order;

/* False if the equations do not determine every unknown. */
bool pk_least_squares_solve(const pk_least_squares *system, pk_elimination_order *order,
                            double *solution);
