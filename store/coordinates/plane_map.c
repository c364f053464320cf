#include "store/coordinates/plane_map.h"

#include <ogr_srs_api.h>

#include "store/coordinates/destination.h"
#include "store/coordinates/system.h"
#include "store/gdal.h"

static const char TABLE[] = "perkal_map";

static bool add_row(pk_arena *arena, OGRLayerH layer, const char *name, const pk_feature *drawn,
                    OGRFeatureH row) {
    OGRGeometryH geometry = pk_shape_geometry(
        arena, (pk_stored_shape){.paths = drawn->paths, .path_count = drawn->path_count});
    OGR_F_SetFieldString(row, 0, name);
    OGR_F_SetFieldInteger64(row, 1, drawn->fid);
    return geometry && !OGR_F_SetGeometryDirectly(row, geometry) &&
           !OGR_F_SetFID(row, OGRNullFID) && !OGR_L_CreateFeature(layer, row);
}

bool pk_plane_map_write(pk_arena *arena, void *dataset, const pk_source *source,
                        const pk_dataset *map, void **feature) {
    if (!pk_leaves_plane(source) || source->omits_tables)
        return true;
    OGRLayerH layer = GDALDatasetCreateLayer(
        dataset, TABLE, source->system, wkbUnknown,
        (char *[]){"FID=id", "SPATIAL_INDEX=NO", "DESCRIPTION=The map in its plane", NULL});
    if (!layer || !pk_add_field(layer, "layer", OFTString, OFSTNone, 0) ||
        !pk_add_field(layer, "feature_id", OFTInteger64, OFSTNone, 0) || OGR_L_SyncToDisk(layer))
        return false;
    OGR_F_Destroy(*feature);
    *feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
    for (size_t f = 0; *feature && f < map->feature_count; f++) {
        const pk_feature *drawn = &map->features[f];
        if (drawn->path_count &&
            !add_row(arena, layer, source->layers.items[drawn->layer].name, drawn, *feature))
            return false;
    }
    CPLErrorReset(); /* a statement without rows returns NULL whether or not it fails */
    GDALDatasetExecuteSQL(
        dataset, "CREATE INDEX perkal_map_features ON perkal_map (layer, feature_id)", NULL, NULL);
    return *feature && CPLGetLastErrorType() < CE_Failure;
}

pk_query pk_plane_map_query(pk_database *database) {
    if (!pk_database_holds(database, TABLE))
        return (pk_query){database, NULL};
    return pk_query_begin(
        database, "SELECT feature_id, geom FROM perkal_map WHERE layer = ? AND feature_id = ?",
        PK_NO_VALUES);
}

static OGRSpatialReferenceH system_in(GDALDatasetH dataset, const char *name) {
    OGRLayerH layer = dataset && name ? GDALDatasetGetLayerByName(dataset, name) : NULL;
    return layer ? OGR_L_GetSpatialRef(layer) : NULL;
}

static pk_box area_of(GDALDatasetH dataset, void *home, void *plane) {
    OGREnvelope extent;
    if (!pk_datums_differ(home, plane) ||
        OGR_L_GetExtent(GDALDatasetGetLayerByName(dataset, TABLE), &extent, true) != OGRERR_NONE)
        return pk_box_empty();
    return pk_area_in_degrees(plane, (pk_box){.west = extent.MinX,
                                              .south = extent.MinY,
                                              .east = extent.MaxX,
                                              .north = extent.MaxY});
}

pk_status pk_locator_open(pk_locator *locator, pk_database *database, pk_arena *arena,
                          const char *path, pk_error *error) {
    *locator = (pk_locator){.units_per_plane_unit = 1};
    if (!pk_database_holds(database, TABLE))
        return PK_OK;
    const char *first = pk_database_text(
        database, arena, "SELECT name FROM perkal_layers ORDER BY id", PK_NO_VALUES);
    GDALDatasetH dataset =
        GDALOpenEx(path, GDAL_OF_VECTOR, (const char *[]){"GPKG", NULL}, NULL, NULL);
    OGRSpatialReferenceH home = system_in(dataset, first), plane = system_in(dataset, TABLE);
    bool is_open =
        home && plane &&
        pk_operation_open(&locator->operation, home, plane, area_of(dataset, home, plane));
    if (is_open)
        locator->units_per_plane_unit = OSRGetLinearUnits(plane, NULL) / pk_metres_per_unit(home);
    GDALClose(dataset);
    if (is_open)
        return PK_OK;
    return pk_fail(error, PK_BAD_INPUT, "%s: its coordinate systems cannot be read: %s", path,
                   pk_gdal_message());
}

void pk_locator_close(pk_locator *locator) {
    pk_operation_close(&locator->operation);
}

static pk_point convert(const pk_operation *operation, bool is_backward, pk_point given) {
    pk_point place = given;
    bool is_converted = operation->forward && !isnan(place.x) &&
                        pk_operation_apply(operation, is_backward, &place, 1);
    return is_converted ? place : given;
}

pk_point pk_locator_to_plane(const pk_locator *locator, pk_point place) {
    return convert(&locator->operation, false, place);
}

pk_point pk_locator_to_map(const pk_locator *locator, pk_point place) {
    return convert(&locator->operation, true, place);
}
