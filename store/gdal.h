/* Small steps with GDAL's layers and lists that several readers and writers need. */
#pragma once

#include <ogr_api.h>

#include "base/message.h"

/* False if GDAL refuses. */
bool pk_add_field(OGRLayerH layer, const char *name, OGRFieldType type, OGRFieldSubType subtype,
                  int width);
bool pk_is_list_type(OGRFieldType type);
/* Replaces `*feature` by the layer's next. False, with NULL, after the last. */
bool pk_next_feature(OGRLayerH layer, OGRFeatureH *feature);
/* Copies a list of strings, which may be NULL, and destroys it even if memory runs out. */
pk_names pk_take_names(pk_arena *arena, char **list);
