/* GEOS, through its reentrant interface, with geometries that are released like arena memory. */
#pragma once

#include <geos_c.h>

#include "geometry/dataset.h"

typedef struct pk_geos {
    GEOSContextHandle_t handle;
    pk_arena scratch; /* lasts as long as the session */
    PK_LIST(GEOSGeometry *) geometries;
    bool out_of_memory;
} pk_geos;

/* Runs `work` in a session of its own, and then releases the session's geometries. If GEOS or
 * `arena` runs out of memory, they are released too, and the failure passes to the arena's try. */
void pk_geos_run(pk_arena *arena, void (*work)(pk_geos *geos, void *context), void *context);

/* Gives back the heap that large overlays have used, which arenas cannot reuse. */
void pk_geos_trim(void);

/* Hands the result of a GEOS call, which may be NULL, to the session. */
const GEOSGeometry *pk_geos_keep(pk_geos *geos, GEOSGeometry *geometry);
/* Releases all the session's geometries so far. */
void pk_geos_clear(pk_geos *geos);

/* These belong to the session. They are NULL where GEOS refuses the shape: a line of one point, or
 * a ring that is open or has fewer than four. */
const GEOSGeometry *pk_geos_of_line(pk_geos *geos, pk_line line);
/* A multipolygon of the feature's shells and holes; its points and lines are left out. */
const GEOSGeometry *pk_geos_of_polygons(pk_geos *geos, const pk_feature *feature);

/* The points of a point, a line or a ring. */
pk_line pk_geos_to_line(pk_geos *geos, pk_arena *arena, const GEOSGeometry *geometry);
/* Appends the rings of a polygon, or of the polygons in a collection. The list grows in the
 * session's scratch; the points live in `arena`. */
void pk_geos_to_paths(pk_geos *geos, pk_arena *arena, const GEOSGeometry *geometry,
                      pk_path_list *paths);
