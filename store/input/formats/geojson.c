/* GDAL passes over an element of `features` that is no feature, and decides by the first id how it
 * keeps all: after 7, it makes 12 of "12a". It says nothing, so the text is gone through again. */
#include <stdlib.h>
#include <string.h>

#include "store/gdal.h"
#include "store/input/formats/opening.h"

enum { CHUNK_BYTES = 1 << 15, TOKEN_BYTES = 64, FEATURE_DEPTH = 3 };

typedef struct scanner {
    const pk_source_layer *layer;
    int id_field;
    size_t depth;
    bool in_text, is_escaped, in_features, awaits_element;
    char token[TOKEN_BYTES], key[TOKEN_BYTES]; /* cut short, if they are longer */
    size_t token_bytes;
    size_t elements, features, lost_ids, first_lost;
    char lost_id[TOKEN_BYTES];
} scanner;

static bool is_kept(const scanner *s, const pk_record *record) {
    char *end = NULL;
    long long number = strtoll(s->token, &end, 10);
    if (!*end && number == OGR_F_GetFID(record->attributes))
        return true;
    if (s->id_field < 0)
        return false;
    const char *held = OGR_F_GetFieldAsString(record->attributes, s->id_field);
    /* Escapes are not undone here, so the text up to the first must do. */
    size_t known = strcspn(s->token, "\\");
    return strncmp(held, s->token, known + (!s->token[known] && known + 1 < TOKEN_BYTES)) == 0;
}

static void end_member(scanner *s) {
    size_t at = s->elements - 1;
    bool is_of_feature = s->in_features && s->depth == FEATURE_DEPTH;
    s->features += is_of_feature && strcmp(s->key, "type") == 0 && strcmp(s->token, "Feature") == 0;
    if (is_of_feature && strcmp(s->key, "id") == 0 && s->token_bytes &&
        strcmp(s->token, "null") != 0 && at < s->layer->records.count &&
        !is_kept(s, &s->layer->records.items[at]) && !s->lost_ids++) {
        s->first_lost = at;
        memcpy(s->lost_id, s->token, sizeof s->token);
    }
    *s->key = '\0';
}

static void add_to_token(scanner *s, char c) {
    if (s->depth > FEATURE_DEPTH || s->token_bytes + 1 == TOKEN_BYTES)
        return;
    s->token[s->token_bytes++] = c;
    s->token[s->token_bytes] = '\0';
}

static void take_structure(scanner *s, char c) {
    if (c == ':' && s->depth <= FEATURE_DEPTH)
        memcpy(s->key, s->token, sizeof s->key);
    if (c == '[' && s->depth == 1)
        s->in_features = strcmp(s->key, "features") == 0;
    if (c == ',' || c == '}')
        end_member(s);
    s->depth += c == '{' || c == '[';
    s->depth -= s->depth && (c == '}' || c == ']');
    s->in_features &= s->depth > 1;
    s->awaits_element = s->in_features && s->depth == 2 && (c == '[' || c == ',');
    s->token[s->token_bytes = 0] = '\0';
}

static void take(scanner *s, char c) {
    if (s->in_text) {
        s->in_text = s->is_escaped || c != '"';
        s->is_escaped = !s->is_escaped && c == '\\';
        if (s->in_text)
            add_to_token(s, c);
        return;
    }
    if ((unsigned char)c <= ' ')
        return;
    s->elements += s->awaits_element && c != ']';
    s->awaits_element = false;
    s->in_text = c == '"';
    if (c == ',' || c == ':' || c == '[' || c == ']' || c == '{' || c == '}')
        take_structure(s, c);
    else if (!s->in_text)
        add_to_token(s, c);
}

void pk_geojson_check(const pk_source_layer *layer, const char *path, pk_monitor *monitor) {
    scanner s = {layer, .id_field = OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer->handle), "id")};
    VSILFILE *file = VSIIsLocal(path) ? VSIFOpenL(path, "rb") : NULL;
    if (!file)
        return;
    char chunk[CHUNK_BYTES];
    for (size_t count; (count = VSIFReadL(chunk, 1, sizeof chunk, file));)
        for (size_t i = 0; i < count; i++)
            take(&s, chunk[i]);
    VSIFCloseL(file);
    if (s.elements > s.features)
        pk_warn(monitor,
                "%s: layer '%s': %zu of the %zu elements of \"features\" lack \"type\": "
                "\"Feature\"; %zu are left out, and the others may lose their properties",
                layer->input, layer->name, s.elements - s.features, s.elements,
                s.elements -
                    (layer->records.count < s.elements ? layer->records.count : s.elements));
    else if (s.lost_ids)
        pk_warn(monitor,
                "%s: layer '%s': %zu of its ids cannot be kept, such as '%s', which becomes %lld; "
                "write all ids as text, and have no property named id",
                layer->input, layer->name, s.lost_ids, s.lost_id,
                (long long)layer->records.items[s.first_lost].fid);
}
