#include "store/output/export.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "store/gdal.h"
#include "store/input/formats/vector_open.h"
#include "store/postgis.h"

enum { MOST_NAME_BYTES = 100 };

static const pk_format FORMATS[] = {
    {".shp", "a Shapefile", "ESRI Shapefile", .layer_options = {"ENCODING=UTF-8"},
     .stale = {"prj", "qix", "sbn", "sbx"}},
    {".zip", "a Shapefile", "ESRI Shapefile", .layer_options = {"ENCODING=UTF-8"},
     .holds_layers = true},
    {".geojson", "GeoJSON", "GeoJSON", .holds_ids = true, .holds_text_ids = true},
    {".json", "GeoJSON", "GeoJSON", .holds_ids = true, .holds_text_ids = true},
    /* Its index would shuffle the features. */
    {".fgb", "FlatGeobuf", "FlatGeobuf", .layer_options = {"SPATIAL_INDEX=NO"},
     .needs_geometry = true},
    {".kml", "KML", "LIBKML", .first_id = 1, .holds_layers = true, .is_in_degrees = true,
     .text = PK_TEXT_IN_KML},
    {".gml", "GML", "GML", .stale = {"gfs"}, .holds_layers = true, .text = PK_TEXT_IN_GML},
    {".csv", "CSV", "CSV", .layer_options = {"GEOMETRY=AS_WKT", "CREATE_CSVT=YES"},
     .stale = {"prj"}, .first_id = 1, .text = PK_TEXT_IN_CSV},
};
static const pk_format POSTGIS = {"",
                                  "PostGIS",
                                  "PostgreSQL",
                                  .layer_options = {"LAUNDER=NO", "PRECISION=NO", "FID64=YES",
                                                    "EXTRACT_SCHEMA_FROM_LAYER_NAME=NO"},
                                  .holds_ids = true,
                                  .text = PK_TEXT_IN_POSTGRESQL};

typedef struct exporter {
    pk_export *export;
    GDALDatasetH stored, file;
    PK_LIST(OGRLayerH) layers;
    pk_names names; /* for each layer, one that a file can bear */
} exporter;

const pk_format *pk_format_of(const char *path) {
    if (pk_is_postgis(path))
        return &POSTGIS;
    for (size_t i = 0; i < PK_COUNT(FORMATS); i++)
        if (pk_has_extension(path, FORMATS[i].extension))
            return &FORMATS[i];
    return NULL;
}

const char *pk_format_extensions(pk_arena *arena) {
    const char *list = FORMATS[0].extension;
    for (size_t i = 1; i < PK_COUNT(FORMATS); i++)
        list = pk_arena_printf(arena, "%s, %s", list, FORMATS[i].extension);
    return list;
}

pk_status pk_export_fail(const pk_export *export, const char *layer) {
    if (!layer)
        return pk_fail(export->error, PK_IO_FAILED, "%s: cannot be written: %s", export->name,
                       pk_gdal_message());
    return pk_fail(export->error, PK_IO_FAILED, "%s: layer '%s' cannot be written as %s: %s",
                   export->name, layer, export->format->title, pk_gdal_message());
}

static bool is_taken(const pk_names *names, const char *name) {
    for (size_t i = 0; i < names->count; i++)
        if (EQUAL(names->items[i], name))
            return true;
    return false;
}

static const char *name_for_file(const exporter *work, const char *layer) {
    pk_arena *arena = work->export->monitor->arena;
    char *plain = pk_utf8_prefix(arena, layer, MOST_NAME_BYTES);
    for (char *c = plain; *c; c++)
        if (iscntrl((unsigned char)*c) || strchr("/\\:*?\"<>|.", *c))
            *c = '_';
    const char *name = plain;
    for (int number = 2; is_taken(&work->names, name); number++)
        name = pk_arena_printf(arena, "%s_%d", plain, number);
    return name;
}

static void list_map_layers(exporter *work) {
    pk_arena *arena = work->export->monitor->arena;
    for (int i = 0; i < GDALDatasetGetLayerCount(work->stored); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(work->stored, i);
        if (OGR_L_GetGeomType(layer) == wkbNone || pk_reserved_prefix(OGR_L_GetName(layer)))
            continue;
        const char *name = name_for_file(work, OGR_L_GetName(layer));
        PK_PUSH(arena, work->layers, layer);
        PK_PUSH(arena, work->names, name);
    }
}

void pk_export_drop_features(pk_export *export) {
    OGR_F_Destroy(export->feature);
    OGR_F_Destroy(export->copy);
    export->feature = export->copy = NULL;
}

void pk_export_close(pk_export *export) {
    if (export->database)
        (void)GDALDatasetRollbackTransaction(export->database);
    GDALClose(export->database);
    pk_memory_folder_remove(&export->memory);
}

static bool close_file(exporter *work) {
    pk_export_drop_features(work->export);
    CPLErrorReset();
    GDALClose(work->file);
    work->file = NULL;
    return CPLGetLastErrorType() < CE_Failure;
}

