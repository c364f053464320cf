#include "measures/legibility/precedence.h"

/* The cloud has nudged the ends of its lines off the junctions. */
static const double END_EPSILONS = 1e-4;

typedef struct podium {
    double places[3]; /* the highest priorities that end at a junction, falling */
} podium;

static void enter_end(const pk_cloud *cloud, podium *podiums, pk_point end, double priority) {
    double reach = END_EPSILONS * cloud->epsilon;
    PK_GRID_EACH (slot, &cloud->junction_grid, pk_box_around(end, reach)) {
        uint32_t j = cloud->junction_grid.items[slot];
        double rising = pk_distance(cloud->junctions[j], end) <= reach ? priority : -INFINITY;
        for (size_t k = 0; k < PK_COUNT(podiums[j].places); k++) {
            double lower = pk_min(rising, podiums[j].places[k]);
            podiums[j].places[k] = pk_max(rising, podiums[j].places[k]);
            rising = lower;
        }
    }
}

/* A junction whose lines are not all in the cloud excuses any. */
static double *junction_levels(pk_arena *arena, const pk_cloud *cloud, const int *priorities) {
    podium *podiums = PK_NEW(arena, podium, cloud->junction_count);
    for (size_t j = 0; j < cloud->junction_count; j++)
        podiums[j] = (podium){{-INFINITY, -INFINITY, -INFINITY}};
    for (size_t l = 0; l < cloud->line_count; l++) {
        enter_end(cloud, podiums, cloud->points[cloud->lines[l].first], priorities[l]);
        enter_end(cloud, podiums, cloud->points[cloud->lines[l].end - 1], priorities[l]);
    }
    double *levels = PK_NEW(arena, double, cloud->junction_count);
    for (size_t j = 0; j < cloud->junction_count; j++)
        levels[j] = isinf(podiums[j].places[2]) ? INFINITY : podiums[j].places[2];
    return levels;
}

void pk_cloud_heed_priorities(pk_arena *arena, pk_cloud *cloud, const int *priorities) {
    bool differ = false;
    for (size_t l = 1; l < cloud->line_count; l++)
        differ |= priorities[l] != priorities[0];
    if (!differ || !cloud->junction_count)
        return;
    pk_precedence order = {priorities, junction_levels(arena, cloud, priorities),
                           PK_NEW(arena, float, cloud->count)};
    for (size_t i = 0; i < cloud->count; i++)
        order.levels[i] = -INFINITY;
    double reach = PK_JUNCTION_EXEMPT_EPSILONS * cloud->epsilon;
    for (size_t j = 0; j < cloud->junction_count; j++) {
        PK_GRID_EACH (slot, &cloud->grid, pk_box_around(cloud->junctions[j], reach)) {
            float *level = &order.levels[cloud->grid.items[slot]];
            if (pk_distance_squared(cloud->by_cell[slot], cloud->junctions[j]) <= reach * reach)
                *level = (float)pk_max(*level, order.junction_levels[j]);
        }
    }
    cloud->precedence = PK_COPY(arena, pk_precedence, &order, 1);
}
