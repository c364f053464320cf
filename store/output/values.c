#include "store/output/fields.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "store/gdal.h"

void pk_set_datum(void *feature, int field, pk_datum datum) {
    if (datum.kind == PK_FIELD_INTEGER)
        OGR_F_SetFieldInteger64(feature, field, datum.integer);
    else if (datum.kind == PK_FIELD_REAL)
        OGR_F_SetFieldDouble(feature, field, datum.number);
    else if (datum.text)
        OGR_F_SetFieldString(feature, field, datum.text);
    else
        OGR_F_SetFieldNull(feature, field);
}

static const char *json_string(pk_arena *arena, const char *text) {
    const size_t escape_bytes = 6;
    char *quoted = PK_ZEROED(arena, char, escape_bytes *strlen(text) + 3), *end = quoted;
    *end++ = '"';
    for (; *text; text++)
        if ((unsigned char)*text < ' ' || *text == '"' || *text == '\\')
            end += snprintf(end, escape_bytes + 1, "\\u%04x", (unsigned)*text);
        else
            *end++ = *text;
    *end = '"';
    return quoted;
}

static const char *json_item(pk_arena *arena, OGRFieldDefnH field, const OGRField *list, int at) {
    switch (OGR_Fld_GetType(field)) {
    case OFTIntegerList:
        if (OGR_Fld_GetSubType(field) == OFSTBoolean)
            return list->IntegerList.paList[at] ? "true" : "false";
        return pk_arena_printf(arena, "%d", list->IntegerList.paList[at]);
    case OFTInteger64List:
        return pk_arena_printf(arena, "%lld", list->Integer64List.paList[at]);
    case OFTRealList:
        return isfinite(list->RealList.paList[at])
                   ? pk_number_text(arena, list->RealList.paList[at])
                   : "null";
    default:
        return json_string(arena, list->StringList.paList[at]);
    }
}

static const char *json_list(pk_arena *arena, OGRFieldDefnH field, const OGRField *list) {
    pk_text_buffer text = {0};
    for (int i = 0; i < list->IntegerList.nCount; i++) { /* every kind of list starts alike */
        pk_text_add(arena, &text, i ? "," : "");
        pk_text_add(arena, &text, json_item(arena, field, list, i));
    }
    return pk_arena_printf(arena, "[%s]", pk_text_finish(arena, &text));
}

/* GDAL writes 2020/03/14 10:00:00+0530, which neither SQLite's functions nor a GeoPackage take. */
static const char *as_in_iso_8601(pk_arena *arena, char *text) {
    for (char *c = text; *c; c++)
        if (*c == '/' || *c == ' ')
            *c = *c == '/' ? '-' : 'T';
    const char *time = strchr(text, 'T'), *zone = time ? strpbrk(time, "+-") : NULL;
    if (!zone)
        return text;
    int head = (int)(zone - text), hours = (int)strlen("+00");
    return strcmp(zone, "+00") == 0 ? pk_arena_printf(arena, "%.*sZ", head, text)
                                    : pk_arena_printf(arena, "%.*s:%s", head + hours, text,
                                                      zone[hours] ? zone + hours : "00");
}

const char *pk_value_text(pk_arena *arena, void *feature, int field) {
    OGRFieldDefnH definition = OGR_F_GetFieldDefnRef(feature, field);
    OGRFieldType type = OGR_Fld_GetType(definition);
    if (pk_is_list_type(type))
        return json_list(arena, definition, OGR_F_GetRawFieldRef(feature, field));
    char *text = pk_arena_printf(arena, "%s", OGR_F_GetFieldAsString(feature, field));
    return type == OFTDate || type == OFTDateTime ? as_in_iso_8601(arena, text) : text;
}

bool pk_copy_fields(pk_arena *arena, void *copy, void *original, const int *places) {
    if (OGR_F_SetFromWithMap(copy, original, true, places) != OGRERR_NONE)
        return false;
    for (int i = 0; i < OGR_F_GetFieldCount(original); i++) {
        OGRFieldType type = pk_value_type(original, i);
        if (places[i] < 0 || !(pk_is_list_type(type) || type == OFTDate || type == OFTDateTime) ||
            !OGR_F_IsFieldSetAndNotNull(original, i) || pk_value_type(copy, places[i]) != OFTString)
            continue;
        PK_SCRATCH_SCOPE(arena);
        OGR_F_SetFieldString(copy, places[i], pk_value_text(arena, original, i));
    }
    return true;
}
