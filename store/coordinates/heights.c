#include "store/coordinates/heights.h"

#include <ogr_srs_api.h>
#include <stdio.h>

#include "store/coordinates/operation.h"
#include "store/coordinates/system.h"

enum { NAME_BYTES = 256 };

static bool has_heights(const pk_source_layer *layer) {
    for (size_t k = 0; k < layer->records.count; k++)
        if (layer->records.items[k].shape.z)
            return true;
    return false;
}

static bool names_heights(void *system) {
    return system && OSRGetAxesCount(system) > 2;
}

/* Of two systems that name them. Heights above an ellipsoid belong to its datum. */
static bool have_same_heights(void *one, void *other) {
    OGRSpatialReferenceH first = pk_vertical_system(one), second = pk_vertical_system(other);
    bool same = first && second ? OSRIsSame(first, second)
                                : !first && !second && !pk_datums_differ(one, other);
    OSRDestroySpatialReference(first);
    OSRDestroySpatialReference(second);
    return same;
}

static double epoch_of(const pk_source_layer *layer) {
    return layer->system ? OSRGetCoordinateEpoch(layer->system) : 0;
}

pk_status pk_check_heights(const pk_source_layer *layer, void *system, pk_monitor *monitor,
                           pk_error *error) {
    double epoch = OSRGetCoordinateEpoch(system);
    if (epoch > 0 && epoch_of(layer) > 0 && epoch != epoch_of(layer))
        return pk_fail(error, PK_BAD_USAGE,
                       "%s: layer '%s' is of another epoch than --output-crs, and is not moved "
                       "between them; give the system without an epoch",
                       layer->input, layer->name);
    if (!has_heights(layer))
        return PK_OK;
    bool has_own = names_heights(layer->system);
    if (has_own && names_heights(system) && !have_same_heights(layer->system, system))
        return pk_fail(error, PK_BAD_USAGE,
                       "%s: layer '%s' has the heights of %s, which are not converted to those of "
                       "%s; give --output-crs a horizontal system",
                       layer->input, layer->name, pk_system_name(layer->system),
                       pk_system_name(system));
    if (!has_own && names_heights(system))
        pk_warn(monitor,
                "%s: layer '%s' has no vertical system; its heights are taken for those of %s",
                layer->input, layer->name, pk_system_name(system));
    if (has_own && !names_heights(system) && !OSRIsCompound(layer->system))
        pk_warn(monitor,
                "%s: layer '%s' keeps its heights above the ellipsoid of %s, which %s does not say",
                layer->input, layer->name, pk_system_name(layer->system), pk_system_name(system));
    return PK_OK;
}

void *pk_with_heights_of(void *system, const pk_source_layer *layer) {
    OGRSpatialReferenceH vertical =
        names_heights(system) ? NULL : pk_vertical_system(layer->system);
    OGRSpatialReferenceH whole = OSRClone(system);
    if (vertical) {
        char name[NAME_BYTES];
        (void)snprintf(name, sizeof name, "%s + %s", pk_system_name(system),
                       pk_system_name(vertical));
        OSRSetCompoundCS(whole, name, system, vertical);
        OSRRelease(vertical);
    }
    if (epoch_of(layer) > 0 && (OSRIsDynamic(system) || !pk_datums_differ(system, layer->system)))
        OSRSetCoordinateEpoch(whole, epoch_of(layer));
    return whole;
}

void pk_warn_of_mixed_systems(const pk_source_layer *layer, const pk_source_layer *giver,
                              pk_monitor *monitor) {
    if (names_heights(giver->system) && has_heights(giver) &&
        !(names_heights(layer->system) && have_same_heights(layer->system, giver->system)))
        pk_warn(monitor, "layer '%s' gets heights from '%s', in %s; they are not converted",
                layer->name, giver->name, pk_system_name(giver->system));
    if (epoch_of(giver) > 0 && epoch_of(giver) != epoch_of(layer))
        pk_warn(monitor, "layer '%s' gets features of another epoch from '%s'; they are not moved",
                layer->name, giver->name);
}
