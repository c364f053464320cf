/* Writes the fields of model/attributes/measured_fields.h. */
#pragma once

#include <ogr_api.h>

#include "model/attributes/inheritance.h"

/* Those that the layer is to have, and lacks. */
bool pk_add_measured_fields(OGRLayerH target, const pk_heritage *heritage, uint32_t layer);

/* For a feature that was added. They are measured in the map's plane. */
void pk_set_measured_fields(pk_arena *scratch, OGRFeatureH target, const pk_heritage *heritage,
                            uint32_t feature);
