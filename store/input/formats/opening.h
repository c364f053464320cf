/* One input, while it is opened. Each format that needs help has a file of its own here. */
#pragma once

#include "store/input/source.h"

typedef struct pk_opening {
    pk_source *source;
    pk_monitor *monitor;
    pk_arena *arena;
    const char *name; /* of the input, as it may be shown */
    pk_error *error;
} pk_opening;

/* What GDAL is to open. */
typedef struct pk_address {
    const char *path;
    const char *shown; /* for a part of an archive or a folder, longer than the input's name */
    pk_names options;
} pk_address;

/* Fails with the system's reason why `path` cannot be opened, or else with `cause`, which may be
 * NULL or empty. */
pk_status pk_refuse_unread(const pk_opening *job, const char *path, const char *cause);
/* Passes on what GDAL said, after `subject`. */
void pk_warn_of_notes(pk_monitor *monitor, const char *subject, const pk_gdal_notes *notes);

/* Fills the layer's records, and those of other layers that its format mixes with them. */
pk_status pk_records_read(pk_source *source, pk_source_layer *layer, pk_monitor *monitor,
                          pk_error *error);

/* The file's name without folder and extension. */
const char *pk_base_name(pk_arena *arena, const char *path);
/* The file beside `path` with that extension, in either case; NULL if there is none. */
const char *pk_side_file(pk_arena *arena, const char *path, const char *extension);
/* Copies those of the side files of `from` that exist, as side files of `to`, which is in memory.
 * `extensions` ends with NULL. */
pk_status pk_copy_side_files(const pk_opening *job, const char *to, const char *from,
                             const char *const *extensions);

/* If `*path` is standard input, a pipe or gzip, it becomes a plain copy in memory. */
pk_status pk_unpack(const pk_opening *job, const char **path);

bool pk_is_archive(const char *path);
/* GDAL's paths for the data sets in an archive, from all its folders, or else in a folder itself,
 * in order of name. `others` gets the vector data that is passed over. */
pk_names pk_members(pk_arena *arena, const char *path, pk_names *others);

bool pk_is_csv(const char *path);
/* Turns the address into that of a regular copy. Its path is NULL if no column holds geometry. */
pk_status pk_csv_prepare(const pk_opening *job, pk_address *address);

/* If the Shapefile has lost its index, turns the address into that of a copy with a new one. */
pk_status pk_shapefile_prepare(const pk_opening *job, pk_address *address);
/* Warns if the parts of the Shapefile at `path` do not hold the same number of features. */
void pk_shapefile_check(const pk_opening *job, const char *path);

/* Warns of the elements and ids in a GeoJSON file that GDAL has not put into `layer`. */
void pk_geojson_check(const pk_source_layer *layer, const char *path, pk_monitor *monitor);

/* Warns of what the KML file at `path` holds, and its GDALDatasetH does not. */
void pk_kml_check(const pk_opening *job, void *dataset, const char *path);

/* Adds to the source's `spared` every file that the name stands for, through prefixes, archives and
 * virtual layers, with its side files. */
void pk_spare_files_of(const pk_opening *job, const char *name);

/* The data sets that a virtual layer, as a file or as XML, names. Empty for any other `name`. */
pk_names pk_vrt_sources(pk_arena *arena, const char *name);
/* Turns the address of a virtual layer over GML into XML that keeps GDAL from writing a .gfs. */
void pk_vrt_prepare(const pk_opening *job, pk_address *address);
