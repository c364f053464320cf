/* Setting the fields of GDAL's features. */
#pragma once

#include "model/attributes/fields.h"

/* `feature` is an OGRFeatureH. */
void pk_set_datum(void *feature, int field, pk_datum datum);

/* A value that is not null, with dates as in ISO 8601 and lists as JSON. */
const char *pk_value_text(pk_arena *arena, void *feature, int field);

/* After GDAL has copied fields to `places` (-1 for none): rewrites the dates and lists that became
 * text, since GDAL has a notation of its own for them. */
void pk_copy_as_text(pk_arena *arena, void *copy, void *original, const int *places);
