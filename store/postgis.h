/* A PostGIS database, through GDAL's driver. Data sets are GDALDatasetH. */
#pragma once

#include <stdbool.h>

#include "base/message.h"

/* "PG:..." or "postgresql://..." */
bool pk_is_postgis(const char *address);

/* Fails with PK_BAD_INPUT and GDAL's `cause`, unless that may quote a piece of the password. */
pk_status pk_postgis_refuse(const char *address, const char *cause, pk_error *error);

/* Between these, all layers are read as they were at one moment. Both pass over other data sets. */
void pk_postgis_take_snapshot(void *dataset);
void pk_postgis_end_snapshot(void *dataset);

/* The first column of the first row, or NULL. */
const char *pk_postgis_text(pk_arena *arena, void *dataset, const char *sql);
/* A literal that means the same whatever the server's settings. */
const char *pk_postgis_literal(pk_arena *arena, const char *text);

/* Adds a text that names the server, the database and the table behind a layer's name, and so is
 * the same by whatever address they are reached. Adds nothing if there is no such table. */
void pk_postgis_add_identities(pk_arena *arena, void *dataset, const char *layer,
                               pk_names *identities);
/* The same for the table of exactly this name in the present schema, or NULL. */
const char *pk_postgis_identity(pk_arena *arena, void *dataset, const char *table);
