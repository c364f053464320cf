/* A layer's attributes as a table of the layer's name, whose perkal_record counts from 0. */
#pragma once

#include "store/database.h"
#include "store/input/source.h"

/* Unless `fields_only`, it also has perkal_layer, perkal_id, perkal_area and perkal_length.
 * Returns the bytes of text in its longest row. */
size_t pk_layer_table_create(pk_database *database, pk_arena *arena, const pk_source_layer *layer,
                             bool fields_only);
/* Adds a column, or replaces the one of that name. */
void pk_layer_table_set(pk_database *database, pk_arena *arena, const pk_source_layer *layer,
                        const char *column, const char *affinity, const pk_value *values);
