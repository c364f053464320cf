/* Paths in degrees of longitude (x) and latitude (y). A window is the 360° east of a meridian. */
#pragma once

#include "geometry/dataset.h"

#define PK_TURN 360.0
#define PK_HALF_TURN 180.0
#define PK_POLE 90.0

/* World data often stops just short of the pole. */
static inline bool pk_is_polar(pk_point place) {
    return fabs(place.y) >= PK_POLE - 0.01;
}

static inline bool pk_is_on_meridian(pk_point place, double longitude) {
    return remainder(place.x - longitude, PK_TURN) == 0;
}

/* The same meridian within the window. One that is in it, or on its edge, stays as it is. */
static inline double pk_longitude_within(double longitude, double west) {
    if (longitude >= west && longitude <= west + PK_TURN)
        return longitude;
    return longitude - PK_TURN * floor((longitude - west) / PK_TURN);
}

/* The turns to add to the end of the edge that ends at vertex `i`, if it leaps from one side of its
 * window to the other and so means the short way round; otherwise 0. */
int pk_globe_leap(pk_line line, size_t i);

/* Redraws the feature within a window: cut along its edge, and closed along the pole where a ring
 * goes round that. Polygons that meet on the meridian `seam`, unless it is NAN, are joined. False
 * if there was nothing to do. */
bool pk_globe_cut(pk_arena *arena, pk_feature *feature, double west, double seam);

/* Undoes the cut, for a plane in which the window's edges are one line and a pole is one point.
 * Longitudes may then lie a turn east of the window. */
void pk_globe_heal(pk_arena *arena, pk_feature *feature, double west);
