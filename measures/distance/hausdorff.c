#include "measures/distance/line_distances.h"

#include "measures/shape/alignment.h"

pk_offsets pk_vertex_offsets(pk_line line, const pk_line_tree *other) {
    pk_offsets found = {0};
    size_t count = pk_distinct_vertices(line);
    uint32_t nearest = 0;
    for (size_t i = 0; i < count; i++) {
        double distance = pk_line_tree_nearest(other, line.points[i], &nearest);
        found.greatest = pk_max(found.greatest, distance);
        found.sum += distance;
    }
    found.mean = found.sum / (double)count;
    return found;
}

static pk_offsets worse_way(pk_line_tree a, pk_line_tree b) {
    pk_offsets there = pk_vertex_offsets(a.line, &b);
    pk_offsets back = pk_vertex_offsets(b.line, &a);
    return (pk_offsets){.greatest = pk_max(there.greatest, back.greatest),
                        .mean = pk_max(there.mean, back.mean)};
}

double pk_hausdorff(pk_arena *arena, pk_line a, pk_line b) {
    return worse_way(pk_tree_of_vertices(arena, a), pk_tree_of_vertices(arena, b)).greatest;
}

double pk_modified_hausdorff(pk_arena *arena, pk_line a, pk_line b) {
    return worse_way(pk_tree_of_vertices(arena, a), pk_tree_of_vertices(arena, b)).mean;
}

/* Returns whether the run has a vertex nearer than `*squared`, which it then lowers. */
static bool approach_run(pk_line run, pk_point place, double *squared) {
    double before = *squared;
    for (size_t i = 0; i < run.count; i++)
        *squared = pk_min(*squared, pk_distance_squared(place, run.points[i]));
    return *squared < before;
}

static double sampled_mean(pk_arena *arena, pk_line line, pk_line other, size_t samples) {
    pk_box_tree tree = pk_tree_of_runs(arena, other);
    size_t count = pk_distinct_vertices(line), taken = count < samples ? count : samples;
    double sum = 0;
    uint32_t nearest = 0;
    for (size_t k = 0; k < taken; k++) {
        pk_point place = line.points[k * count / taken];
        double squared = INFINITY;
        approach_run(pk_line_run(other, nearest), place, &squared);
        PK_TREE_EACH (search, &tree, pk_box_around(place, sqrt(squared)))
            if (search.item != nearest &&
                approach_run(pk_line_run(other, search.item), place, &squared)) {
                nearest = search.item;
                search.box = pk_box_around(place, sqrt(squared));
            }
        sum += sqrt(squared);
    }
    return sum / (double)taken;
}

double pk_sampled_modified_hausdorff(pk_arena *arena, pk_line a, pk_line b, size_t samples) {
    return pk_max(sampled_mean(arena, a, b, samples), sampled_mean(arena, b, a, samples));
}

double pk_edge_hausdorff(pk_arena *arena, pk_line a, pk_line b) {
    return worse_way(pk_tree_of_edges(arena, a), pk_tree_of_edges(arena, b)).greatest;
}
