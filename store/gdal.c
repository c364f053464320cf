#include "store/gdal.h"

#include <cpl_string.h>

GDALDatasetH pk_create_dataset(const char *driver, const char *path, char **options) {
    GDALDriverH found = GDALGetDriverByName(driver);
    char **all = CSLDuplicate(options);
    /* A recent GDAL would write 1.4, of which older readers warn. */
    if (EQUAL(driver, "GPKG"))
        all = CSLSetNameValue(all, "VERSION", "1.2");
    GDALDatasetH dataset = found ? GDALCreate(found, path, 0, 0, 0, GDT_Unknown, all) : NULL;
    CSLDestroy(all);
    return dataset;
}

bool pk_is_list_type(OGRFieldType type) {
    return type == OFTIntegerList || type == OFTInteger64List || type == OFTRealList ||
           type == OFTStringList;
}

bool pk_add_field(OGRLayerH layer, const char *name, OGRFieldType type, OGRFieldSubType subtype,
                  int width) {
    OGRFieldDefnH field = OGR_Fld_Create(name, type);
    OGR_Fld_SetSubType(field, subtype);
    OGR_Fld_SetWidth(field, width);
    OGRErr failure = OGR_L_CreateField(layer, field, true);
    OGR_Fld_Destroy(field);
    return failure == OGRERR_NONE;
}

bool pk_next_feature(OGRLayerH layer, OGRFeatureH *feature) {
    OGR_F_Destroy(*feature);
    *feature = OGR_L_GetNextFeature(layer);
    return *feature != NULL;
}

typedef struct name_copy {
    pk_arena *arena;
    char **list;
    pk_names names;
} name_copy;

static pk_status copy_names(void *context) {
    name_copy *copy = context;
    for (char **name = copy->list; name && *name; name++)
        PK_PUSH(copy->arena, copy->names, pk_arena_printf(copy->arena, "%s", *name));
    return PK_OK;
}

pk_names pk_take_names(pk_arena *arena, char **list) {
    name_copy copy = {.arena = arena, .list = list};
    pk_status status = pk_arena_try(arena, NULL, copy_names, &copy, NULL);
    CSLDestroy(list);
    if (status)
        pk_arena_fail(arena);
    return copy.names;
}
