/* The map layers of an output. */
#pragma once

#include "model/attributes/inheritance.h"
#include "store/input/source.h"
#include "store/output/output.h"

/* Creates the output's draft, with the source's layers and the features of the heritage's map.
 * Features that were not selected, or that the map has left without a path, are left out. */
pk_status pk_layers_write(const pk_output *output, const pk_source *source,
                          const pk_heritage *heritage, pk_monitor *monitor, pk_error *error);

/* A new OGRSpatialReferenceH for layers in the plane of `source`; the caller releases it. */
void *pk_output_system(const pk_source *source);
