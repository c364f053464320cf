#include "measures/shape/retention.h"

/* A vertex is still the same after its coordinates have been through a text format. */
static const double SAME_VERTEX_STEPS = 1e-4;
enum { BISECTIONS = 40 };

void pk_retention_add(pk_arena *arena, pk_retention *total, pk_line source,
                      const pk_edge_index *result, double reach) {
    pk_arena_mark mark = pk_arena_here(arena);
    pk_critical_list points = pk_find_critical_points(arena, source, (pk_critical_options){0});
    double rounding = SAME_VERTEX_STEPS * pk_mean_step(source);
    pk_nearest nearest = {0};
    for (size_t i = 0; i < points.count; i++) {
        pk_point place = source.points[points.items[i].vertex];
        pk_critical_group group = points.items[i].group;
        nearest = pk_edge_index_nearest(result, place, nearest.edge);
        total->found[group]++;
        if (!nearest.edge)
            continue;
        total->nearby[group] += nearest.distance <= pk_max(reach, rounding);
        total->as_vertex[group] += pk_distance(place, nearest.edge->from) <= rounding ||
                                   pk_distance(place, nearest.edge->to) <= rounding;
    }
    pk_arena_rewind(arena, mark);
}

pk_retention pk_measure_retention(pk_arena *arena, pk_line source, pk_line result, double reach) {
    pk_arena_mark mark = pk_arena_here(arena);
    double cell_size = pk_max(pk_mean_step(result), pk_mean_step(source));
    pk_edge_index edges = pk_edge_index_build_far(arena, &result, 1, cell_size > 0 ? cell_size : 1);
    pk_retention retention = {0};
    pk_retention_add(arena, &retention, source, &edges, reach);
    pk_arena_rewind(arena, mark);
    return retention;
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

size_t pk_vertex_budget(size_t source_vertices, double source_denominator, double denominator) {
    return (size_t)round((double)source_vertices * source_denominator / denominator);
}

double pk_tolerance_for_budget(size_t (*kept_at)(void *context, double tolerance), void *context,
                               size_t budget, double most) {
    double low = 0;
    double high = most;
    double best = most;
    size_t least_miss = SIZE_MAX;
    for (int i = 0; i < BISECTIONS && least_miss; i++) {
        double tolerance = (low + high) / 2;
        size_t kept = kept_at(context, tolerance);
        size_t miss = kept > budget ? kept - budget : budget - kept;
        if (miss < least_miss) {
            least_miss = miss;
            best = tolerance;
        }
        *(kept > budget ? &low : &high) = tolerance;
    }
    return best;
}
