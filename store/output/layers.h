/* The map layers of an output. */
#pragma once

#include "model/attributes/inheritance.h"
#include "store/input/source.h"
#include "store/output/output.h"

/* Creates the output's draft, with the source's layers and the features of the heritage's map.
 * Features that were not selected, or that the map has left without a path, are left out. */
pk_status pk_layers_write(const pk_output *output, const pk_source *source,
                          const pk_heritage *heritage, pk_monitor *monitor, pk_error *error);

/* Creates a draft without map layers. GDAL stores a coordinate system only for a layer, so it gets
 * one in the plane of `source`. That holds `polygon`, an OGRGeometryH that is destroyed here; if it
 * is NULL, the layer is empty, and SQL can drop it. */
pk_status pk_draft_create(const pk_output *output, const pk_source *source, const char *name,
                          void *polygon, pk_error *error);
