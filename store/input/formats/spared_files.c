/* The files on disk behind a name of GDAL's, which no output may replace. */
#include <string.h>
#include <sys/stat.h>

#include "store/gdal.h"
#include "store/input/formats/opening.h"
#include "store/output/output.h"
#include "store/postgis.h"

/* GDAL reads these, but some drivers leave them out of their list of files. */
static const char *const SIDE_FILES[][6] = {{".csv", "csvt", "prj"},
                                            {".tsv", "csvt", "prj"},
                                            {".gml", "xsd", "gfs"},
                                            {".xml", "xsd", "gfs"},
                                            {".shp", "shx", "dbf", "prj", "cpg"}};

static void spare_side_files(const pk_opening *job, const char *path) {
    for (size_t i = 0; i < PK_COUNT(SIDE_FILES); i++)
        for (size_t k = 1; pk_has_extension(path, SIDE_FILES[i][0]) && SIDE_FILES[i][k]; k++) {
            const char *side = pk_side_file(job->arena, path, SIDE_FILES[i][k]);
            if (side)
                PK_PUSH(job->arena, job->source->spared, side);
        }
}

static void spare_file(const pk_opening *job, const char *path) {
    PK_PUSH(job->arena, job->source->spared, path);
    int plain = (int)(strlen(path) - (pk_has_extension(path, ".gz") ? strlen(".gz") : 0));
    spare_side_files(job, pk_arena_printf(job->arena, "%.*s", plain, path));
}

/* GDAL reads a folder as its Shapefiles, or failing those as its CSV files. */
static void spare_folder(const pk_opening *job, const char *path) {
    pk_names others = {0}, members = pk_members(job->arena, path, &others);
    bool has_shapefiles = false;
    for (size_t i = 0; i < members.count; i++) {
        bool is_shapefile = pk_has_extension(members.items[i], ".shp");
        has_shapefiles |= is_shapefile;
        if (is_shapefile || pk_has_extension(members.items[i], ".fgb"))
            spare_file(job, members.items[i]);
    }
    for (size_t i = 0; i < others.count; i++)
        PK_PUSH(job->arena, members, others.items[i]);
    for (size_t i = 0; !has_shapefiles && i < members.count; i++)
        if (pk_is_csv(members.items[i]))
            spare_file(job, members.items[i]);
}

/* False if there is no such file or folder. */
static bool spare_path(const pk_opening *job, const char *path, bool may_be_folder) {
    struct stat file;
    if (stat(path, &file) != 0)
        return false;
    if (S_ISREG(file.st_mode))
        spare_file(job, pk_arena_printf(job->arena, "%s", path));
    else if (may_be_folder)
        spare_folder(job, path);
    return true;
}

/* Each driver and each virtual file system has a syntax of its own, such as GPKG:a.gpkg:roads and
 * /vsizip/{a.zip}/b.shp. So every stretch between two marks is tried as a path. */
static void spare_stretches(const pk_opening *job, const char *name) {
    static const char marks[] = ":,=\"'{}/ ";
    char *text = pk_arena_printf(job->arena, "%s", name);
    size_t length = strlen(text);
    for (size_t from = 0; from < length; from++) {
        if (from && !strchr(marks, text[from - 1]))
            continue;
        /* A slash starts a path only as the end of a prefix such as /vsizip/. */
        const char *word = text + from - (from > 0);
        while (word > text && word[-1] != '/')
            word--;
        if (from && text[from - 1] == '/' && !STARTS_WITH(word, "vsi"))
            continue;
        for (size_t to = from + 1; to <= length && to - from < FILENAME_MAX; to++) {
            char mark = text[to];
            text[to] = '\0';
            if (strchr(marks, mark))
                spare_path(job, text + from, !mark);
            text[to] = mark;
        }
    }
}

static void spare_name(const pk_opening *job, const char *name) {
    if (!spare_path(job, name, true) && name[strspn(name, " \t\r\n")] != '<')
        spare_stretches(job, name);
}

void pk_spare_files_of(const pk_opening *job, const char *name) {
    spare_name(job, strcmp(name, "-") == 0 ? "/dev/stdin" : name);
    pk_names sources = pk_vrt_sources(job->arena, name);
    for (size_t i = 0; i < sources.count; i++) {
        spare_name(job, sources.items[i]);
        if (pk_is_postgis(sources.items[i]))
            PK_PUSH(job->arena, job->source->hidden_databases, sources.items[i]);
    }
}
