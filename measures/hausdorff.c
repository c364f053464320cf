#include "measures/hausdorff.h"

#include "measures/alignment.h"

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

double pk_edge_hausdorff(pk_arena *arena, pk_line a, pk_line b) {
    return worse_way(pk_tree_of_edges(arena, a), pk_tree_of_edges(arena, b)).greatest;
}
