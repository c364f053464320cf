#include "measures/features.h"

#include "geometry/index/box_tree.h"
#include "measures/shape/alignment.h"

typedef struct claim {
    size_t path;
    double unlikeness;
} claim;

typedef struct pool {
    pk_measure_pooling pooling;
    size_t count;
    double total, weighted, weight;
    bool spoilt;
} pool;

static claim likelier(claim best, const pk_box *boxes, size_t path, pk_box box) {
    pk_box other = boxes[path];
    double unlikeness = fabs(box.west - other.west) + fabs(box.east - other.east) +
                        fabs(box.south - other.south) + fabs(box.north - other.north);
    return unlikeness < best.unlikeness ? (claim){path, unlikeness} : best;
}

/* The candidates are the paths nearby and, if no part has come or gone, the one at its index. */
static claim find_source(const pk_pairing *pairing, const pk_box_tree *tree, const pk_box *boxes,
                         size_t index) {
    const pk_path *sources = pairing->source->paths;
    pk_path path = pairing->result->paths[index];
    pk_box box = pk_line_box(path.line);
    claim best = {PK_NO_PARTNER, INFINITY};
    if (pairing->source->path_count == pairing->result->path_count &&
        sources[index].role == path.role)
        best = likelier(best, boxes, index, box);
    pk_box nearby = pk_box_grown(box, pk_max(box.east - box.west, box.north - box.south));
    PK_TREE_EACH (search, tree, nearby)
        if (sources[search.item].role == path.role)
            best = likelier(best, boxes, search.item, box);
    return best;
}

pk_pairing pk_pair_paths(pk_arena *arena, const pk_feature *source, const pk_feature *result) {
    size_t count = source->path_count;
    pk_pairing pairing = {source, result, PK_NEW(arena, size_t, count), count, result->path_count};
    pk_box *boxes = PK_NEW(arena, pk_box, count);
    double *unlikeness = PK_NEW(arena, double, count);
    for (size_t i = 0; i < count; i++) {
        boxes[i] = pk_line_box(source->paths[i].line);
        pairing.partners[i] = PK_NO_PARTNER;
        unlikeness[i] = INFINITY;
    }
    pk_box_tree tree = pk_box_tree_build(arena, boxes, count);
    for (size_t i = 0; i < result->path_count; i++) {
        claim best = find_source(&pairing, &tree, boxes, i);
        if (best.path == PK_NO_PARTNER || best.unlikeness >= unlikeness[best.path])
            continue;
        if (pairing.partners[best.path] == PK_NO_PARTNER) {
            pairing.lost--;
            pairing.added--;
        }
        pairing.partners[best.path] = i;
        unlikeness[best.path] = best.unlikeness;
    }
    return pairing;
}

static double weight_of(pk_measure_pooling pooling, pk_line source, pk_line result) {
    if (pooling == PK_POOL_MEAN_BY_EDGES)
        return (double)pk_edge_count(result);
    return pk_line_length(pooling == PK_POOL_MEAN_BY_LENGTH ? result : source);
}

static void add_value(pool *p, double value, pk_path source, pk_path result) {
    if (isnan(value)) {
        /* The unknown value might have been the greatest. */
        p->spoilt |= p->pooling == PK_POOL_GREATEST;
        return;
    }
    if (p->pooling == PK_POOL_SUM_LESS_HOLES && result.role == PK_ROLE_HOLE)
        value = -value;
    double weight = weight_of(p->pooling, source.line, result.line);
    p->total = p->pooling == PK_POOL_GREATEST ? pk_max(p->total, value) : p->total + value;
    p->weighted += weight * value;
    p->weight += weight;
    p->count++;
}

static double pooled(const pool *p) {
    if (!p->count || p->spoilt)
        return NAN;
    if (p->count == 1 || p->pooling == PK_POOL_SUM || p->pooling == PK_POOL_SUM_LESS_HOLES ||
        p->pooling == PK_POOL_GREATEST)
        return p->total;
    return p->weight > 0 ? p->weighted / p->weight : p->total / (double)p->count;
}

pk_line pk_feature_vertices(pk_arena *arena, const pk_feature *feature) {
    pk_point_list all = {0};
    for (size_t i = 0; i < feature->path_count; i++) {
        pk_line line = feature->paths[i].line;
        pk_points_append(arena, &all, line.points, pk_distinct_vertices(line));
    }
    return (pk_line){all.items, all.count, false};
}

double pk_measure_feature(const pk_measure *measure, pk_arena *arena, const pk_feature *feature,
                          const pk_measure_settings *settings) {
    if (measure->pooling == PK_POOL_VERTICES) {
        pk_line all = pk_feature_vertices(arena, feature);
        return pk_measure_take(measure, arena, all, all, settings);
    }
    pool p = {.pooling = measure->pooling};
    for (size_t i = 0; i < feature->path_count; i++) {
        pk_path path = feature->paths[i];
        add_value(&p, pk_measure_take(measure, arena, path.line, path.line, settings), path, path);
    }
    return pooled(&p);
}

double pk_measure_pairing(const pk_measure *measure, pk_arena *arena, const pk_pairing *pairing,
                          const pk_measure_settings *settings) {
    pool p = {.pooling = measure->pooling};
    for (size_t i = 0; i < pairing->source->path_count; i++) {
        if (pairing->partners[i] == PK_NO_PARTNER)
            continue;
        pk_path source = pairing->source->paths[i];
        pk_path result = pairing->result->paths[pairing->partners[i]];
        add_value(&p, pk_measure_take(measure, arena, source.line, result.line, settings), source,
                  result);
    }
    return pooled(&p);
}
