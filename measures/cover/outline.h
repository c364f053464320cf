/* The planar graph of one layer, and the ground that it covers. */
#pragma once

#include "measures/topology/regions.h"

/* Of the layer's polygons alone. All lives in `arena`; `scratch` is rewound. */
pk_faces pk_faces_of_layer(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset,
                           uint32_t layer);

/* The rings round all that is covered. Gaps that are slivers at `epsilon` are closed. */
pk_path_list pk_outline_of(pk_arena *arena, const pk_faces *faces, uint32_t layer, double epsilon);
