#include "measures/topology/validity.h"

#include <stdio.h>

#include "geometry/geos/bridge.h"

enum { REASON_BYTES = 128, LEAST_RING_POINTS = 4 };

typedef struct inspection {
    pk_arena *arena;
    const pk_feature *feature;
    pk_invalidity found;
} inspection;

/* A point of the first ring that GEOS would refuse to build, or else of the first ring.
 * NULL if the feature has no ring. */
static const pk_point *suspect_place(const pk_feature *feature) {
    const pk_point *place = NULL;
    for (size_t p = 0; p < feature->path_count; p++) {
        pk_line ring = feature->paths[p].line;
        if (feature->paths[p].role < PK_ROLE_SHELL || !ring.count)
            continue;
        if (ring.count < LEAST_RING_POINTS || !pk_same(ring.points[0], ring.points[ring.count - 1]))
            return ring.points;
        place = place ? place : ring.points;
    }
    return place;
}

static void inspect(pk_geos *geos, void *context) {
    inspection *self = context;
    const GEOSGeometry *polygons = pk_geos_of_polygons(geos, self->feature);
    char *reason = NULL;
    GEOSGeometry *location = NULL;
    if (polygons && GEOSisValidDetail_r(geos->handle, polygons, 0, &reason, &location) == 1)
        return;
    char text[REASON_BYTES];
    (void)snprintf(text, sizeof text, "%s", reason ? reason : "Ring is open or has too few points");
    GEOSFree_r(geos->handle, reason);
    if (pk_geos_keep(geos, location)) {
        GEOSGeomGetX_r(geos->handle, location, &self->found.place.x);
        GEOSGeomGetY_r(geos->handle, location, &self->found.place.y);
    }
    self->found.reason = pk_arena_printf(self->arena, "%s", text);
}

bool pk_feature_is_invalid(pk_arena *arena, const pk_feature *feature, pk_invalidity *fault) {
    const pk_point *place = suspect_place(feature);
    if (!place)
        return false;
    inspection self = {arena, feature, {*place, NULL}};
    pk_geos_run(arena, inspect, &self);
    if (self.found.reason)
        *fault = self.found;
    return self.found.reason != NULL;
}
