#include "measures/validity.h"

#include <stdio.h>

#include "geometry/geos_bridge.h"

enum { REASON_BYTES = 128, LEAST_RING_POINTS = 4 };

typedef struct inspection {
    pk_arena *arena;
    const pk_feature *features;
    size_t feature_count;
    pk_invalidities found;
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

static void inspect_feature(pk_geos *geos, inspection *self, uint32_t index, pk_point place) {
    const GEOSGeometry *polygons = pk_geos_of_polygons(geos, &self->features[index]);
    char *reason = NULL;
    GEOSGeometry *location = NULL;
    if (polygons && GEOSisValidDetail_r(geos->handle, polygons, 0, &reason, &location) == 1)
        return;
    char text[REASON_BYTES];
    (void)snprintf(text, sizeof text, "%s", reason ? reason : "Ring is open or has too few points");
    GEOSFree_r(geos->handle, reason);
    if (pk_geos_keep(geos, location)) {
        GEOSGeomGetX_r(geos->handle, location, &place.x);
        GEOSGeomGetY_r(geos->handle, location, &place.y);
    }
    pk_invalidity fault = {index, place, pk_arena_printf(self->arena, "%s", text)};
    PK_PUSH(self->arena, self->found, fault);
}

static void inspect(pk_geos *geos, void *context) {
    inspection *self = context;
    for (uint32_t f = 0; f < self->feature_count; f++) {
        const pk_point *place = suspect_place(&self->features[f]);
        if (place)
            inspect_feature(geos, self, f, *place);
        pk_geos_clear(geos);
    }
}

pk_invalidities pk_find_invalid(pk_arena *arena, const pk_dataset *dataset) {
    inspection self = {arena, dataset->features, dataset->feature_count, {0}};
    pk_geos_run(arena, inspect, &self);
    return self.found;
}

bool pk_feature_is_invalid(pk_arena *arena, const pk_feature *feature, pk_invalidity *fault) {
    inspection self = {arena, feature, 1, {0}};
    pk_geos_run(arena, inspect, &self);
    if (self.found.count)
        *fault = self.found.items[0];
    return self.found.count > 0;
}
