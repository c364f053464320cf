/* YAML as a tree with source positions. Aliases and merge keys are resolved; keys are unique. */
#pragma once

#include <stdbool.h>

#include "base/message.h"

enum { PK_MAX_RULES_BYTES = 1 << 20 };

typedef enum pk_yaml_kind { PK_YAML_NULL, PK_YAML_SCALAR, PK_YAML_LIST, PK_YAML_MAP } pk_yaml_kind;

typedef struct pk_yaml pk_yaml;

typedef struct pk_yaml_entry {
    const pk_yaml *key; /* has a text; NULL in a list */
    const pk_yaml *value;
} pk_yaml_entry;

struct pk_yaml {
    pk_yaml_kind kind;
    pk_place place;
    const char *text; /* of a scalar or a null */
    PK_LIST(pk_yaml_entry) entries;
    bool plain;            /* a scalar without quotes */
    size_t expanded_bytes; /* what it would take with every alias written out */
};

/* `origin.line` is 1 for a file, and 0 for a flag's value, whose nodes then have no lines. */
pk_status pk_yaml_parse(pk_arena *arena, const char *text, size_t size_bytes, pk_place origin,
                        const pk_yaml **root, pk_error *error);

pk_yaml *pk_yaml_scalar(pk_arena *arena, const char *text, bool plain, pk_place place);

/* A map of one entry. */
const pk_yaml *pk_yaml_pair(pk_arena *arena, const char *key, const pk_yaml *value, pk_place place);
/* NULL if `map` is no map or lacks the key. */
const pk_yaml *pk_yaml_get(const pk_yaml *map, const char *key);
