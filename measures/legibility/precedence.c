#include "measures/legibility/precedence.h"

/* The tolerance for finding a line's end at a junction, since samples are nudged. */
static const double END_EPSILONS = 1e-4;

typedef struct top_three {
    double places[3]; /* the highest priorities that end at a junction, falling */
} top_three;

static void enter_end(const pk_samples *samples, top_three *tops, pk_point end, double priority) {
    double reach = END_EPSILONS * samples->epsilon;
    PK_GRID_EACH (slot, &samples->junction_grid, pk_box_around(end, reach)) {
        uint32_t j = samples->junction_grid.items[slot];
        double rising = pk_distance(samples->junctions[j], end) <= reach ? priority : -INFINITY;
        for (size_t k = 0; k < PK_COUNT(tops[j].places); k++) {
            double lower = pk_min(rising, tops[j].places[k]);
            tops[j].places[k] = pk_max(rising, tops[j].places[k]);
            rising = lower;
        }
    }
}

/* A junction with fewer than three sampled lines excuses every line. */
static double *junction_levels(pk_arena *arena, const pk_samples *samples) {
    top_three *tops = PK_NEW(arena, top_three, samples->junction_count);
    for (size_t j = 0; j < samples->junction_count; j++)
        tops[j] = (top_three){{-INFINITY, -INFINITY, -INFINITY}};
    for (size_t l = 0; samples->priorities && l < samples->line_count; l++) {
        enter_end(samples, tops, samples->points[samples->lines[l].first], samples->priorities[l]);
        enter_end(samples, tops, samples->points[samples->lines[l].end - 1],
                  samples->priorities[l]);
    }
    double *levels = PK_NEW(arena, double, samples->junction_count);
    for (size_t j = 0; j < samples->junction_count; j++)
        levels[j] = isinf(tops[j].places[2]) ? INFINITY : tops[j].places[2];
    return levels;
}

void pk_samples_heed_priorities(pk_arena *arena, pk_samples *samples) {
    if (!samples->junction_count)
        return;
    pk_precedence order = {junction_levels(arena, samples), PK_NEW(arena, float, samples->count)};
    for (size_t i = 0; i < samples->count; i++)
        order.levels[i] = -INFINITY;
    double reach = PK_JUNCTION_EXEMPT_EPSILONS * samples->epsilon;
    for (size_t j = 0; j < samples->junction_count; j++) {
        PK_GRID_EACH (slot, &samples->grid, pk_box_around(samples->junctions[j], reach)) {
            float *level = &order.levels[samples->grid.items[slot]];
            if (pk_distance_squared(samples->by_cell[slot], samples->junctions[j]) <= reach * reach)
                *level = (float)pk_max(*level, order.junction_levels[j]);
        }
    }
    samples->precedence = PK_COPY(arena, pk_precedence, &order, 1);
}
