/* One value from those of several features. */
#pragma once

#include "model/attributes/fields.h"

/* Its area, or else its length, or else 1. */
double pk_size_of(const pk_feature *feature);

/* The value as a field of that kind would hold it; null if it cannot. */
pk_datum pk_datum_as(pk_arena *arena, pk_datum datum, pk_field_kind kind);

/* What the values of these source features come to in `field`, which they have by name. Nulls
 * are passed over, and the order does not matter. Not for PK_COMBINE_LARGEST. */
pk_datum pk_combine_values(pk_arena *arena, const pk_attributes *original, const pk_dataset *source,
                           const pk_field *field, const uint32_t *members, size_t count);
