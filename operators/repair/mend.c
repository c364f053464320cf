#include "operators/repair/mend.h"

#include "geometry/geos/bridge.h"

typedef struct mending {
    pk_arena *arena;
    pk_feature *feature;
    bool done;
} mending;

/* Shells are united and holes taken from them. By the even-odd rule, GEOS's default, ground that
 * two parts claim would belong to neither. */
static const GEOSGeometry *made_valid(pk_geos *geos, const GEOSGeometry *polygons) {
    GEOSMakeValidParams *manner = polygons ? GEOSMakeValidParams_create_r(geos->handle) : NULL;
    if (!manner)
        return NULL;
    GEOSMakeValidParams_setMethod_r(geos->handle, manner, GEOS_MAKE_VALID_STRUCTURE);
    GEOSMakeValidParams_setKeepCollapsed_r(geos->handle, manner, false);
    GEOSGeometry *valid = GEOSMakeValidWithParams_r(geos->handle, polygons, manner);
    GEOSMakeValidParams_destroy_r(geos->handle, manner);
    return pk_geos_keep(geos, valid);
}

static void mend(pk_geos *geos, void *context) {
    mending *self = context;
    pk_feature *feature = self->feature;
    const GEOSGeometry *valid = made_valid(geos, pk_geos_of_polygons(geos, feature));
    if (!valid)
        return;
    pk_path_list paths = {0};
    for (size_t p = 0; p < feature->path_count; p++)
        if (feature->paths[p].role < PK_ROLE_SHELL)
            PK_PUSH(&geos->scratch, paths, feature->paths[p]);
    pk_geos_to_paths(geos, self->arena, valid, &paths);
    feature->paths = paths.count ? PK_COPY(self->arena, pk_path, paths.items, paths.count) : NULL;
    feature->path_count = paths.count;
    self->done = true;
}

bool pk_mend_feature(pk_arena *arena, pk_feature *feature, pk_invalidity *fault) {
    if (!pk_rings_are_tangled(arena, feature) || !pk_feature_is_invalid(arena, feature, fault))
        return false;
    mending self = {arena, feature, false};
    pk_geos_run(arena, mend, &self);
    return self.done;
}
