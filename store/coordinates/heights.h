/* Heights are never converted, so a layer keeps the vertical system that they are in. */
#pragma once

#include "store/input/source.h"

/* Refuses to write the layer in a system that claims other heights than its own, and warns if that
 * system cannot say what they are. */
pk_status pk_check_heights(const pk_source_layer *layer, void *system, pk_monitor *monitor,
                           pk_error *error);

/* A copy of `system` with the layer's vertical system and epoch, as far as it can hold them. The
 * caller releases it. */
void *pk_with_heights_of(void *system, const pk_source_layer *layer);

/* Warns if `layer` gets features of `giver`, whose heights or epoch its own system misnames. */
void pk_warn_of_mixed_systems(const pk_source_layer *layer, const pk_source_layer *giver,
                              pk_monitor *monitor);
