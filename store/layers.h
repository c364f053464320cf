/* The map layers of an output. */
#ifndef PK_STORE_LAYERS_H
#define PK_STORE_LAYERS_H

#include "store/output.h"
#include "store/source.h"

/* Creates the output's draft, with the source's layers and attributes and the geometry of `map`.
 * Features that were not selected, or that `map` has left without a path, are left out. */
pk_status pk_layers_write(const pk_output *output, const pk_source *source, const pk_dataset *map,
                          pk_monitor *monitor, pk_error *error);

#endif
