/* The symbols of a tileset as a style for MapLibre. */
#pragma once

#include "store/tiles/tiles.h"

/* JSON, for tiles that have been written. */
const char *pk_maplibre_style(pk_arena *arena, const pk_tileset *tiles);
