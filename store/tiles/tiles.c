#include "store/tiles/tiles.h"

#include <cpl_conv.h>
#include <errno.h>
#include <limits.h>

#include "base/number.h"
#include "store/input/formats/vector_open.h"
#include "store/tables/result.h"
#include "store/tiles/cutter.h"

/* A sixteenth of a pixel is the finest grid that MapLibre draws from. The margin of 16 pixels
 * keeps the cut edges of the widest likely line out of sight. */
enum { GRID_UNITS = 8192, MARGIN_UNITS = 256, DEGREE_DIGITS = 9 };
/* GDAL's own limit for a tile. */
enum { USUAL_TILE_BYTES = 500000 };

static const char THREADS_OPTION[] = "GDAL_NUM_THREADS";

static const pk_tile_format FORMATS[] = {{".mbtiles", "MBTiles", "mbtiles"},
                                         {".pmtiles", "PMTiles", "pmtiles"}};

const pk_tile_format *pk_tile_format_of(const char *path) {
    for (size_t i = 0; i < PK_COUNT(FORMATS); i++)
        if (pk_has_extension(path, FORMATS[i].extension))
            return &FORMATS[i];
    return NULL;
}

pk_status pk_tile_format_check(const char *path, pk_error *error) {
    const char *driver = pk_tile_format_of(path)->driver;
    if (GDALGetDriverByName(driver))
        return PK_OK;
    return pk_fail(error, PK_BAD_USAGE, "%s: this build of GDAL %s has no driver for %s", path,
                   GDALVersionInfo("RELEASE_NAME"), driver);
}

pk_status pk_tiles_fail(const pk_tile_cutter *cutter, const char *cause) {
    return pk_fail(cutter->error, PK_IO_FAILED, "%s: cannot be written: %s",
                   cutter->tiles->output->name, cause);
}

static pk_status create_file(pk_tile_cutter *cutter) {
    pk_arena *arena = cutter->monitor->arena;
    const pk_tileset *tiles = cutter->tiles;
    const pk_tile_format *format = pk_tile_format_of(tiles->output->name);
    /* On a full disk GDAL misses its failed writes, and then reads garbage from its own files. */
    cutter->in_memory =
        pk_arena_printf(arena, "/vsimem/perkal-%p%s", (void *)cutter, format->extension);
    char *options[] = {
        pk_arena_printf(arena, "NAME=%s", tiles->title),
        pk_arena_printf(arena, "MINZOOM=%d", tiles->sheets[tiles->sheet_count - 1].zoom),
        pk_arena_printf(arena, "MAXZOOM=%d", tiles->sheets[0].zoom),
        pk_arena_printf(arena, "CENTER=%s,%s,%d",
                        pk_rounded_text(arena, tiles->centre.x, DEGREE_DIGITS),
                        pk_rounded_text(arena, tiles->centre.y, DEGREE_DIGITS), tiles->first_zoom),
        pk_arena_printf(arena, "EXTENT=%d", GRID_UNITS),
        pk_arena_printf(arena, "BUFFER=%d", MARGIN_UNITS), "SIMPLIFICATION=0",
        /* Past these two, GDAL would coarsen a tile's grid and drop its features. */
        pk_arena_printf(arena, "MAX_SIZE=%d", INT_MAX),
        pk_arena_printf(arena, "MAX_FEATURES=%d", INT_MAX), NULL};
    /* GDAL's own threads would lose their last failures, and print them. */
    const char *held = CPLGetThreadLocalConfigOption(THREADS_OPTION, NULL);
    const char *earlier = held ? pk_arena_printf(arena, "%s", held) : NULL;
    CPLSetThreadLocalConfigOption(THREADS_OPTION, "1");
    CPLErrorReset();
    cutter->file = pk_create_dataset(format->driver, cutter->in_memory, options);
    CPLSetThreadLocalConfigOption(THREADS_OPTION, earlier);
    return cutter->file && CPLGetLastErrorType() < CE_Failure
               ? PK_OK
               : pk_tiles_fail(cutter, pk_gdal_message());
}

static void close_sheet(pk_tile_cutter *cutter) {
    OGR_F_Destroy(cutter->feature);
    OGR_F_Destroy(cutter->copy);
    cutter->feature = cutter->copy = NULL;
    GDALClose(cutter->sheet);
    cutter->sheet = NULL;
    pk_database_close(&cutter->tables);
}

