/* What the steps of writing a tileset share. */
#pragma once

#include "store/database.h"
#include "store/gdal.h"
#include "store/input/source.h"
#include "store/tiles/tiles.h"

/* Where GDAL's reader gives the ids of features. */
#define PK_TILE_ID_FIELD "mvt_id"

/* One layer of one sheet. */
typedef struct pk_tiled_layer {
    const char *name;
    size_t index; /* among the layers of its sheet */
    const pk_tile_sheet *sheet;
    OGRLayerH target;     /* until the tiles are closed */
    PK_LIST(int64_t) ids; /* of its features that have a geometry, rising */
    bool hides_ids;       /* by a PK_TILE_ID_FIELD of its own */
} pk_tiled_layer;

/* The handles are released by whoever began the work. */
typedef struct pk_tile_cutter {
    pk_tileset *tiles;
    pk_monitor *monitor;
    pk_error *error;
    PK_LIST(pk_tiled_layer) layers;

    pk_arena scratch;
    const char *in_memory; /* the name under which GDAL builds the file */
    GDALDatasetH file, sheet;
    pk_database tables; /* of the same sheet */
    OGRFeatureH feature, copy;
} pk_tile_cutter;

/* Fails with PK_IO_FAILED. */
pk_status pk_tiles_fail(const pk_tile_cutter *cutter, const char *cause);

/* Hands GDAL a layer of the open sheet, and adds it to `layers`. `strangers` is as for
 * pk_theme_symbol. */
pk_status pk_tiles_add_layer(pk_tile_cutter *cutter, pk_tiled_layer layer, size_t strangers);

/* Reads the closed file, and warns of the features that it lacks. */
pk_status pk_tiles_read_back(pk_tile_cutter *cutter);
