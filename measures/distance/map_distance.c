#include "measures/distance/map_distance.h"

#include "geometry/index/edge_index.h"

static const double CELLS_IN_CAP = 4;

typedef struct tally {
    double step, cap;
    double integral, length;
} tally;

static pk_line_list lines_of(pk_arena *arena, const pk_dataset *map, uint32_t layer) {
    pk_line_list lines = {0};
    for (size_t f = 0; f < map->feature_count; f++)
        for (size_t p = 0; map->features[f].layer == layer && p < map->features[f].path_count; p++)
            PK_PUSH(arena, lines, pk_line_with_an_edge(arena, map->features[f].paths[p].line));
    return lines;
}

static double distance_within(const pk_edge_index *index, pk_point place, double reach) {
    double least = reach * reach;
    if (!index->edge_count)
        return reach;
    PK_GRID_EACH (slot, &index->grid, pk_box_around(place, reach)) {
        const pk_edge *edge = &index->edges[index->grid.items[slot]];
        least = pk_min(least, pk_edge_distance_squared(place, edge->from, edge->to));
    }
    return sqrt(least);
}

/* Each search is bounded by the last distance plus a step, which keeps it small. */
static void add_line(tally *sum, pk_line line, const pk_edge_index *others) {
    double distance = sum->cap;
    for (size_t i = 1; i < line.count; i++) {
        double length = pk_distance(line.points[i - 1], line.points[i]);
        size_t parts = (size_t)(length / sum->step) + 1;
        double weight = length > 0 ? length / (double)parts : sum->cap;
        for (size_t k = 0; k < parts; k++) {
            pk_point place =
                pk_lerp(line.points[i - 1], line.points[i], ((double)k + 0.5) / (double)parts);
            distance = distance_within(others, place, pk_min(sum->cap, distance + sum->step));
            sum->integral += weight * distance;
            sum->length += weight;
        }
    }
}

static void add_one_way(pk_arena *arena, tally *sum, pk_line_list from, pk_line_list to) {
    pk_edge_index index = {0};
    if (to.count)
        index = pk_edge_index_build(arena, to.items, to.count, sum->cap / CELLS_IN_CAP);
    for (size_t i = 0; i < from.count; i++)
        add_line(sum, from.items[i], &index);
}

double pk_map_distance(pk_arena *arena, const pk_dataset *one, const pk_dataset *other,
                       const bool *compared, double step, double cap) {
    tally sum = {.step = step, .cap = cap};
    for (uint32_t layer = 0; layer < one->layer_count; layer++) {
        if (!compared[layer])
            continue;
        PK_SCRATCH_SCOPE(arena);
        pk_line_list a = lines_of(arena, one, layer), b = lines_of(arena, other, layer);
        add_one_way(arena, &sum, a, b);
        add_one_way(arena, &sum, b, a);
    }
    return sum.length > 0 ? sum.integral / sum.length : NAN;
}
