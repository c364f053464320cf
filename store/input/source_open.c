/* From the names of the inputs to a list of their layers. */
#include <cpl_string.h>
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/secrets.h"
#include "base/text.h"
#include "store/gdal.h"
#include "store/input/encoding.h"
#include "store/input/formats/opening.h"
#include "store/input/formats/vector_open.h"
#include "store/output/output.h"
#include "store/postgis.h"

static const char NO_GEOMETRY_COLUMN[] =
    "no column holds geometry; the header must name one with WKT, or X and Y, or longitude and "
    "latitude";

static bool is_json(const char *path) {
    return pk_has_extension(path, ".geojson") || pk_has_extension(path, ".json");
}

static bool is_on_disk(const char *path) {
    return !STARTS_WITH(path, "/vsi") && (!strpbrk(path, ":<") || access(path, F_OK) == 0);
}

pk_status pk_refuse_unread(const pk_opening *job, const char *path, const char *cause) {
    if (cause && pk_is_postgis(path))
        return pk_postgis_refuse(path, cause, job->error);
    if (is_on_disk(path) && access(path, R_OK) != 0)
        return pk_fail(job->error, PK_BAD_INPUT, "%s: %s", job->name, VSIStrerror(errno));
    struct stat file;
    if (stat(path, &file) == 0 && S_ISREG(file.st_mode) && file.st_size == 0)
        return pk_fail(job->error, PK_BAD_INPUT, "%s: the file is empty", job->name);
    if (cause && is_json(path) && STARTS_WITH(cause, "Failed to read GeoJSON"))
        cause = "it does not begin as GeoJSON does, with { and a \"type\"";
    if (cause && *cause)
        return pk_fail(job->error, PK_BAD_INPUT, "%s: cannot be read: %s%s", job->name,
                       is_json(path) && STARTS_WITH(cause, "At line") ? "JSON syntax error. " : "",
                       cause);
    return pk_fail(job->error, PK_BAD_INPUT, "%s: not vector data in a format that GDAL reads%s",
                   job->name, is_on_disk(path) ? "" : ", or not there");
}

/* JSON that breaks early is not recognized. The driver finds the place if it is made to try. */
static void seek_syntax_error(const pk_opening *job, const char *path, pk_gdal_notes *notes) {
    if (!*notes->failure && is_json(path))
        GDALClose(pk_vector_open_with(pk_arena_printf(job->arena, "GeoJSON:%s", path), false,
                                      (pk_names){0}, notes));
}

/* A database's layers may have their schema in front. */
static bool is_own_table(const char *name, const char *start) {
    return STARTS_WITH_CI(name, start) ||
           (strchr(name, '.') && STARTS_WITH_CI(strchr(name, '.') + 1, start));
}

static bool holds_a_run(GDALDatasetH dataset) {
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        const char *name = OGR_L_GetName(GDALDatasetGetLayer(dataset, i));
        if (is_own_table(name, "perkal_run") || is_own_table(name, "perkal_violations"))
            return true;
    }
    return false;
}

/* GDAL names a layer after its URL, query and all. */
static const char *name_of(const pk_opening *job, OGRLayerH layer, const char *path) {
    char *name = pk_arena_printf(job->arena, "%s", OGR_L_GetName(layer));
    if (is_on_disk(path) || !strchr(path, '?') || !strstr(path, name))
        return name;
    const char *file = pk_arena_printf(job->arena, "%.*s", (int)strcspn(path, "?"), path);
    return strcmp(name, pk_base_name(job->arena, path)) == 0 ? pk_base_name(job->arena, file)
                                                             : name;
}

static void list_layers(const pk_opening *job, GDALDatasetH dataset, const char *path) {
    bool is_ours = holds_a_run(dataset);
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH handle = GDALDatasetGetLayer(dataset, i);
        const char *name = name_of(job, handle, path);
        if ((is_ours && is_own_table(name, "perkal_")) || EQUAL(name, "layer_styles"))
            continue;
        bool repeats = pk_is_of_driver(dataset, "GPX") && !job->source->reads_as_first_release &&
                       (EQUAL(name, "track_points") || EQUAL(name, "route_points"));
        if (OGR_L_GetGeomType(handle) != wkbNone)
            PK_PUSH(job->arena, job->source->layers,
                    (pk_source_layer){.name = name,
                                      .input = job->name,
                                      .dataset = dataset,
                                      .handle = handle,
                                      .repeats_vertices = repeats});
        else if (!job->monitor->job->layer_count)
            pk_warn(job->monitor, "%s: table '%s' has no geometry and is left out", job->name,
                    name);
    }
}

