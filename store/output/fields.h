/* Column names for a layer in SQLite, where two names may not differ by case alone. */
#pragma once

#include "model/attributes/fields.h"
#include "store/input/source.h"

typedef struct pk_columns {
    const char **fields; /* in the source's order; a name that is taken gets a number */
    int field_count;
    const char *id, *geometry;
} pk_columns;

pk_columns pk_columns_of(pk_arena *arena, const pk_source_layer *layer);

/* Whether the field is named like an identifier, and has a value of its own in every record. */
bool pk_field_is_key(pk_arena *arena, const pk_source_layer *layer, int field);

/* Setting the fields of GDAL's features. */

/* `feature` is an OGRFeatureH. */
void pk_set_datum(void *feature, int field, pk_datum datum);

/* A value that is not null, with dates as in ISO 8601 and lists as JSON. */
const char *pk_value_text(pk_arena *arena, void *feature, int field);

/* Copies the geometry, and the fields to `places` (-1 for none). Dates and lists that become text
 * are written as by pk_value_text, not in GDAL's notation. False if GDAL refuses. */
bool pk_copy_fields(pk_arena *arena, void *copy, void *original, const int *places);
