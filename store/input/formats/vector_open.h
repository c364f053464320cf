/* Opening vector data with the options that each format needs. */
#pragma once

#include <stdbool.h>

#include "base/message.h"
#include "store/session.h"

/* A GDALDatasetH, or NULL. It writes nothing beside the file, and fetches no schema. With
 * `has_encoding`, a Shapefile without a .cpg gives its text as it is stored. */
void *pk_vector_open(const char *path, bool has_encoding);
/* The same with further open options, which win, and with GDAL's messages added to `notes`. */
void *pk_vector_open_with(const char *path, bool has_encoding, pk_names options,
                          pk_gdal_notes *notes);

/* Whether a GDALDatasetH is of this driver. */
bool pk_is_of_driver(void *dataset, const char *driver);
