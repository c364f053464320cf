/* The identifiers that users see: the value of a field, or the feature id. */
#pragma once

#include "store/input/source.h"

/* The text is the same for 7, 7.0 and "7", so that formats do not matter. */
typedef struct pk_identity {
    const char *text;
    bool is_number;
} pk_identity;

/* One for each record of a layer that has been read; a NULL `field` means the feature id. Fails if
 * the layer has no such field, or a feature has no value in it. */
pk_status pk_identities_read(pk_arena *arena, const pk_source_layer *layer, const char *field,
                             pk_identity **identities, pk_error *error);
