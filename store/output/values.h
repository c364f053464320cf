/* Setting the fields of GDAL's features. */
#pragma once

#include "model/attributes/fields.h"

/* `feature` is an OGRFeatureH. */
void pk_set_datum(void *feature, int field, pk_datum datum);

/* A value that is not null, with dates as in ISO 8601 and lists as JSON. */
const char *pk_value_text(pk_arena *arena, void *feature, int field);

/* Copies the geometry, and the fields to `places` (-1 for none). Dates and lists that become text
 * are written as by pk_value_text, not in GDAL's notation. False if GDAL refuses. */
bool pk_copy_fields(pk_arena *arena, void *copy, void *original, const int *places);
