/* Stored sheets as vector tiles, each sheet at a zoom level of its own. GDAL cuts and encodes. */
#pragma once

#include "rules/symbols.h"
#include "store/monitor.h"
#include "store/output/output.h"

/* The attribute that holds the name of a feature's symbol. A masked feature lacks it. */
#define PK_SYMBOL_FIELD "perkal_symbol"

typedef struct pk_tile_format {
    const char *extension, *driver;
    const char *scheme; /* by which a style names such a file */
} pk_tile_format;

/* NULL if the path's extension is not that of tiles. */
const pk_tile_format *pk_tile_format_of(const char *path);
/* Refuses tiles that this GDAL cannot write. */
pk_status pk_tile_format_check(const char *path, pk_error *error);

typedef struct pk_tile_sheet {
    const char *path; /* of a finished GeoPackage whose plane is Web Mercator */
    const pk_rules *rules;
    int zoom;
} pk_tile_sheet;

typedef struct pk_tile_symbol {
    const char *layer;
    size_t layer_index;
    pk_map_symbol symbol;
    const char *name; /* its label, with a number if another symbol of the layer has that too */
} pk_tile_symbol;

typedef struct pk_tileset {
    pk_output *output; /* planned; it is left as a finished draft */
    const char *title;
    const pk_tile_sheet *sheets; /* from the highest zoom down */
    size_t sheet_count;
    pk_point centre; /* of the first view, in degrees */
    int first_zoom;

    /* What writing finds, in the monitor's arena. */
    PK_LIST(pk_tile_symbol) symbols;
    pk_box box; /* in the plane */
} pk_tileset;

pk_status pk_tileset_write(pk_tileset *tiles, pk_monitor *monitor, pk_error *error);
