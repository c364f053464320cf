/* The table of keys as a JSON Schema, for editors. It never refuses what the parser takes in the
 * documented spellings; ranges in units, and whatever needs the data, are left to `rules check`. */
#include <string.h>

#include "perkal/authoring.h"
#include "rules/keys/setting.h"
#include "rules/yaml/writer.h"

#define REF(name) "\"$ref\": \"#/definitions/" name "\""
/* In draft 7 a reference hides its siblings, such as the description. */
#define LIKE(name) "\"allOf\": [{" REF(name) "}]"
#define SCALAR "[\"string\", \"number\", \"boolean\"]"
#define CLOSED "\"additionalProperties\": false"
#define SIZE(units)                                                                                \
    "{\"anyOf\": [{\"const\": 0}, {\"type\": \"string\", \"pattern\": \"[0-9].*" units             \
    "\\\\s*$\"}]}"

static const char *const DEFINITIONS[][2] = {
    {"length", SIZE("(m|px)")},
    {"area", SIZE("(m|px)\\\\^?[2²]")},
    {"share", SIZE("%")},
    {"names", "{\"anyOf\": [{\"type\": " SCALAR
              "}, {\"type\": \"array\", \"items\": {\"type\": " SCALAR "}}]}"},
    {"domain", "{\"type\": [\"array\", \"object\"], " CLOSED ", \"properties\": {\"values\": {" REF(
                   "names") "}, "
                            "\"min\": {\"type\": \"number\"}, \"max\": {\"type\": \"number\"}, "
                            "\"required\": {\"type\": \"boolean\"}}}"},
    {"relation",
     "{\"type\": \"object\", \"required\": [\"layer\"], \"properties\": {\"layer\": {}, "
     "\"inside\": {}, \"outside\": {}, \"repair\": {\"enum\": [\"none\", \"clip\", \"move\", "
     "\"delete\"]}}}"},
    {"check", "{\"type\": \"object\", " CLOSED ", \"properties\": {\"max_rate\": {" REF(
                  "share") "}, "
                           "\"binding\": {\"enum\": [true, false, \"introduced\"]}}}"},
};

static const char *json_list(pk_writer *w, const char *const *words, size_t count) {
    const char *list = "";
    for (size_t i = 0; i < count && words[i]; i++)
        list =
            pk_arena_printf(w->arena, "%s%s%s", list, i ? ", " : "", pk_writer_quote(w, words[i]));
    return pk_arena_printf(w->arena, "[%s]", list);
}

static const char *number_shape(pk_arena *arena, const pk_key *key) {
    static const char *const sizes[] = {[PK_DIMENSION_LENGTH] = LIKE("length"),
                                        [PK_DIMENSION_AREA] = LIKE("area"),
                                        [PK_DIMENSION_SHARE] = LIKE("share")};
    if (key->dimension != PK_DIMENSION_NONE)
        return sizes[key->dimension];
    const char *type =
        key->type == PK_KEY_AMOUNT ? "\"type\": \"number\"" : "\"type\": \"integer\"";
    return isfinite(key->least) && isfinite(key->most)
               ? pk_arena_printf(arena, "%s, \"minimum\": %s, \"maximum\": %s", type,
                                 pk_number_text(arena, key->least),
                                 pk_number_text(arena, key->most))
               : type;
}

/* The members of a key's schema, or NULL if only the parser can judge its value. */
static const char *shape_of(pk_writer *w, const pk_key *key) {
    switch (key->type) {
    case PK_KEY_AMOUNT:
    case PK_KEY_INTEGER:
    case PK_KEY_COUNT:
        if (key->words)
            return pk_arena_printf(w->arena, "\"anyOf\": [{\"enum\": %s}, {%s}]",
                                   json_list(w, key->words, SIZE_MAX), number_shape(w->arena, key));
        return number_shape(w->arena, key);
    case PK_KEY_SCALE:
        return "\"type\": [\"string\", \"integer\"], \"examples\": [\"1:250000\"]";
    case PK_KEY_FLAG:
        return key->always ? "\"const\": true" : "\"type\": \"boolean\"";
    case PK_KEY_WORD:
        return pk_arena_printf(w->arena, "\"enum\": %s", json_list(w, key->words, SIZE_MAX));
    case PK_KEY_FATE:
        return pk_arena_printf(w->arena, "\"anyOf\": [{\"enum\": %s}, {\"type\": \"object\"}]",
                               json_list(w, key->words, SIZE_MAX));
    case PK_KEY_TEXT:
        return "\"type\": [\"string\", \"number\", \"boolean\", \"null\"]";
    case PK_KEY_COLOR:
        return "\"type\": \"string\", \"pattern\": \"^(#([0-9a-fA-F]{3}){1,2}|none)$\"";
    case PK_KEY_DASH:
        return "\"type\": \"array\", \"items\": {" REF("length") "}";
    case PK_KEY_OPERATORS:
        return "\"anyOf\": [{" REF("operator") "}, {\"type\": \"array\", \"items\": {" REF(
            "operator") "}}]";
    case PK_KEY_BOUNDS:
        return LIKE("limits");
    case PK_KEY_CHECKS:
        return LIKE("checks");
    case PK_KEY_NAMES:
    case PK_KEY_EXTENDS:
        return LIKE("names");
    case PK_KEY_GAPS:
        return "\"anyOf\": [{" REF(
            "names") "}, {\"type\": \"object\", \"additionalProperties\": {" REF("length") "}}]";
    case PK_KEY_SIMILARITY:
        return "\"anyOf\": [{\"enum\": [\"digits\", \"none\"]}, {\"type\": \"object\", "
               "\"additionalProperties\": {\"type\": \"object\"}}]";
    case PK_KEY_DOMAINS:
        return "\"type\": \"object\", \"additionalProperties\": {" REF("domain") "}";
    case PK_KEY_RELATIONS:
        return "\"type\": \"array\", \"items\": {" REF("relation") "}";
    case PK_KEY_SERIES:
        return "\"type\": \"array\", \"items\": {\"required\": [\"scale\"], \"allOf\": [{\"$ref\": "
               "\"#\"}]}";
    case PK_KEY_LAYERS:
        return "\"type\": \"object\", \"additionalProperties\": {" REF("layer") "}";
    case PK_KEY_OVERRIDES:
        return "\"type\": [\"array\", \"null\"], \"items\": {\"required\": [\"where\"], " LIKE(
            "override") "}";
    default:
        return NULL;
    }
}

