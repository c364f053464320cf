#include "store/input/formats/vector_open.h"

#include <cpl_string.h>

#include "store/database.h"
#include "store/gdal.h"
#include "store/input/formats/csv_header.h"
#include "store/output/output.h"

static const char *const GML_OPTIONS[] = {"WRITE_GFS=NO", "DOWNLOAD_SCHEMA=NO", NULL};
static const char *const RAW_TEXT_OPTIONS[] = {"ENCODING=", NULL};
static const char *const CSV_OPTIONS[] = {("GEOM_POSSIBLE_NAMES=" PK_WKT_NAMES),
                                          "KEEP_GEOM_COLUMNS=NO", "EMPTY_STRING_AS_NULL=YES",
                                          "MAX_LINE_SIZE=-1", NULL};
/* The quick index needs rising ids, which editors do not write. */
static const char *const OSM_XML_OPTIONS[] = {"USE_CUSTOM_INDEXING=NO", NULL};
static const char *const IMMUTABLE_OPTIONS[] = {"IMMUTABLE=YES", NULL};

static bool has_side_file(const char *path, const char *extension) {
    VSILFILE *file = VSIFOpenL(CPLResetExtension(path, extension), "rb");
    return file && VSIFCloseL(file) == 0;
}

static const char *const *options_for(const char *path, const char *driver, bool has_encoding) {
    if (EQUAL(driver, "GML"))
        return GML_OPTIONS;
    if (EQUAL(driver, "CSV"))
        return CSV_OPTIONS;
    if (EQUAL(driver, "OSM") && !pk_has_extension(path, ".pbf"))
        return OSM_XML_OPTIONS;
    if (EQUAL(driver, "GPKG") && pk_database_would_start_log(path))
        return IMMUTABLE_OPTIONS;
    bool is_raw = has_encoding && EQUAL(driver, "ESRI Shapefile") && !has_side_file(path, "cpg") &&
                  !has_side_file(path, "CPG") && *CPLGetExtension(path);
    return is_raw ? RAW_TEXT_OPTIONS : NULL;
}

void *pk_vector_open_with(const char *path, bool has_encoding, pk_names options,
                          pk_gdal_notes *notes) {
    /* Identifying a database's address would connect to it. */
    GDALDriverH driver =
        STARTS_WITH_CI(path, "PG:") ? NULL : GDALIdentifyDriverEx(path, GDAL_OF_VECTOR, NULL, NULL);
    const char *name = driver ? GDALGetDriverShortName(driver) : "";
    char **all = NULL;
    for (size_t i = 0; i < options.count; i++)
        all = CSLAddString(all, options.items[i]);
    for (const char *const *usual = options_for(path, name, has_encoding); usual && *usual; usual++)
        all = CSLAddString(all, *usual);
    pk_gdal_listen(notes);
    if (!EQUAL(name, "GPKG"))
        pk_spatialite_allow();
    GDALDatasetH dataset =
        GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_READONLY, NULL, (const char *const *)all, NULL);
    /* A virtual layer opens its source when it is first asked. */
    for (int i = 0; dataset && EQUAL(name, "OGR_VRT") && i < GDALDatasetGetLayerCount(dataset); i++)
        OGR_L_GetLayerDefn(GDALDatasetGetLayer(dataset, i));
    pk_spatialite_withdraw();
    pk_gdal_stop_listening();
    CSLDestroy(all);
    return dataset;
}

void *pk_vector_open(const char *path, bool has_encoding) {
    return pk_vector_open_with(path, has_encoding, (pk_names){0}, &(pk_gdal_notes){0});
}

bool pk_is_of_driver(void *dataset, const char *driver) {
    GDALDriverH own = dataset ? GDALGetDatasetDriver(dataset) : NULL;
    return own && EQUAL(GDALGetDriverShortName(own), driver);
}
