#include "measures/statistics/candidates.h"

#include "measures/statistics/clustering.h"

enum { FEWEST_TO_CLUSTER = 4 };
static const double TOLERATED_SHARES[PK_FILTER_LEVELS] = {0, 0, 0.10, 0.15};
/* Silhouettes that differ by less than this are equal but for rounding. */
static const double TIE = 1e-12;

typedef PK_LIST(pk_candidate *) survivor_list;

typedef struct verdict {
    size_t cluster_count; /* 0 if the partition is of no use */
    bool has_singleton;
    double mean;
} verdict;

static bool passes(const pk_candidate *c, int level) {
    return !c->flaw && (level > 0 || c->close_vertices == 0) &&
           c->bottlenecks <= TOLERATED_SHARES[level] && c->sharp_corners <= TOLERATED_SHARES[level];
}

static pk_point likeness(const pk_candidate *c) {
    return (pk_point){c->modified_hausdorff, c->turning_difference};
}

static double share_of(double value, double low, double high) {
    return high > low ? (value - low) / (high - low) : 0;
}

/* The axes span the whole sweep and the source: only that gives the published silhouettes. */
static pk_point *described(pk_arena *arena, const pk_candidate *all, size_t count,
                           survivor_list survivors) {
    pk_box range = {0, 0, 0, 0};
    for (size_t i = 0; i < count; i++)
        if (isfinite(all[i].modified_hausdorff + all[i].turning_difference))
            range = pk_box_with(range, likeness(&all[i]));
    pk_point *points = PK_NEW(arena, pk_point, survivors.count);
    for (size_t i = 0; i < survivors.count; i++) {
        pk_point p = likeness(survivors.items[i]);
        points[i] = (pk_point){share_of(p.x, range.west, range.east),
                               share_of(p.y, range.south, range.north)};
    }
    return points;
}

static verdict judged(const pk_partition *partition) {
    verdict v = {partition->cluster_count, false, 0};
    for (size_t i = 0; i < partition->count; i++) {
        double silhouette = pk_silhouette(partition, i);
        if (silhouette < -TIE)
            return (verdict){0};
        v.has_singleton |= partition->sizes[i] == 1;
        v.mean += silhouette / (double)partition->count;
    }
    return v;
}

static bool beats(verdict v, verdict best) {
    if (!v.cluster_count || !best.cluster_count)
        return v.cluster_count > 0;
    if (v.has_singleton != best.has_singleton)
        return best.has_singleton;
    return fabs(v.mean - best.mean) > TIE ? v.mean > best.mean
                                          : v.cluster_count < best.cluster_count;
}

static void adopt(const pk_partition *partition, survivor_list survivors) {
    for (size_t i = 0; i < survivors.count; i++) {
        survivors.items[i]->silhouette = pk_silhouette(partition, i);
        survivors.items[i]->represents = false;
    }
    for (size_t label = 0; label < survivors.count; label++) {
        pk_candidate *typical = survivors.items[label];
        for (size_t i = label; i < survivors.count; i++)
            if (partition->labels[i] == label &&
                survivors.items[i]->silhouette > typical->silhouette - TIE)
                typical = survivors.items[i];
        typical->represents |= partition->sizes[label] > 0;
    }
}

static void find_representatives(pk_arena *arena, const pk_point *points, survivor_list survivors) {
    bool coincide = true;
    for (size_t i = 1; i < survivors.count; i++)
        coincide &= pk_same(points[i], points[0]);
    verdict best = {0};
    for (pk_linkage linkage = 0; linkage < PK_LINKAGE_COUNT && !coincide; linkage++) {
        pk_partition partition = pk_partition_start(arena, points, survivors.count);
        while (partition.cluster_count > 2) {
            pk_partition_merge(&partition, linkage);
            verdict v = judged(&partition);
            if (beats(v, best)) {
                best = v;
                adopt(&partition, survivors);
            }
        }
    }
}

pk_ranking pk_rank_candidates(pk_arena *arena, pk_candidate *candidates, size_t count) {
    pk_ranking ranking = {.order = PK_NEW(arena, size_t, count)};
    pk_arena_mark mark = pk_arena_here(arena);
    survivor_list survivors = {0};
    for (; ranking.level < PK_FILTER_LEVELS; ranking.level++) {
        for (pk_candidate *c = candidates; c < candidates + count; c++) {
            c->survives = passes(c, ranking.level);
            c->represents = false;
            c->silhouette = NAN;
            if (c->survives)
                PK_PUSH(arena, survivors, c);
        }
        if (survivors.count)
            break;
    }
    if (survivors.count >= FEWEST_TO_CLUSTER)
        find_representatives(arena, described(arena, candidates, count, survivors), survivors);
    pk_arena_rewind(arena, mark);
    for (int represents = 1; represents >= 0; represents--)
        for (size_t i = count; i--;)
            if (candidates[i].survives && candidates[i].represents == (represents == 1))
                ranking.order[ranking.count++] = i;
    return ranking;
}
