#include "measures/shape/retention.h"

/* The tolerance within which a vertex is unchanged, since text formats round coordinates. */
static const double SAME_VERTEX_STEPS = 1e-4;

pk_retention pk_measure_retention(pk_arena *arena, pk_line source, pk_line result, double reach) {
    pk_arena_mark mark = pk_arena_here(arena);
    double cell_size = pk_max(pk_mean_step(result), pk_mean_step(source));
    pk_edge_index edges = pk_edge_index_build_far(arena, &result, 1, cell_size > 0 ? cell_size : 1);
    pk_retention total = {0};
    pk_critical_list points = pk_find_critical_points(arena, source, 0);
    double rounding = SAME_VERTEX_STEPS * pk_mean_step(source);
    pk_nearest nearest = {0};
    for (size_t i = 0; i < points.count; i++) {
        pk_point place = source.points[points.items[i].vertex];
        pk_critical_group group = points.items[i].group;
        nearest = pk_edge_index_nearest(&edges, place, nearest.edge);
        total.found[group]++;
        if (!nearest.edge)
            continue;
        total.nearby[group] += nearest.distance <= pk_max(reach, rounding);
        total.as_vertex[group] += pk_distance(place, nearest.edge->from) <= rounding ||
                                  pk_distance(place, nearest.edge->to) <= rounding;
    }
    pk_arena_rewind(arena, mark);
    return total;
}

static double share_of(const size_t *kept, const size_t *found) {
    size_t all = found[PK_GROUP_A] + found[PK_GROUP_B] + found[PK_GROUP_C];
    return all ? (double)(kept[PK_GROUP_A] + kept[PK_GROUP_B] + kept[PK_GROUP_C]) / (double)all
               : NAN;
}

double pk_retained_as_vertex(const pk_retention *retention) {
    return share_of(retention->as_vertex, retention->found);
}

double pk_retained_nearby(const pk_retention *retention) {
    return share_of(retention->nearby, retention->found);
}
