/* The attributes of a source as the checks see them. No value is copied. */
#pragma once

#include "model/attributes/fields.h"
#include "store/input/source.h"

pk_layer_fields pk_fields_of(pk_arena *arena, const pk_source_layer *layer);

/* `layers` are those of a data set whose features their records name. The view lasts as long as
 * their source is open. */
pk_attributes pk_attributes_of(pk_arena *arena, const pk_source_layer *layers,
                               const pk_layer_fields *fields, const pk_dataset *dataset);

/* For qsort, on pointers to the records of one layer: by their coordinates, then by their values.
 */
int pk_compare_records(const void *one, const void *other);
