/* The two boolean fields that a map's layers of contours have besides their own. */
#pragma once

#include "model/attributes/fields.h"
#include "model/spec.h"

#define PK_MASKED_FIELD "masked"
#define PK_INDEX_FIELD "index_contour"

static inline bool pk_is_contour_mark(const pk_spec *spec, uint32_t layer, const char *field) {
    return pk_holds_contours(spec, layer) &&
           (strcasecmp(field, PK_MASKED_FIELD) == 0 || strcasecmp(field, PK_INDEX_FIELD) == 0);
}

/* Marks the contours of a map that was read, as its fields say. */
void pk_read_contour_marks(pk_arena *arena, const pk_spec *spec, const pk_attributes *attributes,
                           pk_dataset *map);
