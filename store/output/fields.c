#include "store/output/fields.h"

#include "base/sort.h"
#include "store/gdal.h"

static bool is_listed(const char *name, const char **names, int count) {
    for (int i = 0; i < count; i++)
        if (EQUAL(name, names[i]))
            return true;
    return false;
}

/* `names[at]`, with a number added if it is empty or an earlier column has that name. */
static const char *unique_name(pk_arena *arena, const char **names, int count, int at) {
    const char *name = names[at];
    if (*name && !is_listed(name, names, at))
        return name;
    for (int number = 2; is_listed(name, names, count); number++)
        name = pk_arena_printf(arena, "%s_%d", names[at], number);
    return name;
}

pk_columns pk_columns_of(pk_arena *arena, const pk_source_layer *layer) {
    int count = pk_field_count(layer->handle);
    const char **names = PK_NEW(arena, const char *, (size_t)count + 2);
    for (int i = 0; i < count; i++)
        names[i] = pk_field_name(layer->handle, i);
    const char *id = layer->id_name ? layer->id_name : OGR_L_GetFIDColumn(layer->handle);
    const char *geometry =
        layer->geometry_name ? layer->geometry_name : OGR_L_GetGeometryColumn(layer->handle);
    names[count] = *id && !is_listed(id, names, count) ? id : "fid";
    names[count + 1] = *geometry && !is_listed(geometry, names, count) ? geometry : "geom";
    for (int i = 0; i < count + 2; i++)
        names[i] = unique_name(arena, names, count + 2, i);
    return (pk_columns){names, count, names[count], names[count + 1]};
}

/* The whole name, or its last word: osm_id, iso_code, featureId. */
static bool is_named_as_key(const char *name) {
    static const char *words[] = {"id",  "uid",  "uuid", "guid",     "fid",      "gid",       "oid",
                                  "key", "code", "toid", "objectid", "globalid", "identifier"};
    const char *word = name;
    for (const char *c = name; *c; c++)
        if (strchr("_:-. @", *c) || (*c >= 'a' && *c <= 'z' && c[1] >= 'A' && c[1] <= 'Z'))
            word = c + 1;
    return is_listed(word, words, PK_COUNT(words));
}

bool pk_field_is_key(pk_arena *arena, const pk_source_layer *layer, int field) {
    OGRFieldDefnH definition = pk_field_at(layer->handle, field);
    OGRFieldType type = OGR_Fld_GetType(definition);
    if ((type != OFTInteger && type != OFTInteger64 && type != OFTString) ||
        !is_named_as_key(OGR_Fld_GetNameRef(definition)))
        return false;
    size_t count = layer->records.count;
    PK_SCRATCH_SCOPE(arena);
    OGRField *values = PK_NEW(arena, OGRField, count + 1);
    bool is_key = true;
    for (size_t i = 0; is_key && i < count; i++) {
        OGRFeatureH record = layer->records.items[i].attributes;
        is_key = OGR_F_IsFieldSetAndNotNull(record, field);
        values[i] = type == OFTString
                        ? *OGR_F_GetRawFieldRef(record, field)
                        : (OGRField){.Integer64 = OGR_F_GetFieldAsInteger64(record, field)};
    }
    int (*compare)(const void *, const void *) =
        type == OFTString ? pk_compare_strings : pk_compare_int64s;
    if (is_key)
        qsort(values, count, sizeof *values, compare);
    for (size_t i = 1; is_key && i < count; i++)
        is_key = compare(&values[i - 1], &values[i]) != 0;
    return is_key;
}
