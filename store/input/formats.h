/* Opening vector data as people have it: zipped, and with the options that each format needs. */
#pragma once

#include <stdbool.h>

#include "base/message.h"

/* A GDALDatasetH, or NULL. It writes nothing beside the file, and fetches no schema. With
 * `has_encoding`, a Shapefile without a .cpg gives its text as it is stored. */
void *pk_vector_open(const char *path, bool has_encoding);

/* Before an OGRLayerH is read: a column becomes numeric if that changes none of its values, so a
 * code such as 007 stays text. GDAL's own detection would make it 7. */
void pk_csv_find_numbers(void *layer);

bool pk_is_archive(const char *path);
/* GDAL's paths for the data sets in a zip file, from all its folders, in order of name. */
pk_names pk_archive_members(pk_arena *arena, const char *path);
