/* Users' names and values, as each format must have them to stay text. */
#include <string.h>

#include "base/text.h"
#include "store/gdal.h"
#include "store/output/export.h"

/* The KML library escapes no attribute, and lets a value end its CDATA. So it never sees these
 * characters: each goes in as a noncharacter, U+FDD0 and on, and comes out as a reference. */
static const char MASKED[] = "<>&\"'\t\n\r";
static const char MASK_START[] = "\xEF\xB7";
enum { FIRST_MASK = 0x90, MASK_BYTES = 3, EMPTY_MASK = FIRST_MASK + sizeof MASKED - 1 };

enum { POSTGRESQL_NAME_BYTES = 63 };

static const char REPLACEMENT[] = "\xEF\xBF\xBD";

static bool is_mask(const char *text) {
    return STARTS_WITH(text, MASK_START) && (unsigned char)text[2] >= FIRST_MASK &&
           (unsigned char)text[2] <= EMPTY_MASK;
}

static const char *mask_of(pk_arena *arena, size_t code) {
    return pk_arena_printf(arena, "%s%c", MASK_START, (int)code);
}

/* A character that XML forbids becomes U+FFFD. */
static const char *for_xml(pk_arena *arena, const char *text, bool masks) {
    pk_text_buffer safe = {0};
    char piece[PK_XML_PIECE_BYTES];
    for (size_t bytes = 0; *text; text += bytes) {
        bytes = pk_xml_escape(text, piece);
        const char *special = strchr(MASKED, *text);
        if (special && masks)
            pk_text_add(arena, &safe, mask_of(arena, FIRST_MASK + (size_t)(special - MASKED)));
        else if (special)
            PK_PUSH(arena, safe, *text);
        else
            pk_text_add(arena, &safe, masks && is_mask(text) ? REPLACEMENT : piece);
    }
    return pk_text_finish(arena, &safe);
}

void pk_export_unmask(pk_arena *arena, const char *path) {
    PK_SCRATCH_SCOPE(arena);
    pk_bytes content = pk_memory_bytes(path);
    const char *text = (const char *)content.start;
    pk_text_buffer plain = {0};
    for (size_t i = 0; i < content.count; i++) {
        if (*MASK_START != text[i] || i + MASK_BYTES > content.count || !is_mask(text + i)) {
            PK_PUSH(arena, plain, text[i]);
            continue;
        }
        i += MASK_BYTES - 1;
        char original = MASKED[(unsigned char)text[i] - FIRST_MASK];
        pk_text_add(arena, &plain, original ? pk_arena_printf(arena, "&#%d;", original) : "");
    }
    pk_memory_write(arena, path, plain.items, plain.count);
}

const char *pk_export_value(pk_arena *arena, const pk_format *format, const char *text) {
    if (format->text == PK_TEXT_IN_CSV)
        return pk_would_run_in_spreadsheet(text) ? pk_arena_printf(arena, "'%s", text) : text;
    bool is_xml = format->text == PK_TEXT_IN_KML || format->text == PK_TEXT_IN_GML;
    return is_xml ? for_xml(arena, text, format->text == PK_TEXT_IN_KML) : text;
}

static bool is_among(const char *name, const char *const *names) {
    while (*names && !EQUAL(name, *names))
        names++;
    return *names != NULL;
}

/* The letters that every edition of XML allows, near enough. */
static bool is_name_letter(unsigned code) {
    static const unsigned ranges[][2] = {
        {'A', 'Z'},       {'a', 'z'},       {'_', '_'},       {0xC0, 0xD6},     {0xD8, 0xF6},
        {0xF8, 0x17E},    {0x386, 0x386},   {0x388, 0x3CE},   {0x401, 0x481},   {0x531, 0x556},
        {0x561, 0x586},   {0x5D0, 0x5EA},   {0x621, 0x63A},   {0x641, 0x64A},   {0x905, 0x939},
        {0xE01, 0xE2E},   {0x10D0, 0x10F6}, {0x1EA0, 0x1EF9}, {0x3041, 0x3094}, {0x30A1, 0x30FA},
        {0x4E00, 0x9FA5}, {0xAC00, 0xD7A3}};
    for (size_t i = 0; i < PK_COUNT(ranges); i++)
        if (code >= ranges[i][0] && code <= ranges[i][1])
            return true;
    return false;
}

static const char *element_name(pk_arena *arena, const char *text) {
    pk_text_buffer name = {0};
    unsigned code = 0;
    if (strchr("0123456789-.", *text))
        pk_text_add(arena, &name, "_");
    for (size_t bytes = 0; *text; text += bytes ? bytes : 1) {
        bytes = pk_utf8_bytes((const unsigned char *)text, &code);
        bool is_allowed = bytes && (is_name_letter(code) || strchr("0123456789-.", *text));
        pk_text_add(arena, &name,
                    is_allowed ? pk_arena_printf(arena, "%.*s", (int)bytes, text) : "_");
    }
    return pk_text_finish(arena, &name);
}

const char *pk_export_field_name(pk_arena *arena, const pk_format *format, const char *name) {
    /* GDAL gives meaning to further names, and would make a link to fetch of a "networklink". */
    static const char *const of_kml[] = {"Name",       "description",  "timestamp",  "begin",
                                         "end",        "altitudeMode", "tessellate", "extrude",
                                         "visibility", "drawOrder",    "icon",       "snippet",
                                         NULL};
    static const char *const of_postgresql[] = {"tableoid", "xmin", "cmin", "xmax",
                                                "cmax",     "ctid", "oid",  NULL};
    switch (format->text) {
    case PK_TEXT_IN_KML:
        return is_among(name, of_kml) ? name
                                      : pk_arena_printf(arena, "%s%s", for_xml(arena, name, true),
                                                        mask_of(arena, EMPTY_MASK));
    case PK_TEXT_IN_GML:
        return element_name(arena, name);
    case PK_TEXT_IN_POSTGRESQL:
        return is_among(name, of_postgresql) ? pk_arena_printf(arena, "%s_", name)
               : strlen(name) > POSTGRESQL_NAME_BYTES
                   ? pk_utf8_prefix(arena, name, POSTGRESQL_NAME_BYTES - strlen("_9999"))
                   : name;
    case PK_TEXT_IN_CSV:
        return EQUAL(name, "WKT") || STARTS_WITH_CI(name, "_WKT")
                   ? pk_arena_printf(arena, "field_%s", name)
                   : pk_export_value(arena, format, name);
    default:
        return name;
    }
}
