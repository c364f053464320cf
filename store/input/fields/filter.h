/* The rules' SQL, on a layer's attributes: conditions, and the values of computed fields.
 *
 * The attributes are copied to a database in memory, so a condition means the same whatever format
 * the layer came in, and can reach no file. */
#pragma once

#include "model/layer_spec.h"
#include "store/database.h"
#include "store/input/source.h"

/* Zeroed to start. It keeps the layer that it last saw. */
typedef struct pk_filter {
    pk_database database;
    const pk_source_layer *layer;
    bool fields_only; /* for a finished map, whose perkal_layer and the like are not the input's */
    size_t steps_left;
} pk_filter;

void pk_filter_close(pk_filter *filter);

/* Sets `*matches` to a flag for each record of the layer. An error opens with `place`. */
pk_status pk_filter_match(pk_filter *filter, pk_arena *arena, const pk_source_layer *layer,
                          const char *condition, const char *place, bool **matches,
                          pk_error *error);

/* Begins a query on any database, and allows it no more than a condition is allowed. */
pk_query pk_filter_query(pk_database *database, const char *sql);

typedef struct pk_computed {
    const pk_value *values; /* one for each record */
    int kind;               /* of pk_value: the narrowest that holds them all */
} pk_computed;

/* SQL that follows on the same layer finds the values in the column `field`. */
pk_status pk_filter_compute(pk_filter *filter, pk_arena *arena, const pk_source_layer *layer,
                            const char *field, pk_rule_text expression, pk_computed *computed,
                            pk_error *error);
