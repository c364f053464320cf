#include "model/attributes/contour_marks.h"

#include <string.h>

/* Formats without booleans have 1, T, true or yes. */
static bool is_true(pk_arena *arena, const pk_attributes *attributes, const pk_dataset *map,
                    uint32_t feature, const char *name) {
    size_t field = pk_field_find(attributes, map->features[feature].layer, name);
    if (field == PK_NO_FIELD)
        return false;
    pk_datum value = attributes->fetch(arena, attributes, feature, field);
    return value.text ? *value.text && strchr("1TtYy", *value.text) : fabs(value.number) > 0;
}

void pk_read_contour_marks(pk_arena *arena, const pk_spec *spec, const pk_attributes *attributes,
                           pk_dataset *map) {
    for (uint32_t f = 0; f < map->feature_count; f++)
        if (pk_holds_contours(spec, map->features[f].layer)) {
            map->features[f].is_masked = is_true(arena, attributes, map, f, PK_MASKED_FIELD);
            map->features[f].is_index = is_true(arena, attributes, map, f, PK_INDEX_FIELD);
        }
}
