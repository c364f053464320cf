/* Text in legacy code pages. A GeoPackage holds UTF-8, and nothing else may reach it. */
#pragma once

#include "store/input/source.h"

/* Refuses a name that is no encoding's. NULL passes. */
pk_status pk_encoding_check(const char *encoding, pk_error *error);

/* For a layer that has been read. If any of its text is not UTF-8, all of it is converted from the
 * job's encoding; without one, the layer is refused. */
pk_status pk_encoding_settle(pk_source *source, pk_source_layer *layer, pk_monitor *monitor,
                             pk_error *error);

/* Sets `*text` to a copy of a file's content in UTF-8: as it is, or else converted from `encoding`,
 * which may be NULL. If neither works, the result is false and the copy ends at the fault. */
bool pk_decode(pk_arena *arena, const char *bytes, size_t count, const char *encoding,
               const char **text);
