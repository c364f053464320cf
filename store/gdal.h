/* Small steps with GDAL's data sets, layers and lists that several readers and writers need. */
#pragma once

#include <gdal.h>
#include <ogr_api.h>

#include "base/message.h"

/* NULL if GDAL lacks the driver or refuses. */
GDALDatasetH pk_create_dataset(const char *driver, const char *path, char **options);

static inline int pk_field_count(OGRLayerH layer) {
    return OGR_FD_GetFieldCount(OGR_L_GetLayerDefn(layer));
}
static inline OGRFieldDefnH pk_field_at(OGRLayerH layer, int field) {
    return OGR_FD_GetFieldDefn(OGR_L_GetLayerDefn(layer), field);
}
static inline const char *pk_field_name(OGRLayerH layer, int field) {
    return OGR_Fld_GetNameRef(pk_field_at(layer, field));
}
static inline OGRFieldType pk_value_type(OGRFeatureH feature, int field) {
    return OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, field));
}

/* False if GDAL refuses. */
bool pk_add_field(OGRLayerH layer, const char *name, OGRFieldType type, OGRFieldSubType subtype,
                  int width);
bool pk_is_list_type(OGRFieldType type);
/* Replaces `*feature` by the layer's next. False, with NULL, after the last. */
bool pk_next_feature(OGRLayerH layer, OGRFeatureH *feature);
/* Copies a list of strings, which may be NULL, and destroys it even if memory runs out. */
pk_names pk_take_names(pk_arena *arena, char **list);
