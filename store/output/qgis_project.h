/* A QGIS project inside the GeoPackage. QGIS lists a file's layers by the alphabet, but offers a
 * project before them all. */
#pragma once

#include "rules/symbols.h"
#include "store/database.h"

typedef struct pk_project_layer {
    pk_map_symbol lowest; /* of its symbols, which gives the layer its place */
    const char *table, *qml;
    bool is_one_of_several; /* the table has other marks too, each in a layer of its own */
} pk_project_layer;

/* `layers` are in drawing order. They are found by `file_name`, beside the project. The view is the
 * plane of perkal_source. Failures stick to the database. */
void pk_qgis_project_write(pk_database *database, pk_arena *arena, const char *file_name,
                           const pk_project_layer *layers, size_t count);
