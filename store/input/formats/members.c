/* The data sets within an archive or a folder, and the side files of one. */
#include <cpl_string.h>
#include <ctype.h>

#include "base/sort.h"
#include "store/gdal.h"
#include "store/input/formats/opening.h"
#include "store/output/output.h"

static const char *const DATA_SETS[] = {".shp", ".gpkg", ".geojson", ".fgb", ".kml",
                                        ".gml", ".tab",  ".gdb/",    NULL};
/* Beside other data, these are mostly tables and metadata. */
static const char *const LESSER_DATA_SETS[] = {".csv", ".json", NULL};
static const char *const RARE_DATA_SETS[] = {".gpx", ".osm",      ".pbf",      ".kmz", ".mif",
                                             ".dxf", ".geojsonl", ".topojson", ".tsv", ".sqlite",
                                             ".zip", ".gz",       NULL};

static bool is_there(const char *path) {
    VSILFILE *file = VSIFOpenL(path, "rb");
    return file && VSIFCloseL(file) == 0;
}

const char *pk_base_name(pk_arena *arena, const char *path) {
    return pk_arena_printf(arena, "%s", CPLGetBasename(path));
}

const char *pk_side_file(pk_arena *arena, const char *path, const char *extension) {
    char *side = pk_arena_printf(arena, "%s", CPLResetExtension(path, extension));
    if (is_there(side))
        return side;
    for (char *c = strrchr(side, '.'); c && *c; c++)
        *c = (char)toupper((unsigned char)*c);
    return is_there(side) ? side : NULL;
}

pk_status pk_copy_side_files(const pk_opening *job, const char *to, const char *from,
                             const char *const *extensions) {
    for (; *extensions; extensions++) {
        const char *side = pk_side_file(job->arena, from, *extensions);
        const char *copy = pk_arena_printf(job->arena, "%s", CPLResetExtension(to, *extensions));
        if (side && !pk_memory_copy(copy, side))
            return pk_fail(job->error, PK_BAD_INPUT, "%s: its .%s cannot be read", job->name,
                           *extensions);
    }
    return PK_OK;
}

static bool ends_in(const char *name, const char *const *endings) {
    size_t length = strlen(name);
    while (*endings &&
           !(length > strlen(*endings) && EQUAL(name + length - strlen(*endings), *endings)))
        endings++;
    return *endings != NULL;
}

static bool is_tar(const char *path) {
    return ends_in(path, (const char *[]){".tar", ".tar.gz", ".tgz", NULL});
}

bool pk_is_archive(const char *path) {
    bool is_gdals = STARTS_WITH(path, "/vsi") && !STARTS_WITH(path, "/vsimem/");
    return (pk_has_extension(path, ".zip") || is_tar(path)) && !is_gdals && is_there(path);
}

/* macOS adds a twin named ._NAME for each file that it packs. */
static void add_members(pk_arena *arena, const char *root, pk_names names,
                        const char *const *endings, pk_names *members) {
    for (size_t i = 0; i < names.count; i++)
        if (ends_in(names.items[i], endings) && *CPLGetFilename(names.items[i]) != '.' &&
            !STARTS_WITH(names.items[i], "__MACOSX"))
            PK_PUSH(arena, *members, pk_path_within(arena, root, names.items[i]));
}

pk_names pk_members(pk_arena *arena, const char *path, pk_names *others) {
    bool is_archive = pk_is_archive(path);
    const char *root =
        is_archive ? pk_arena_printf(arena, "/vsi%s/{%s}", is_tar(path) ? "tar" : "zip", path)
                   : path;
    pk_names names = pk_take_names(arena, (is_archive ? VSIReadDirRecursive : VSIReadDir)(root));
    PK_SORT(names, pk_compare_strings);
    pk_names members = {0};
    add_members(arena, root, names, DATA_SETS, &members);
    add_members(arena, root, names, LESSER_DATA_SETS, members.count ? others : &members);
    add_members(arena, root, names, RARE_DATA_SETS, members.count ? others : &members);
    return members;
}
