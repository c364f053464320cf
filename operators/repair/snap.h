/* Gives each sliver to a face beside it, and draws the polygons again round their new ground.
 * No vertex moves: of two outlines that almost match, one is dropped for the other. */
#pragma once

#include "geometry/geos/bridge.h"
#include "measures/topology/slivers.h"

typedef struct pk_snapped {
    uint32_t feature;
    pk_path_list paths;
    size_t slivers[PK_SLIVER_KIND_COUNT]; /* each is counted for one of the features it changes */
    double widest;                        /* of the slivers that it gains or loses */
} pk_snapped;

typedef PK_LIST(pk_snapped) pk_snapped_list;

/* The features that change, in their order. Where there is a choice the outline of the higher
 * priority stays, or else that of the earlier feature. No point or line's end loses the outline
 * or the polygon that it lies on. Slivers that meet a `held` box stay. All is in `arena`. */
pk_snapped_list pk_snap_polygons(pk_arena *arena, pk_arena *scratch, const pk_dataset *map,
                                 pk_sliver_limits limits, const double *priorities,
                                 pk_box_list held);
