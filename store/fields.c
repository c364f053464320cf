#include "store/fields.h"

#include <ogr_api.h>

static bool is_listed(const char *name, const char **names, int count) {
    for (int i = 0; i < count; i++)
        if (EQUAL(name, names[i]))
            return true;
    return false;
}

/* The name for `names[at]`: as it is unless an earlier one has it, else one that none has. */
static const char *unique_name(pk_arena *arena, const char **names, int count, int at) {
    const char *name = names[at];
    if (*name && !is_listed(name, names, at))
        return name;
    for (int number = 2; is_listed(name, names, count); number++)
        name = pk_arena_printf(arena, "%s_%d", names[at], number);
    return name;
}

pk_columns pk_columns_of(pk_arena *arena, const pk_source_layer *layer) {
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer->handle);
    int count = OGR_FD_GetFieldCount(definition);
    const char **names = PK_NEW(arena, const char *, (size_t)count + 2);
    for (int i = 0; i < count; i++)
        names[i] = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, i));
    const char *id = OGR_L_GetFIDColumn(layer->handle);
    const char *geometry = OGR_L_GetGeometryColumn(layer->handle);
    names[count] = *id && !is_listed(id, names, count) ? id : "fid";
    names[count + 1] = *geometry && !is_listed(geometry, names, count) ? geometry : "geom";
    for (int i = 0; i < count + 2; i++)
        names[i] = unique_name(arena, names, count + 2, i);
    return (pk_columns){names, count, names[count], names[count + 1]};
}
