/* Column names for a layer in SQLite, where two names may not differ by case alone. */
#pragma once

#include "store/input/source.h"

typedef struct pk_columns {
    const char **fields; /* in the source's order; a name that is taken gets a number */
    int field_count;
    const char *id, *geometry;
} pk_columns;

pk_columns pk_columns_of(pk_arena *arena, const pk_source_layer *layer);

/* Whether the field is named like an identifier, and has a value of its own in every record. */
bool pk_field_is_key(pk_arena *arena, const pk_source_layer *layer, int field);
