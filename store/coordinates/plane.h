/* The map's plane: the one coordinate system in which all layers are worked. */
#pragma once

#include "store/input/source.h"

/* Chooses the plane, and brings the layers, which must have been read, into it. Warns where it was
 * fitted, where a system is missing, and where the plane distorts lengths. */
pk_status pk_plane_settle(pk_source *source, pk_monitor *monitor, pk_error *error);

/* Brings another data set, which has been read, into the plane of `source`. */
pk_status pk_plane_adopt(const pk_source *source, pk_source *other, pk_monitor *monitor,
                         pk_error *error);

void pk_plane_release(pk_source *source);
