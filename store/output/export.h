/* The map layers of a finished GeoPackage, in another format. The files are built in the output's
 * hidden folder, read back to find what the format lost, and moved into place together. */
#pragma once

#include "base/message.h"
#include "store/input/source.h"
#include "store/output/output.h"

typedef struct pk_format {
    const char *extension, *title, *driver;
    const char *layer_options[4];
    const char *stale[5]; /* extensions of side files that must not outlive an earlier export */
    int first_id;         /* what a reader calls the first feature */
    bool holds_layers;    /* more than one in a file */
    bool holds_ids, needs_geometry, is_in_degrees;
} pk_format;

/* NULL if the path's extension is not that of an export. */
const pk_format *pk_format_of(const char *path);
const char *pk_format_extensions(pk_arena *arena);

typedef struct pk_export {
    const pk_format *format;
    const char *name;        /* as the user gave it */
    pk_output *stored;       /* the GeoPackage, whose draft is complete */
    const pk_source *source; /* no file of it is ever replaced */
    bool overwrite, keeps_stored;
    pk_monitor *monitor;
    pk_error *error;

    const char *folder;   /* of the drafts */
    void *feature, *copy; /* the OGRFeatureH in work, and its counterpart in the export */
    pk_names files;       /* the names of those that hold layers; side files are not listed */
} pk_export;

pk_status pk_export_write(pk_export *export);
/* Moves the files into place, with the GeoPackage if it is kept. If one fails, all go back. */
pk_status pk_export_publish(pk_export *export);

/* These take OGRLayerH, and fail with PK_IO_FAILED if the copy is not whole. */
pk_status pk_export_layer(pk_export *export, void *layer, void *dataset, const char *name);
pk_status pk_export_compare(pk_export *export, void *layer, void *copy);

bool pk_export_holds(const pk_format *format, void *feature);
pk_status pk_export_fail(const pk_export *export, const char *layer);
