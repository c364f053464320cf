/* The table layer_styles, from which QGIS takes a layer's style when it opens it. */
#pragma once

#include "perkal/rules.h"
#include "store/database.h"

/* The files of store/styles/, which styles.cmake builds into the library. */
typedef struct pk_style_template {
    const char *name; /* NULL ends the list */
    const char *text;
    size_t size_bytes;
} pk_style_template;

extern const pk_style_template pk_style_templates[];

/* Styles the map's layers, and those of Perkal's own that the file has by now. `map` is NULL if
 * the file holds none. A map also gets a QGIS project, unless `file_name` is NULL. Failures stick
 * to the database. */
void pk_styles_write(pk_database *database, pk_arena *arena, const pk_rules *rules,
                     const pk_dataset *map, const char *file_name);
