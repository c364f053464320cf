/* The map layers of a finished GeoPackage, in another format. Several drivers do not notice a
 * full disk, so the files are built in memory. They are read back to find what the format lost,
 * written to the output's hidden folder, and moved into place together. */
#pragma once

#include "base/message.h"
#include "store/input/source.h"
#include "store/output/output.h"

typedef struct pk_format {
    const char *extension, *title, *driver;
    const char *layer_options[5];
    const char *stale[5]; /* extensions of side files that must not outlive an earlier export */
    int first_id;         /* what a reader calls the first feature */
    bool holds_layers;    /* more than one in a file */
    bool holds_ids, holds_text_ids, needs_geometry, is_in_degrees;
    enum {
        PK_TEXT_AS_IT_IS,
        PK_TEXT_IN_KML,
        PK_TEXT_IN_GML,
        PK_TEXT_IN_CSV,
        PK_TEXT_IN_POSTGRESQL
    } text;
} pk_format;

/* NULL if the path is no database's address, and its extension not that of an export. */
const pk_format *pk_format_of(const char *path);
const char *pk_format_extensions(pk_arena *arena);

typedef struct pk_export {
    const pk_format *format;
    const char *name;        /* as it may be shown */
    const char *address;     /* of a database; NULL for files */
    pk_output *stored;       /* the GeoPackage, whose draft is complete */
    const pk_source *source; /* no file of it is ever replaced */
    bool overwrite, keeps_stored;
    pk_monitor *monitor;
    pk_error *error;

    pk_memory_folder memory;
    const char *folder;   /* in it, of the files */
    void *database;       /* a GDALDatasetH */
    void *written;        /* the OGRLayerH that pk_export_layer made last */
    void *feature, *copy; /* the OGRFeatureH in work, and its counterpart in the export */
    pk_names files;       /* the names of those that hold layers; side files are not listed */
} pk_export;

pk_status pk_export_write(pk_export *export);
/* Moves the files into place, with the GeoPackage if it is kept. If one fails, all go back. */
pk_status pk_export_publish(pk_export *export);

/* The same for a database. Connecting refuses one that cannot take the map, before any work. */
pk_status pk_export_connect(pk_export *export);
pk_status pk_export_load(pk_export *export);
pk_status pk_export_commit(pk_export *export);

/* Needed however it ends. What was not committed is rolled back. */
void pk_export_close(pk_export *export);
void pk_export_drop_features(pk_export *export);

/* These take OGRLayerH, and fail with PK_IO_FAILED if the copy is not whole. */
pk_status pk_export_layer(pk_export *export, void *layer, void *dataset, const char *name);
pk_status pk_export_compare(pk_export *export, void *layer, void *copy);

bool pk_export_holds(const pk_format *format, void *feature);
/* `layer` may be NULL. */
pk_status pk_export_fail(const pk_export *export, const char *layer);

/* Text as GDAL is to get it. That of KML is masked, until pk_export_unmask rewrites the file. */
const char *pk_export_value(pk_arena *arena, const pk_format *format, const char *text);
const char *pk_export_field_name(pk_arena *arena, const pk_format *format, const char *name);
void pk_export_unmask(pk_arena *arena, const char *path);
