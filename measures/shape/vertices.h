#pragma once

#include "geometry/dataset.h"

/* The number of vertices in each layer. */
static inline size_t *pk_vertices_by_layer(pk_arena *arena, const pk_dataset *dataset) {
    size_t *counts = PK_ZEROED(arena, size_t, dataset->layer_count);
    for (const pk_feature *own = dataset->features;
         own < dataset->features + dataset->feature_count; own++)
        counts[own->layer] += pk_count_vertices(own->paths, own->path_count);
    return counts;
}
