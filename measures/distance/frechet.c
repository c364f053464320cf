#include "measures/distance/line_distances.h"

typedef struct table {
    pk_line a, b;
    double *row; /* squared leashes, one for each vertex of `b` */
    size_t pairs_left;
} table;

/* The columns of a row outside which no cell can be reached. */
typedef struct band {
    size_t first, end;
} band;

static band fill_row(table *t, size_t i, band above, double limit_squared) {
    band reached = {0, 0};
    double left = INFINITY;
    double diagonal = i ? INFINITY : 0;
    size_t j = above.first;
    for (; j < t->b.count; j++) {
        double up = j < above.end ? t->row[j] : INFINITY;
        double leash = pk_max(pk_distance_squared(t->a.points[i], t->b.points[j]),
                              pk_min(pk_min(up, diagonal), left));
        diagonal = up;
        left = t->row[j] = leash;
        if (leash <= limit_squared)
            reached = (band){reached.end ? reached.first : j, j + 1};
        else if (j >= above.end)
            break;
    }
    size_t compared = j - above.first + 1;
    t->pairs_left -= compared < t->pairs_left ? compared : t->pairs_left;
    return reached;
}

/* The distance if it is within `limit`, else INFINITY. */
static double distance_within(table *t, double limit) {
    band reached = {0, 0};
    for (size_t i = 0; i < t->a.count; i++) {
        if (!t->pairs_left)
            return NAN;
        reached = fill_row(t, i, reached, limit * limit);
        if (!reached.end)
            return INFINITY;
    }
    return reached.end == t->b.count ? sqrt(t->row[t->b.count - 1]) : INFINITY;
}

double pk_frechet(pk_arena *arena, pk_line a, pk_line b, size_t most_pairs) {
    table t = {a, b, PK_NEW(arena, double, b.count), most_pairs};
    double mean_edge = (pk_line_length(a) + pk_line_length(b)) / (double)(a.count + b.count);
    /* The Fréchet distance is never less than the Hausdorff distance, and often equals it. */
    double limit = 1.001 * pk_hausdorff(arena, a, b);
    for (;;) {
        double distance = distance_within(&t, limit);
        if (!isinf(distance) || isinf(limit * limit))
            return distance;
        limit = pk_max(2 * limit, mean_edge);
    }
}