static void write_key(pk_writer *w, const pk_key *key) {
    const char *shape = shape_of(w, key);
    pk_write_value(w, pk_key_name(key),
                   pk_arena_printf(w->arena, "{\"description\": %s%s%s}",
                                   pk_writer_quote(w, key->meaning ? key->meaning : ""),
                                   shape ? ", " : "", shape ? shape : ""),
                   NULL);
}

/* A section that is also a key may be given a plain value instead. */
static void write_section(pk_writer *w, const char *section, pk_scope scope) {
    if (!pk_key_find(section))
        pk_write_value(w, "type", "[\"object\", \"null\"]", NULL);
    pk_write_value(w, "additionalProperties", "false", NULL);
    pk_write_open(w, "properties", false);
    pk_names names = pk_section_names(w->arena, section, scope);
    for (size_t i = 0; i < names.count; i++) {
        const char *path =
            pk_arena_printf(w->arena, "%s%s%s", section, *section ? "." : "", names.items[i]);
        if (!pk_section_names(w->arena, path, scope).count) {
            write_key(w, pk_key_find(path));
            continue;
        }
        pk_write_open(w, names.items[i], false);
        write_section(w, path, scope);
        pk_write_close(w);
    }
    pk_write_close(w);
}

static void write_operators(pk_writer *w, const pk_vocabulary *known) {
    pk_names names = {0};
    pk_write_open(w, "operator", false);
    pk_write_open(w, "anyOf", true);
    pk_write_open(w, NULL, false);
    pk_write_value(w, "type", "\"object\"", NULL);
    pk_write_value(w, "additionalProperties", "false", NULL);
    pk_write_open(w, "properties", false);
    for (size_t i = 0; i < known->operators.count; i++) {
        const pk_operator *operation = known->operators.items[i];
        if (operation->kinds == PK_FOR_DRAWING)
            continue;
        PK_PUSH(w->arena, names, operation->name);
        pk_write_open(w, operation->name, false);
        pk_write_value(w, "additionalProperties", "false", NULL);
        pk_write_open(w, "properties", false);
        for (size_t p = operation->result_count;
             p < PK_MAX_PARAMETERS && operation->parameters[p].name; p++) {
            pk_key key = pk_parameter_key(&operation->parameters[p]);
            write_key(w, &key);
        }
        pk_write_close(w);
        pk_write_close(w);
    }
    pk_write_close(w);
    pk_write_close(w);
    pk_write_value(
        w, NULL,
        pk_arena_printf(w->arena, "{\"enum\": %s}", json_list(w, names.items, names.count)), NULL);
    pk_write_close(w);
    pk_write_close(w);
}

static void write_map_of(pk_writer *w, const char *name, pk_names keys, const char *value) {
    pk_write_value(w, name,
                   pk_arena_printf(w->arena,
                                   "{\"type\": \"object\", \"additionalProperties\": %s, "
                                   "\"propertyNames\": {\"enum\": %s}}",
                                   value, json_list(w, keys.items, keys.count)),
                   NULL);
}

static void write_definitions(pk_writer *w) {
    for (size_t i = 0; i < PK_COUNT(DEFINITIONS); i++)
        pk_write_value(w, DEFINITIONS[i][0], DEFINITIONS[i][1], NULL);
    pk_vocabulary known = pk_built_in_vocabulary(w->arena);
    pk_names names = {0};
    for (size_t i = 0; i < known.measures.count; i++)
        PK_PUSH(w->arena, names, known.measures.items[i]->name);
    write_map_of(w, "limits", names, "true");
    write_map_of(w, "checks", pk_check_names(w->arena, &known), "{" REF("check") "}");
    write_operators(w, &known);
    pk_write_open(w, "layer", false);
    write_section(w, "", PK_IN_LAYER);
    pk_write_close(w);
    pk_write_open(w, "override", false);
    write_section(w, "", PK_IN_OVERRIDE);
    pk_write_close(w);
}

typedef struct request {
    pk_arena arena;
    char *text;
} request;

static pk_status write_schema(void *context) {
    request *asked = context;
    pk_writer w = pk_writer_start(&asked->arena, true);
    pk_write_value(&w, "$schema", "\"http://json-schema.org/draft-07/schema#\"", NULL);
    pk_write_value(&w, "$comment", "\"Written by `perkal rules schema`; do not edit.\"", NULL);
    pk_write_value(&w, "title", "\"Perkal rules\"", NULL);
    write_section(&w, "", PK_AT_TOP);
    pk_write_open(&w, "definitions", false);
    write_definitions(&w);
    pk_write_close(&w);
    asked->text = strdup(pk_writer_finish(&w));
    if (!asked->text)
        pk_arena_fail(&asked->arena);
    return PK_OK;
}

pk_status pk_rules_json_schema(char **text, pk_error *error) {
    request asked = {0};
    pk_status status = pk_arena_try(&asked.arena, NULL, write_schema, &asked, error);
    pk_arena_free(&asked.arena);
    *text = asked.text;
    return status;
}
