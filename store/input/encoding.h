/* Text in legacy code pages. A GeoPackage holds UTF-8, and nothing else may reach it. */
#pragma once

#include "store/input/source.h"

/* Refuses a name that is no encoding's. NULL passes. */
pk_status pk_encoding_check(const char *encoding, pk_error *error);

/* For a layer that has been read. If any of its text is not UTF-8, all of it is converted from the
 * job's encoding; without one, the layer is refused. */
pk_status pk_encoding_settle(pk_source_layer *layer, pk_monitor *monitor, pk_error *error);
