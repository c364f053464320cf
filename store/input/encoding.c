#include "store/input/encoding.h"

#include <cpl_string.h>
#include <iconv.h>
#include <string.h>

#include "base/text.h"
#include "store/gdal.h"
#include "store/input/fields/layer_plan.h"

enum { MOST_BYTES_IN_CHARACTER = 4 };

typedef struct recoder {
    pk_source *source;
    pk_source_layer *layer;
    pk_monitor *monitor;
    pk_error *error;
    iconv_t converter;
    bool has_foreign_text; /* beyond ASCII */
    size_t cut_values;
    const char *fault; /* where text is not UTF-8, or NULL */
} recoder;

static bool open_converter(const char *encoding, iconv_t *converter) {
    *converter = iconv_open("UTF-8", encoding);
    return (intptr_t)*converter != -1;
}

pk_status pk_encoding_check(const char *encoding, pk_error *error) {
    iconv_t converter = NULL;
    if (!encoding)
        return PK_OK;
    if (!*encoding || !open_converter(encoding, &converter))
        return pk_fail(error, PK_BAD_USAGE,
                       "--encoding: '%s' is not known; write it like CP1253 or ISO-8859-7",
                       encoding);
    iconv_close(converter);
    return PK_OK;
}

/* False if the text is not in the converter's encoding. `result` then ends at the fault. */
static bool recode(iconv_t converter, const char *text, size_t left, char *result) {
    size_t room = MOST_BYTES_IN_CHARACTER * left;
    char *from = (char *)text, *to = result;
    /* The second call gives a letter that was held back for an accent that might follow. */
    bool done = iconv(converter, &from, &left, &to, &room) != (size_t)-1 &&
                iconv(converter, NULL, NULL, &to, &room) != (size_t)-1;
    *to = '\0';
    return done && strlen(result) == (size_t)(to - result);
}

static bool recode_from(const char *encoding, const char *bytes, size_t count, char *result) {
    iconv_t converter = NULL;
    *result = '\0';
    if (!open_converter(encoding, &converter))
        return false;
    bool done = recode(converter, bytes, count, result);
    iconv_close(converter);
    return done;
}

bool pk_decode(pk_arena *arena, const char *bytes, size_t count, const char *encoding,
               const char **text) {
    char *result = PK_NEW(arena, char, (encoding ? MOST_BYTES_IN_CHARACTER : 1) * count + 1);
    *text = result;
    memcpy(result, bytes, count);
    result[count] = '\0';
    size_t sound = 0;
    unsigned code = 0;
    for (size_t step = 1; step && result[sound]; sound += step)
        step = pk_utf8_bytes((const unsigned char *)result + sound, &code);
    result[sound] = '\0';
    return sound == count || (encoding && recode_from(encoding, bytes, count, result));
}

static const char *text_in(OGRFeatureH feature, int field) {
    return pk_value_type(feature, field) == OFTString ? OGR_F_GetFieldAsString(feature, field) : "";
}

/* Some writers cut UTF-8 at a field's width, through a character. */
static bool drop_cut_character(recoder *work, OGRFeatureH feature, int field) {
    const char *text = text_in(feature, field);
    int length = (int)strlen(text);
    if (length != OGR_Fld_GetWidth(OGR_F_GetFieldDefnRef(feature, field)))
        return false;
    for (int kept = length - 1; kept > 0 && kept > length - MOST_BYTES_IN_CHARACTER; kept--)
        if (CPLIsUTF8(text, kept) && !CPLIsASCII(text, (size_t)kept)) {
            OGR_F_SetFieldString(feature, field,
                                 pk_arena_printf(work->monitor->arena, "%.*s", kept, text));
            work->cut_values++;
            return true;
        }
    return false;
}

static void find_fault(recoder *work, int field) {
    const char *name = pk_field_name(work->layer->handle, field);
    if (!CPLIsUTF8(name, -1))
        work->fault = pk_arena_printf(work->monitor->arena, "the name of field %d", field + 1);
    for (size_t i = 0; !work->fault && i < work->layer->records.count; i++) {
        const pk_record *record = &work->layer->records.items[i];
        const char *text = text_in(record->attributes, field);
        if (CPLIsASCII(text, strlen(text)))
            continue;
        work->has_foreign_text = true;
        if (!CPLIsUTF8(text, -1) && !drop_cut_character(work, record->attributes, field))
            work->fault = pk_arena_printf(work->monitor->arena, "field '%s' of feature %lld", name,
                                          (long long)record->fid);
    }
}

