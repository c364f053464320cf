/* Coordinate systems, as OGRSpatialReferenceH. Those made here have easting or longitude first,
 * and the caller releases them. */
#pragma once

#include "store/input/source.h"

const char *pk_system_name(void *system);
/* Borrowed; NULL if the layer has none. */
void *pk_declared_system(const pk_source_layer *layer);
/* Heights and epochs aside. */
bool pk_same_system(void *a, void *b);
/* A copy without its heights. */
void *pk_horizontal_system(void *system);
/* From anything that PROJ takes. `option` names the text in a refusal. */
pk_status pk_system_parse(const char *text, const char *option, void **system, pk_error *error);

/* For an angle, along the equator. */
double pk_metres_per_unit(void *system);
/* Of a geographic system. */
double pk_degrees_per_unit(void *system);
/* Of a projected one, in degrees. */
double pk_central_meridian(void *system);

/* The vertices farthest west, east, south and north. A box's corners may be off the globe. */
typedef struct pk_extremes {
    pk_point points[4];
    bool found;
} pk_extremes;

pk_extremes pk_extremes_of(const pk_source_layer *layers, size_t count);
/* The scale factor that is farthest from 1 at the extremes of a source that is in its plane. */
double pk_worst_scale_factor(const pk_source *source);

/* A plane for the layers whose entry in `homes` is geographic, on the datum of `globe`; NULL if
 * PROJ fails. */
void *pk_fit_plane(const pk_source *source, void *const *homes, void *globe, bool *is_conformal);
