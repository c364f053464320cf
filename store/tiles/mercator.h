/* What fits on the square of Web Mercator, and how many tiles it takes there. */
#pragma once

#include "store/input/source.h"

#define PK_WEB_MERCATOR "EPSG:3857"

/* Refuses a layer, still in its `home` system, that has no place on the square. `home` is an
 * OGRSpatialReferenceH, or NULL. */
pk_status pk_mercator_check_home(const pk_source_layer *layer, void *home, pk_error *error);
/* The same once all layers are in the plane. */
pk_status pk_mercator_check_plane(const pk_source *source, pk_error *error);

/* The longitude and latitude of a place in the plane. */
pk_point pk_mercator_degrees(pk_point place);
/* How many tiles of a level the box touches. */
double pk_tiles_touched(pk_box box, int zoom);
