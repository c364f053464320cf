/* SQL conditions on a layer's attributes.
 *
 * The attributes are copied to a database in memory, so a condition means the same whatever format
 * the layer came in, and can reach no file. */
#ifndef PK_STORE_FILTER_H
#define PK_STORE_FILTER_H

#include "store/database.h"
#include "store/source.h"

/* Zeroed to start; closed with pk_database_close. It keeps the layer that it last saw. */
typedef struct pk_filter {
    pk_database database;
    const pk_source_layer *layer;
} pk_filter;

/* Sets `*matches` to a flag for each record of the layer. An error opens with `place`. */
pk_status pk_filter_match(pk_filter *filter, pk_arena *arena, const pk_source_layer *layer,
                          const char *condition, const char *place, bool **matches,
                          pk_error *error);

/* Begins a query on any database, and allows it no more than a condition is allowed. */
pk_query pk_filter_query(pk_database *database, const char *sql);

#endif