static bool is_zipped(const pk_format *format) {
    return EQUAL(format->extension, ".zip");
}

static pk_status read_back(exporter *work, const char *path, size_t first, size_t count) {
    work->file = pk_vector_open(path, false);
    if (!work->file)
        return pk_export_fail(work->export, OGR_L_GetName(work->layers.items[first]));
    pk_status status = PK_OK;
    int next = 0;
    for (size_t i = first; !status && i < first + count; i++) {
        OGRLayerH layer = work->layers.items[i];
        OGRLayerH copy = is_zipped(work->export->format)
                             ? GDALDatasetGetLayerByName(work->file, work->names.items[i])
                             : GDALDatasetGetLayer(work->file, next);
        if (OGR_L_GetFeatureCount(layer, true) > 0)
            status = copy ? pk_export_compare(work->export, layer, copy)
                          : pk_export_fail(work->export, OGR_L_GetName(layer));
        next++;
    }
    close_file(work);
    return status;
}

/* Readers take the dimension of a GML file's envelope for that of all its geometries, and would
 * read the pairs of a flat line as triples. Those with Z say so themselves. */
static void flatten_envelope(pk_arena *arena, const char *path) {
    static const char mark[] = " srsDimension=\"3\"";
    static const char *const corners[] = {"</gml:lowerCorner>", "</gml:upperCorner>"};
    PK_SCRATCH_SCOPE(arena);
    pk_bytes content = pk_memory_bytes(path);
    char *text = memcpy(PK_ZEROED(arena, char, content.count + 1), content.start, content.count);
    char *dimension = strstr(text, mark), *end = strstr(text, "</gml:boundedBy>");
    if (!dimension || !end || dimension > end)
        return;
    memset(dimension, ' ', strlen(mark));
    for (size_t i = 0; i < PK_COUNT(corners); i++)
        for (char *digit = strstr(text, corners[i]); digit && *--digit != ' ';)
            *digit = ' ';
    pk_memory_write(arena, path, text, content.count);
}

static pk_status write_file(exporter *work, const char *name, size_t first, size_t count) {
    pk_export *export = work->export;
    pk_arena *arena = export->monitor->arena;
    const char *path = pk_path_within(arena, export->folder, name);
    bool zipped = is_zipped(export->format);
    /* GDAL zips only under this double extension. */
    const char *draft = zipped ? pk_path_within(arena, export->folder, ".draft.shp.zip") : path;
    work->file = pk_create_dataset(export->format->driver, draft, NULL);
    const char *subject = OGR_L_GetName(work->layers.items[first]);
    pk_status status = work->file ? PK_OK : pk_export_fail(export, subject);
    for (size_t i = first; !status && i < first + count; i++)
        status =
            pk_export_layer(export, work->layers.items[i], work->file,
                            zipped ? work->names.items[i] : OGR_L_GetName(work->layers.items[i]));
    if (!close_file(work) && !status)
        status = pk_export_fail(export, subject);
    if (!status && export->format->text == PK_TEXT_IN_KML)
        pk_export_unmask(arena, draft);
    if (!status && export->format->text == PK_TEXT_IN_GML)
        flatten_envelope(arena, draft);
    if (!status)
        status = read_back(work, draft, first, count);
    if (!status && zipped && VSIRename(draft, path) != 0)
        status = pk_export_fail(export, subject);
    PK_PUSH(arena, export->files, name);
    return status;
}

static pk_status write_files(void *context) {
    exporter *work = context;
    pk_export *export = work->export;
    pk_arena *arena = export->monitor->arena;
    export->folder = pk_memory_place(&export->memory, arena);
    work->stored = pk_vector_open(export->stored->draft, false);
    if (work->stored)
        list_map_layers(work);
    if (!work->layers.count)
        return pk_export_fail(export, NULL);
    bool is_stream = pk_is_standard_output(export->name);
    const char *name = is_stream ? pk_arena_printf(arena, "map%s", export->format->extension)
                                 : pk_file_name(export->name);
    if (export->format->holds_layers || work->layers.count == 1)
        return write_file(work, name, 0, work->layers.count);
    if (is_stream)
        return pk_fail(export->error, PK_BAD_USAGE,
                       "standard output takes one file, and %s one layer, but the map has %zu; "
                       "choose one with --layer, or give -o -.gpkg, -.zip, -.kml or -.gml",
                       export->format->title, work->layers.count);
    const char *dot = strrchr(name, '.');
    for (size_t i = 0; i < work->layers.count; i++)
        PK_OR_RETURN(write_file(
            work,
            pk_arena_printf(arena, "%.*s_%s%s", (int)(dot - name), name, work->names.items[i], dot),
            i, 1));
    return PK_OK;
}

pk_status pk_export_write(pk_export *export) {
    exporter work = {.export = export};
    pk_status status =
        pk_arena_try(export->monitor->arena, NULL, write_files, &work, export->error);
    close_file(&work);
    GDALClose(work.stored);
    return status;
}
