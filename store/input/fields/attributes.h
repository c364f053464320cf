/* The attributes of a source as the checks see them. No value is copied. */
#pragma once

#include "model/attributes/fields.h"
#include "store/input/source.h"

/* These take an OGRFieldDefnH and an OGRFeatureH. Without an arena a date gets no text. */
pk_field_kind pk_kind_of(void *field);
pk_datum pk_datum_of(pk_arena *arena, void *record, int index);

pk_layer_fields pk_fields_of(pk_arena *arena, const pk_source_layer *layer);

/* `layers` are those of a data set whose features their records name. The view lasts as long as
 * their source is open. */
pk_attributes pk_attributes_of(pk_arena *arena, const pk_source_layer *layers,
                               const pk_layer_fields *fields, const pk_dataset *dataset);

/* For qsort, on pointers to the records of one layer: by coordinates, then by values. */
int pk_compare_records(const void *one, const void *other);
