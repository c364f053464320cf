/* What a finished GeoPackage shows first, and what it keeps. */
#pragma once

#include "store/database.h"

/* GDAL lists the layers in the order in which they are registered. This puts the map's
 * first, then its violations, and then the history. */
void pk_order_layers(pk_database *database);

/* Removes all but the map's layers, and shrinks the file. No transaction may be open. */
void pk_keep_map_only(pk_database *database, pk_arena *arena);
