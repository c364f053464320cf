#include "measures/shape/retention.h"

#include "geometry/index/edge_index.h"

/* The tolerance within which a vertex is unchanged, since text formats round coordinates. */
static const double SAME_VERTEX_STEPS = 1e-4;

pk_retention pk_measure_retention(pk_arena *arena, pk_line source, pk_line result, double reach) {
    pk_arena_mark mark = pk_arena_here(arena);
    double cell_size = pk_max(pk_mean_step(result), pk_mean_step(source));
    pk_edge_index edges = pk_edge_index_build_far(arena, &result, 1, cell_size > 0 ? cell_size : 1);
    pk_critical_list points = pk_find_critical_points(arena, source, 0);
    double rounding = SAME_VERTEX_STEPS * pk_mean_step(source);
    pk_nearest nearest = {0};
    double as_vertex = 0, nearby = 0;
    for (size_t i = 0; i < points.count && edges.edge_count; i++) {
        pk_point place = source.points[points.items[i].vertex];
        nearest = pk_edge_index_nearest(&edges, place, nearest.edge);
        nearby += nearest.distance <= pk_max(reach, rounding);
        as_vertex += pk_distance(place, nearest.edge->from) <= rounding ||
                     pk_distance(place, nearest.edge->to) <= rounding;
    }
    pk_arena_rewind(arena, mark);
    double found = points.count ? (double)points.count : NAN;
    return (pk_retention){as_vertex / found, nearby / found};
}