/* Leaves `*dataset` NULL if GDAL refuses. */
static void try_to_open(const pk_opening *job, pk_address address, pk_gdal_notes *notes,
                        GDALDatasetH *dataset) {
    pk_source *source = job->source;
    PK_PUSH(job->arena, source->datasets, NULL);
    *dataset = pk_vector_open_with(address.path, job->monitor->job->encoding != NULL,
                                   address.options, notes);
    source->datasets.items[source->datasets.count - 1] = *dataset;
}

/* Returns its files. */
static pk_names take_data_set(const pk_opening *job, GDALDatasetH dataset, pk_address address,
                              const pk_gdal_notes *notes) {
    pk_warn_of_notes(job->monitor, address.shown, notes);
    pk_names files = pk_take_names(job->arena, GDALGetFileList(dataset));
    for (size_t i = 0; i < files.count; i++) {
        PK_PUSH(job->arena, job->source->spared, files.items[i]);
        if (pk_has_extension(files.items[i], ".shp"))
            pk_shapefile_check(job, files.items[i]);
    }
    if (pk_is_of_driver(dataset, "LIBKML"))
        pk_kml_check(job, dataset, address.path);
    list_layers(job, dataset, address.path);
    pk_postgis_take_snapshot(dataset);
    return files;
}

/* `files` gets GDAL's list of them, unless it is reading a copy. It is NULL for a member. */
static pk_status open_data_set(const pk_opening *job, const char *path, pk_names *files) {
    pk_address address = {.path = path, .shown = job->name};
    if (!files) {
        address.shown = pk_path_within(job->arena, job->name, pk_file_name(path));
        pk_spare_files_of(job, path);
    }
    pk_opening own = *job;
    own.name = address.shown;
    if (pk_is_csv(path))
        PK_OR_RETURN(pk_csv_prepare(&own, &address));
    else if (pk_has_extension(path, ".shp"))
        PK_OR_RETURN(pk_shapefile_prepare(&own, &address));
    else
        pk_vrt_prepare(job, &address);
    if (!address.path && files)
        return pk_fail(job->error, PK_BAD_INPUT, "%s: %s", job->name, NO_GEOMETRY_COLUMN);
    if (!address.path) {
        pk_warn(job->monitor, "%s is left out: %s", address.shown, NO_GEOMETRY_COLUMN);
        return PK_OK;
    }
    pk_gdal_notes notes = {0};
    GDALDatasetH dataset = NULL;
    try_to_open(job, address, &notes, &dataset);
    if (!dataset)
        seek_syntax_error(job, path, &notes);
    if (!dataset || (*notes.failure && pk_is_of_driver(dataset, "OGR_VRT")))
        return pk_refuse_unread(&own, path, notes.failure);
    pk_names listed = take_data_set(job, dataset, address, &notes);
    if (files && address.path == path)
        *files = listed;
    return PK_OK;
}

static void warn_of_others(const pk_opening *job, pk_names others) {
    enum { MOST_NAMED = 10 };
    const char *names = "";
    for (size_t i = 0; i < others.count && i < MOST_NAMED; i++)
        names = pk_arena_printf(job->arena, "%s%s%s", names, i ? ", " : "",
                                pk_file_name(others.items[i]));
    if (others.count > MOST_NAMED)
        names = pk_arena_printf(job->arena, "%s and %zu more", names, others.count - MOST_NAMED);
    if (others.count)
        pk_warn(job->monitor,
                "%s: these files in it are left out, unless they are given as inputs "
                "too: %s",
                job->name, names);
}

