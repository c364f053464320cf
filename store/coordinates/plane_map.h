/* perkal_map: the map in its plane, stored where some layer is in another system. */
#pragma once

#include "store/coordinates/operation.h"
#include "store/database.h"
#include "store/input/source.h"

/* Adds it to a GDALDatasetH if it is needed. The caller destroys the OGRFeatureH `*feature`. */
bool pk_plane_map_write(pk_arena *arena, void *dataset, const pk_source *source,
                        const pk_dataset *map, void **feature);
/* Gives a feature's id and geometry for a layer and an id; has no statement without the table. */
pk_query pk_plane_map_query(pk_database *database);

/* Converts places between the plane of a stored result and the system of its first layer. */
typedef struct pk_locator {
    pk_operation operation; /* into the plane; zeroed if the two are the same */
    double units_per_plane_unit;
} pk_locator;

pk_status pk_locator_open(pk_locator *locator, pk_database *database, pk_arena *arena,
                          const char *path, pk_error *error);
void pk_locator_close(pk_locator *locator);
/* A place that cannot be converted stays as it is, so numbers too large for degrees are taken to
 * be in the plane already, as those of perkal_violations are. */
pk_point pk_locator_to_plane(const pk_locator *locator, pk_point place);
pk_point pk_locator_to_map(const pk_locator *locator, pk_point place);
