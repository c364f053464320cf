/* Blana's (2022) choice among the results of one simplifier at rising tolerances: keep the legible
 * ones, cluster them by their likeness to the source, and take the boldest typical one. */
#pragma once

#include "geometry/line.h"

/* Clustering takes cubic time. */
enum { PK_MOST_CANDIDATES = 200, PK_FILTER_LEVELS = 4 };

typedef struct pk_candidate {
    double modified_hausdorff, turning_difference; /* from the source */
    double close_vertices;                         /* a count */
    double bottlenecks, sharp_corners;             /* shares of the edges */
    const char *flaw;                              /* why no level admits it, or NULL */

    /* Filled by pk_rank_candidates. */
    bool survives, represents;
    double silhouette; /* NAN if it was not clustered */
} pk_candidate;

typedef struct pk_ranking {
    int level;     /* of the filter, from 0; PK_FILTER_LEVELS if nothing survives */
    size_t *order; /* the pick, the other representatives, and then the other survivors */
    size_t count;
} pk_ranking;

/* `candidates` is the whole sweep, by rising tolerance, without the source itself. */
pk_ranking pk_rank_candidates(pk_arena *arena, pk_candidate *candidates, size_t count);