static pk_status add_sheet(pk_tile_cutter *cutter, const pk_tile_sheet *sheet) {
    PK_OR_RETURN(pk_result_open(&cutter->tables, sheet->path, cutter->error));
    cutter->sheet = pk_vector_open(sheet->path, false);
    if (!cutter->sheet)
        return pk_tiles_fail(cutter, pk_gdal_message());
    pk_query names =
        pk_query_begin(&cutter->tables, "SELECT name FROM perkal_layers ORDER BY id", PK_NO_VALUES);
    for (size_t index = 0, strangers = 0; pk_query_next(names); index++) {
        const char *name = pk_arena_printf(cutter->monitor->arena, "%s", pk_query_text(names, 0));
        PK_OR_RETURN(pk_tiles_add_layer(
            cutter, (pk_tiled_layer){.name = name, .index = index, .sheet = sheet}, strangers));
        strangers += !pk_has_theme(name);
    }
    PK_OR_RETURN(pk_database_check(&cutter->tables, cutter->tiles->output->name, cutter->error));
    close_sheet(cutter);
    return PK_OK;
}

static void note_failure(CPLErr level, CPLErrorNum number, const char *message) {
    (void)number;
    pk_error *first = CPLGetErrorHandlerUserData();
    if (level >= CE_Failure && !first->status)
        pk_fail(first, PK_IO_FAILED, "%s", message);
}

/* GDAL makes the tiles only now, and tells of a failure by nothing but a message. */
static pk_status close_file(pk_tile_cutter *cutter) {
    PK_OR_RETURN(pk_progress(cutter->monitor, "writing the tiles", 0, 1, cutter->error));
    pk_error first = {0};
    CPLPushErrorHandlerEx(note_failure, &first);
    GDALClose(cutter->file);
    CPLPopErrorHandler();
    cutter->file = NULL;
    return first.status ? pk_tiles_fail(cutter, first.message) : PK_OK;
}

/* GDAL 3.6 also writes the margin beyond the edge of the world. */
static const char DROP_STRAYS[] = "DELETE FROM tiles WHERE min(tile_column, tile_row) < 0 "
                                  "OR max(tile_column, tile_row) >= 1 << zoom_level";

static pk_status tidy_mbtiles(pk_tile_cutter *cutter) {
    pk_database *file = &cutter->tables;
    const pk_output *output = cutter->tiles->output;
    pk_database_open(file, output->draft, PK_ACCESS_BUILD);
    pk_database_script(file, DROP_STRAYS);
    pk_query large = pk_query_begin(file,
                                    "SELECT zoom_level, max(length(tile_data)) / 1000 FROM tiles "
                                    "WHERE length(tile_data) > ? GROUP BY 1",
                                    PK_VALUES(pk_integer(USUAL_TILE_BYTES)));
    while (pk_query_next(large))
        pk_warn(cutter->monitor,
                "%s: a tile at zoom %d has %lld kB, which loads slowly; `keep` and `fields.keep` "
                "make it smaller",
                output->name, (int)pk_query_integer(large, 0),
                (long long)pk_query_integer(large, 1));
    return file->status ? pk_tiles_fail(cutter, file->problem) : PK_OK;
}

static pk_status write_draft(pk_tile_cutter *cutter) {
    pk_output *output = cutter->tiles->output;
    vsi_l_offset size = 0;
    const GByte *bytes = VSIGetMemFileBuffer(cutter->in_memory, &size, false);
    if (!bytes)
        return pk_tiles_fail(cutter, pk_gdal_message());
    FILE *out = NULL;
    PK_OR_RETURN(pk_output_open_text(output, cutter->monitor->arena, &out, cutter->error));
    if (fwrite(bytes, 1, size, out) != size || fflush(out) != 0)
        return pk_tiles_fail(cutter, VSIStrerror(errno));
    return pk_has_extension(output->name, ".mbtiles") ? tidy_mbtiles(cutter) : PK_OK;
}

static pk_status write_tiles(void *context) {
    pk_tile_cutter *cutter = context;
    pk_tileset *tiles = cutter->tiles;
    PK_OR_RETURN(create_file(cutter));
    for (size_t i = 0; i < tiles->sheet_count; i++)
        PK_OR_RETURN(add_sheet(cutter, &tiles->sheets[i]));
    if (tiles->box.west > tiles->box.east)
        return pk_fail(cutter->error, PK_BAD_USAGE,
                       "%s: no feature is left at zoom %d or below; choose higher levels",
                       tiles->output->name, tiles->sheets[0].zoom);
    PK_OR_RETURN(close_file(cutter));
    PK_OR_RETURN(pk_tiles_read_back(cutter));
    return write_draft(cutter);
}

pk_status pk_tileset_write(pk_tileset *tiles, pk_monitor *monitor, pk_error *error) {
    pk_tile_cutter cutter = {.tiles = tiles, .monitor = monitor, .error = error};
    tiles->box = pk_box_empty();
    pk_status status = pk_arena_try(monitor->arena, &cutter.scratch, write_tiles, &cutter, error);
    close_sheet(&cutter);
    GDALClose(cutter.file);
    if (cutter.in_memory)
        VSIUnlink(cutter.in_memory);
    pk_arena_free(&cutter.scratch);
    return status;
}