static pk_status open_members(const pk_opening *job, pk_names members, pk_names others) {
    for (size_t i = 0; i < members.count; i++)
        PK_OR_RETURN(open_data_set(job, members.items[i], NULL));
    warn_of_others(job, others);
    return PK_OK;
}

static bool is_listed(pk_names files, const char *path) {
    for (size_t i = 0; i < files.count; i++)
        if (strcmp(pk_file_name(files.items[i]), pk_file_name(path)) == 0)
            return true;
    return false;
}

/* GDAL reads the files of one format in a folder, and passes over the rest and the damaged. */
static pk_status open_folder(const pk_opening *job, const char *path, pk_names *files) {
    pk_names others = {0}, members = pk_members(job->arena, path, &others);
    pk_address address = {.path = path, .shown = job->name};
    pk_gdal_notes notes = {0};
    GDALDatasetH dataset = NULL;
    try_to_open(job, address, &notes, &dataset);
    if (!dataset)
        return members.count ? open_members(job, members, others)
                             : pk_refuse_unread(job, path, notes.failure);
    bool is_of_csv = pk_is_of_driver(dataset, "CSV");
    if (!is_of_csv)
        *files = take_data_set(job, dataset, address, members.count ? &(pk_gdal_notes){0} : &notes);
    pk_names unread = {0}, passed_over = {0};
    for (size_t i = 0; i < members.count + others.count; i++) {
        const char *member = i < members.count ? members.items[i] : others.items[i - members.count];
        if (is_listed(*files, member) ||
            (pk_has_extension(member, ".fgb") && pk_is_of_driver(dataset, "FlatGeobuf")))
            continue;
        bool is_lost = pk_has_extension(member, ".shp") && !job->source->reads_as_first_release;
        if (is_of_csv ? pk_has_extension(member, ".csv") : is_lost)
            PK_PUSH(job->arena, unread, member);
        else
            PK_PUSH(job->arena, passed_over, member);
    }
    return open_members(job, unread, passed_over);
}

static pk_status open_unpacked(const pk_opening *job, const char *path, pk_names *files) {
    struct stat file;
    if (stat(path, &file) == 0 && S_ISDIR(file.st_mode))
        return open_folder(job, path, files);
    if (!pk_is_archive(path))
        return open_data_set(job, path, files);
    pk_names others = {0}, members = pk_members(job->arena, path, &others);
    return members.count ? open_members(job, members, others)
                         : pk_fail(job->error, PK_BAD_INPUT,
                                   "%s: not a zip or tar file that holds vector data", job->name);
}

static pk_status open_input(const pk_opening *job, const char *given) {
    pk_source *source = job->source;
    size_t before = source->layers.count;
    const char *path = given;
    pk_names files = {0};
    pk_spare_files_of(job, given);
    PK_OR_RETURN(pk_unpack(job, &path));
    PK_OR_RETURN(open_unpacked(job, path, &files));
    if (path != given || (!files.count && !pk_is_postgis(given)))
        PK_PUSH(job->arena, source->files, given);
    for (size_t i = 0; path == given && i < files.count; i++)
        PK_PUSH(job->arena, source->files, files.items[i]);
    return source->layers.count > before
               ? PK_OK
               : pk_fail(job->error, PK_BAD_INPUT, "%s: holds no layer with geometry", job->name);
}

pk_status pk_source_open(pk_source *source, const char *const *paths, size_t count,
                         pk_monitor *monitor, pk_error *error) {
    const pk_job *job = monitor->job;
    PK_OR_RETURN(pk_encoding_check(job->encoding, error));
    pk_opening opening = {source, monitor, monitor->arena, .error = error};
    const char *systems[] = {job->crs, job->source_crs, job->output_crs};
    for (size_t i = 0; i < PK_COUNT(systems); i++)
        if (systems[i])
            PK_PUSH(monitor->arena, source->spared, systems[i]);
    for (size_t i = 0; i < job->waiver_count; i++)
        PK_PUSH(monitor->arena, source->spared, job->waivers[i]);
    for (size_t i = 0; i < count; i++) {
        opening.name = pk_shown_name(monitor->arena, paths[i]);
        PK_OR_RETURN(open_input(&opening, paths[i]));
    }
    return PK_OK;
}
