#include "store/input/formats.h"

#include <cpl_string.h>
#include <unistd.h>

#include "base/sort.h"
#include "store/gdal.h"
#include "store/output/output.h"

static const char *const GML_OPTIONS[] = {"WRITE_GFS=NO", "DOWNLOAD_SCHEMA=NO", NULL};
static const char *const RAW_TEXT_OPTIONS[] = {"ENCODING=", NULL};
static const char *const CSV_OPTIONS[] = {
    "GEOM_POSSIBLE_NAMES=WKT,wkt_geom,geom,geometry,the_geom,wkb_geometry", "KEEP_GEOM_COLUMNS=NO",
    "EMPTY_STRING_AS_NULL=YES", "MAX_LINE_SIZE=-1", NULL};

static bool has_side_file(const char *path, const char *extension) {
    VSILFILE *file = VSIFOpenL(CPLResetExtension(path, extension), "rb");
    return file && VSIFCloseL(file) == 0;
}

static const char *const *options_for(const char *path, bool has_encoding) {
    GDALDriverH driver = GDALIdentifyDriverEx(path, GDAL_OF_VECTOR, NULL, NULL);
    const char *name = driver ? GDALGetDriverShortName(driver) : "";
    if (EQUAL(name, "GML"))
        return GML_OPTIONS;
    if (EQUAL(name, "CSV"))
        return CSV_OPTIONS;
    bool is_raw = has_encoding && pk_has_extension(path, ".shp") && !has_side_file(path, "cpg") &&
                  !has_side_file(path, "CPG");
    return is_raw ? RAW_TEXT_OPTIONS : NULL;
}

void *pk_vector_open(const char *path, bool has_encoding) {
    const char *const *options = options_for(path, has_encoding);
    CPLErrorReset();
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_READONLY, NULL, options, NULL);
    if (dataset && options == CSV_OPTIONS && !has_side_file(path, "csvt"))
        for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++)
            pk_csv_find_numbers(GDALDatasetGetLayer(dataset, i));
    return dataset;
}

bool pk_is_archive(const char *path) {
    return pk_has_extension(path, ".zip") && access(path, R_OK) == 0;
}

/* macOS adds a twin named ._NAME for each file that it zips. */
static bool is_data_set(const char *member) {
    static const char *const extensions[] = {".shp", ".gpkg", ".geojson", ".fgb",
                                             ".kml", ".gml",  ".tab",     ".gdb/"};
    for (size_t i = 0; i < PK_COUNT(extensions); i++)
        if (pk_has_extension(member, extensions[i]))
            return *CPLGetFilename(member) != '.' && !STARTS_WITH(member, "__MACOSX");
    return false;
}

/* Beside other data, these are tables and metadata. */
static bool may_be_data_set(const char *member) {
    return (pk_has_extension(member, ".csv") || pk_has_extension(member, ".json")) &&
           *CPLGetFilename(member) != '.';
}

static pk_names members_among(pk_arena *arena, const char *root, pk_names names,
                              bool (*is_wanted)(const char *)) {
    pk_names members = {0};
    for (size_t i = 0; i < names.count; i++)
        if (is_wanted(names.items[i]))
            PK_PUSH(arena, members, pk_arena_printf(arena, "%s/%s", root, names.items[i]));
    return members;
}

pk_names pk_archive_members(pk_arena *arena, const char *path) {
    const char *root = pk_arena_printf(arena, "/vsizip/{%s}", path);
    pk_names names = pk_take_names(arena, VSIReadDirRecursive(root));
    pk_names members = members_among(arena, root, names, is_data_set);
    if (!members.count)
        members = members_among(arena, root, names, may_be_data_set);
    PK_SORT(members, pk_compare_strings);
    return members;
}
