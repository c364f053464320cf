#include "support/ordinates.h"

#include <gdal.h>
#include <ogr_srs_api.h>

static void close_dataset(void *dataset) {
    GDALClose(dataset);
}

static OGRLayerH open_layer(const char *path, const char *name) {
    GDALAllRegister();
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL);
    require(dataset, "cannot open %s", path);
    OGRLayerH layer = GDALDatasetGetLayerByName(defer(dataset, close_dataset), name);
    require(layer, "%s has no layer %s", path, name);
    return layer;
}

// NOLINTNEXTLINE(misc-no-recursion)
static void add_vertices(OGRGeometryH geometry, vertex_list *list) {
    int parts = OGR_G_GetGeometryCount(geometry);
    for (int i = 0; i < parts; i++)
        add_vertices(OGR_G_GetGeometryRef(geometry, i), list);
    size_t part = list->count ? list->items[list->count - 1].part + 1 : 0;
    for (int i = 0; !parts && i < OGR_G_GetPointCount(geometry); i++) {
        vertex *own = &list->items[list->count++];
        OGR_G_GetPointZM(geometry, i, &own->x, &own->y, &own->z, &own->m);
        own->part = part;
    }
}

vertex_list read_vertices(const char *path, const char *layer, size_t id) {
    OGRFeatureH feature = OGR_L_GetFeature(open_layer(path, layer), (GIntBig)id);
    require(feature, "%s: %s has no feature %zu", path, layer, id);
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    size_t most = (size_t)OGR_G_WkbSize(geometry) / (2 * sizeof(double));
    vertex_list list = {scratch(most, sizeof(vertex)), 0};
    add_vertices(geometry, &list);
    OGR_F_Destroy(feature);
    return list;
}

const char *system_name_of(const char *path, const char *layer) {
    OGRSpatialReferenceH system = OGR_L_GetSpatialRef(open_layer(path, layer));
    double epoch = OSRGetCoordinateEpoch(system);
    return epoch > 0 ? text_of("%s @ %g", OSRGetName(system), epoch)
                     : text_of("%s", OSRGetName(system));
}
