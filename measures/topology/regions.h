/* Ground that the polygons of one layer enclose but do not cover, or cover more than once. */
#pragma once

#include "measures/topology/faces.h"

typedef struct pk_region {
    double area, perimeter;
    pk_box box;
    size_t cover;         /* the number of features over it */
    uint32_t features[2]; /* two of those or, for a gap, of those round it; the second may be
                             UINT32_MAX */
    PK_LIST(pk_line) outline;
    PK_LIST(uint32_t) arcs; /* of that outline */
} pk_region;

/* Narrower on average than half the disc. */
static inline bool pk_is_sliver(const pk_region *region, double epsilon) {
    return 4 * region->area < epsilon * region->perimeter;
}

typedef PK_LIST(pk_region) pk_regions;

typedef struct pk_region_sample {
    pk_point place;
    double weight;
} pk_region_sample;

typedef PK_LIST(pk_region_sample) pk_region_samples;

/* The layer's gaps or else its overlaps. Other layers' lines do not divide them. */
pk_regions pk_find_regions(pk_arena *arena, const pk_faces *faces, uint32_t layer, bool overlaps);
/* Points inside, weighted by the ground that each stands for; `place` gets one well inside. */
pk_region_samples pk_sample_region(pk_arena *arena, const pk_region *region, pk_point *place);
/* A place well inside a shell, and in none of its holes. */
pk_point pk_middle_of_part(pk_arena *scratch, const pk_feature *part);
pk_point pk_middle_of_ring(pk_arena *scratch, pk_line ring);