/* NULL if the text is not in the encoding. */
static const char *converted(const recoder *work, const char *text) {
    char *result = PK_NEW(work->monitor->arena, char, MOST_BYTES_IN_CHARACTER *strlen(text) + 1);
    return recode(work->converter, text, strlen(text), result) ? result : NULL;
}

static bool convert_values(const recoder *work, int field) {
    const char *text = "";
    for (size_t i = 0; text && i < work->layer->records.count; i++) {
        OGRFeatureH feature = work->layer->records.items[i].attributes;
        PK_SCRATCH_SCOPE(work->monitor->arena);
        text = converted(work, text_in(feature, field));
        if (text && *text)
            OGR_F_SetFieldString(feature, field, text);
    }
    return text != NULL;
}

static pk_status convert(void *context) {
    const recoder *work = context;
    int count = pk_field_count(work->layer->handle);
    const char **names = PK_NEW(work->monitor->arena, const char *, (size_t)count);
    bool renames = false;
    for (int i = 0; i < count; i++) {
        names[i] = converted(work, pk_field_name(work->layer->handle, i));
        if (!names[i] || !convert_values(work, i))
            return pk_fail(work->error, PK_BAD_INPUT,
                           "%s: layer '%s': field %d holds text that is not %s; give another "
                           "--encoding",
                           work->layer->input, work->layer->name, i + 1,
                           work->monitor->job->encoding);
        renames |= strcmp(names[i], pk_field_name(work->layer->handle, i)) != 0;
    }
    if (renames)
        pk_rename_fields(work->monitor->arena, work->source, work->layer, names);
    return PK_OK;
}

/* Many writers mark every .dbf as "ANSI", whatever the code page of their system. */
static bool is_marked_ansi(OGRLayerH layer) {
    const char *mark = GDALGetMetadataItem(layer, "LDID_VALUE", "SHAPEFILE");
    return mark && EQUAL(mark, "87") && !GDALGetMetadataItem(layer, "CPG_VALUE", "SHAPEFILE");
}

static void warn_of_doubts(const recoder *work) {
    const pk_source_layer *layer = work->layer;
    if (work->cut_values)
        pk_warn(work->monitor, "%s: layer '%s': half a character is dropped from %zu cut values",
                layer->input, layer->name, work->cut_values);
    if (work->has_foreign_text && !work->monitor->job->encoding && is_marked_ansi(layer->handle))
        pk_warn(work->monitor,
                "%s: layer '%s' has no .cpg, so its text is taken for Western European; if names "
                "come out garbled, give --encoding",
                layer->input, layer->name);
}

pk_status pk_encoding_settle(pk_source *source, pk_source_layer *layer, pk_monitor *monitor,
                             pk_error *error) {
    if (!CPLIsUTF8(layer->name, -1))
        return pk_fail(error, PK_BAD_INPUT, "%s: a layer's name is not UTF-8; rename it",
                       layer->input);
    recoder work = {.source = source, .layer = layer, .monitor = monitor, .error = error};
    for (int i = 0; !work.fault && i < pk_field_count(layer->handle); i++)
        find_fault(&work, i);
    warn_of_doubts(&work);
    if (!work.fault)
        return PK_OK;
    if (!monitor->job->encoding)
        return pk_fail(error, PK_BAD_INPUT,
                       "%s: layer '%s': %s is not UTF-8; name its code page, as in --encoding "
                       "CP1252 (Western) or CP1253 (Greek)",
                       layer->input, layer->name, work.fault);
    if (!open_converter(monitor->job->encoding, &work.converter))
        pk_arena_fail(monitor->arena);
    pk_status status = pk_arena_try(monitor->arena, NULL, convert, &work, error);
    iconv_close(work.converter);
    return status;
}
