/* Adds a table to a GeoPackage, row by row, and registers it so that GDAL and QGIS list it.
 * Failures stick to the database. */
#pragma once

#include "store/database.h"

/* GeoPackage's codes for whether geometries have Z or M. */
typedef enum pk_ordinate { PK_ORDINATE_NEVER, PK_ORDINATE_ALWAYS, PK_ORDINATE_MAYBE } pk_ordinate;

/* Every table starts with `id`, which counts its rows from 1; a layer ends with `geom`. */
typedef struct pk_table_definition {
    const char *name, *description;
    const char *columns;       /* those in between, as in CREATE TABLE, with no other commas */
    const char *geometry_type; /* such as POINT; NULL for a table without geometry */
    pk_ordinate z, m;
} pk_table_definition;

typedef struct pk_table {
    pk_table_definition definition;
    pk_database *database;
    pk_arena *arena;
    pk_arena_mark batch_start;
    pk_query insert_batch;
    pk_value *waiting;
    size_t width, waiting_rows;
    int32_t srs_id;
    pk_box extent;
} pk_table;

/* Until it is finished the table owns the top of `arena`: what a row borrows may be allocated
 * there, and is freed once the row is stored. It takes the system of the map's plane. */
pk_table pk_table_create(pk_database *database, pk_arena *arena, pk_table_definition definition);
/* A value for `geom`; NULL if the shape has no path. */
pk_value pk_table_geometry(pk_table *table, pk_stored_shape shape);
/* `row` has all columns but `id`. Its text and blobs are borrowed until the table is finished. */
void pk_table_add(pk_table *table, pk_values row);
void pk_table_finish(pk_table *table);
