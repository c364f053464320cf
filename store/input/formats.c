#include "store/input/formats.h"

#include <cpl_string.h>
#include <gdal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/sort.h"
#include "store/input/csv_types.h"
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

typedef struct listing {
    pk_arena *arena;
    const char *root;
    char **names;
    pk_names members;
} listing;

static void take_members(listing *found, bool (*is_wanted)(const char *)) {
    for (char **name = found->names; name && *name; name++)
        if (is_wanted(*name))
            PK_PUSH(found->arena, found->members,
                    pk_arena_printf(found->arena, "%s/%s", found->root, *name));
}

static pk_status choose_members(void *context) {
    listing *found = context;
    take_members(found, is_data_set);
    if (!found->members.count)
        take_members(found, may_be_data_set);
    return PK_OK;
}

pk_names pk_archive_members(pk_arena *arena, const char *path) {
    listing found = {.arena = arena, .root = pk_arena_printf(arena, "/vsizip/{%s}", path)};
    found.names = VSIReadDirRecursive(found.root);
    pk_status status = pk_arena_try(arena, NULL, choose_members, &found, NULL);
    CSLDestroy(found.names);
    if (status)
        pk_arena_fail(arena);
    PK_SORT(found.members, pk_compare_strings);
    return found.members;
}
