#include "support/layers.h"

#include <stdlib.h>
#include <string.h>

#include <cpl_string.h>
#include <gdal.h>
#include <ogr_srs_api.h>

static GDALDatasetH open_package(const char *path, unsigned access) {
    GDALAllRegister();
    GDALDatasetH dataset =
        access == GDAL_OF_UPDATE && !file_exists(path)
            ? GDALCreate(GDALGetDriverByName("GPKG"), path, 0, 0, 0, GDT_Unknown, NULL)
            : GDALOpenEx(path, GDAL_OF_VECTOR | access, NULL, NULL, NULL);
    require(dataset, "cannot open %s", path);
    return dataset;
}

static OGRGeometryH geometry_from_wkt(const char *wkt) {
    OGRGeometryH geometry = NULL;
    char *cursor = (char *)wkt;
    require(OGR_G_CreateFromWkt(&cursor, NULL, &geometry) == OGRERR_NONE, "bad WKT: %s", wkt);
    return geometry;
}

static OGRwkbGeometryType common_type(const test_feature *features, size_t count) {
    OGRwkbGeometryType common = wkbUnknown;
    for (size_t i = 0; i < count; i++) {
        OGRGeometryH geometry = geometry_from_wkt(features[i].wkt);
        OGRwkbGeometryType type = OGR_G_GetGeometryType(geometry);
        OGR_G_DestroyGeometry(geometry);
        if (i > 0 && type != common)
            return wkbUnknown;
        common = type;
    }
    return common;
}

static void ensure_field(OGRLayerH layer, const char *name, const char *value) {
    static const OGRFieldType types[] = {[CPL_VALUE_STRING] = OFTString,
                                         [CPL_VALUE_REAL] = OFTReal,
                                         [CPL_VALUE_INTEGER] = OFTInteger};
    if (OGR_L_FindFieldIndex(layer, name, true) >= 0)
        return;
    OGRFieldDefnH field = OGR_Fld_Create(name, types[CPLGetValueType(value)]);
    require(OGR_L_CreateField(layer, field, false) == OGRERR_NONE, "cannot add field %s", name);
    OGR_Fld_Destroy(field);
}

/* With no `feature`, declares the fields that the attributes need. */
static void put_attributes(OGRLayerH layer, OGRFeatureH feature, size_t id, const char *pairs) {
    char *rest = NULL;
    char *text = text_of("uid=%zu;%s", id, pairs ? pairs : "");
    for (char *name = strtok_r(text, ";", &rest); name; name = strtok_r(NULL, ";", &rest)) {
        char *value = strchr(name, '=');
        require(value, "the attribute %s has no value", name);
        *value++ = '\0';
        if (feature)
            OGR_F_SetFieldString(feature, OGR_F_GetFieldIndex(feature, name), value);
        else
            ensure_field(layer, name, value);
    }
}

void write_layer(const char *path, const char *layer, const test_feature *features, size_t count) {
    GDALDatasetH dataset = open_package(path, GDAL_OF_UPDATE);
    OGRSpatialReferenceH system = OSRNewSpatialReference(NULL);
    OSRImportFromEPSG(system, TEST_EPSG);
    char *options[] = {"SPATIAL_INDEX=NO", NULL};
    GDALDatasetStartTransaction(dataset, false);
    OGRLayerH table =
        GDALDatasetCreateLayer(dataset, layer, system, common_type(features, count), options);
    OSRRelease(system);
    require(table, "cannot add layer %s to %s", layer, path);
    for (size_t i = 0; i < count; i++)
        put_attributes(table, NULL, i + 1, features[i].attributes);
    for (size_t i = 0; i < count; i++) {
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(table));
        OGR_F_SetFID(feature, (GIntBig)i + 1);
        OGR_F_SetGeometryDirectly(feature, geometry_from_wkt(features[i].wkt));
        put_attributes(table, feature, i + 1, features[i].attributes);
        require(OGR_L_CreateFeature(table, feature) == OGRERR_NONE, "cannot write to %s", path);
        OGR_F_Destroy(feature);
    }
    require(GDALDatasetCommitTransaction(dataset) == OGRERR_NONE, "cannot write to %s", path);
    GDALClose(dataset);
}

void write_shapes(const char *path, const char *layer, shape_list shapes) {
    test_feature *features = scratch(shapes.count, sizeof *features);
    for (size_t i = 0; i < shapes.count; i++)
        features[i].wkt = wkt_of(shapes.items[i]);
    write_layer(path, layer, features, shapes.count);
}

static shape shape_of_geometry(OGRGeometryH geometry) {
    size_t bytes = (size_t)OGR_G_WkbSize(geometry);
    unsigned char *wkb = scratch(bytes, 1);
    OGR_G_ExportToWkb(geometry, wkbNDR, wkb);
    return owned(GEOSGeomFromWKB_buf_r(geos(), wkb, bytes));
}

shape_list read_layer(const char *path, const char *layer) {
    GDALDatasetH dataset = open_package(path, GDAL_OF_READONLY);
    OGRLayerH table = GDALDatasetGetLayerByName(dataset, layer);
    require(table, "%s has no layer %s", path, layer);
    shape_list shapes = {0};
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(table)); OGR_F_Destroy(feature)) {
        GIntBig id = OGR_F_GetFID(feature);
        require(id > (GIntBig)shapes.count, "%s: the ids of %s do not rise from 1", path, layer);
        while (shapes.count + 1 < (size_t)id)
            add_shape(&shapes, NULL);
        OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
        add_shape(&shapes,
                  geometry && !OGR_G_IsEmpty(geometry) ? shape_of_geometry(geometry) : NULL);
    }
    GDALClose(dataset);
    return shapes;
}

shape read_feature(const char *path, const char *layer, size_t id) {
    shape_list shapes = read_layer(path, layer);
    require(id > 0 && id <= shapes.count && shapes.items[id - 1], "%s: %s has no feature %zu", path,
            layer, id);
    return shapes.items[id - 1];
}
