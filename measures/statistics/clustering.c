#include "measures/statistics/clustering.h"

#include <string.h>

pk_partition pk_partition_start(pk_arena *arena, const pk_point *points, size_t count) {
    pk_partition p = {points,
                      count,
                      PK_NEW(arena, size_t, count),
                      PK_NEW(arena, size_t, count),
                      PK_COPY(arena, pk_point, points, count),
                      count,
                      PK_NEW(arena, double, count)};
    for (size_t i = 0; i < count; i++) {
        p.labels[i] = i;
        p.sizes[i] = 1;
    }
    return p;
}

/* Ward's cost is left squared, which orders alike. */
static void ward_costs(const pk_partition *p, size_t own) {
    for (size_t other = own + 1; other < p->count; other++) {
        double a = (double)p->sizes[own], b = (double)p->sizes[other];
        p->work[other] =
            2 * a * b / (a + b) * pk_distance_squared(p->centroids[own], p->centroids[other]);
    }
}

/* Fills `work` with the cost of joining `own` to each cluster of a higher label. */
static void find_costs(const pk_partition *p, size_t own, pk_linkage linkage) {
    if (linkage == PK_LINKAGE_WARD) {
        ward_costs(p, own);
        return;
    }
    for (size_t i = own; i < p->count; i++)
        p->work[i] = linkage == PK_LINKAGE_SINGLE ? INFINITY : 0;
    for (size_t i = own; i < p->count; i++)
        for (size_t k = own + 1; k < p->count && p->labels[i] == own; k++) {
            double *cost = &p->work[p->labels[k]];
            double distance = pk_distance(p->points[i], p->points[k]);
            if (linkage == PK_LINKAGE_AVERAGE)
                *cost += distance / (double)(p->sizes[own] * p->sizes[p->labels[k]]);
            else
                *cost = (linkage == PK_LINKAGE_SINGLE ? pk_min : pk_max)(*cost, distance);
        }
}

void pk_partition_merge(pk_partition *partition, pk_linkage linkage) {
    pk_partition *p = partition;
    size_t first = 0, second = 0;
    double least = INFINITY;
    memset(p->work, 0, p->count * sizeof *p->work);
    for (size_t own = 0; own < p->count; own++) {
        if (!p->sizes[own])
            continue;
        find_costs(p, own, linkage);
        for (size_t other = own + 1; other < p->count; other++)
            if (p->sizes[other] && (!second || p->work[other] < least)) {
                least = p->work[other];
                first = own;
                second = other;
            }
    }
    for (size_t i = second; i < p->count; i++)
        p->labels[i] = p->labels[i] == second ? first : p->labels[i];
    p->sizes[first] += p->sizes[second];
    p->centroids[first] = pk_lerp(p->centroids[first], p->centroids[second],
                                  (double)p->sizes[second] / (double)p->sizes[first]);
    p->sizes[second] = 0;
    p->cluster_count--;
}

double pk_silhouette(const pk_partition *partition, size_t point) {
    const pk_partition *p = partition;
    size_t own = p->labels[point];
    if (p->sizes[own] < 2 || p->cluster_count < 2)
        return 0;
    memset(p->work, 0, p->count * sizeof *p->work);
    for (size_t i = 0; i < p->count; i++)
        p->work[p->labels[i]] += pk_distance(p->points[point], p->points[i]);
    double within = p->work[own] / (double)(p->sizes[own] - 1);
    double next = INFINITY;
    for (size_t other = 0; other < p->count; other++)
        if (other != own && p->sizes[other])
            next = pk_min(next, p->work[other] / (double)p->sizes[other]);
    return pk_max(within, next) > 0 ? (next - within) / pk_max(within, next) : 0;
}
