/* The zoom levels of a web map, as MapLibre counts them: level 0 shows the world in one tile. */
#pragma once

#include <math.h>
#include <stdbool.h>

/* The pixel by which the OGC's standards turn a resolution into a scale. */
#define PK_PIXEL_MM 0.28
/* The side of the square of Web Mercator. */
#define PK_WORLD_METRES 40075016.68557849

/* GDAL writes no tiles past this level. */
enum { PK_HIGHEST_ZOOM = 22, PK_TILE_PIXELS = 512 };

static inline double pk_tile_metres(int zoom) {
    return ldexp(PK_WORLD_METRES, -zoom);
}

/* The denominator of the scale in the plane of Web Mercator. Like every scale it is whole. */
static inline double pk_zoom_scale(int zoom) {
    return round(1000 * pk_tile_metres(zoom) / (PK_TILE_PIXELS * PK_PIXEL_MM));
}

/* Moves `*text` past a level's digits. False if there are none, or there is no such level. */
static inline bool pk_zoom_take(const char **text, int *zoom) {
    const char *start = *text;
    for (*zoom = 0; **text >= '0' && **text <= '9' && *zoom <= PK_HIGHEST_ZOOM; ++*text)
        *zoom = 10 * *zoom + (**text - '0');
    return *text > start && *zoom <= PK_HIGHEST_ZOOM;
}
