/* The rule language as a table. Reading, the cascade, range checks and `show` all follow it, so a
 * new key is one row of schema.c, with its default in presets/default.yaml. */
#pragma once

#include "base/number.h"

/* Where a key may be written. */
typedef enum pk_scope {
    PK_AT_TOP = 1 << 0,
    PK_IN_LAYER = 1 << 1,
    PK_IN_OVERRIDE = 1 << 2,
} pk_scope;

/* Each names the C type of its field, if it can have one. */
typedef enum pk_key_type {
    PK_KEY_AMOUNT,  /* double */
    PK_KEY_INTEGER, /* int */
    PK_KEY_COUNT,   /* size_t */
    PK_KEY_SCALE,   /* double */
    PK_KEY_FLAG,    /* bool */
    PK_KEY_WORD,    /* an enum, in the order of `words` */
    PK_KEY_TEXT,    /* const char * */
    PK_KEY_COLOR,
    PK_KEY_DASH,
    PK_KEY_OPERATORS, /* pk_choices */
    PK_KEY_BOUNDS,    /* the pk_caps of the family that is its `offset` */
    PK_KEY_CHECKS,
    PK_KEY_FATE,       /* a word, or {to_point: LAYER} */
    PK_KEY_NAMES,      /* this and the others up to PK_KEY_SERIES are kept as trees */
    PK_KEY_GAPS,       /* names of layers, or a map from them to lengths */
    PK_KEY_PAIRS,      /* fields, each with a text, or with one of `words` */
    PK_KEY_CLASSES,    /* fields, each with new values, each with a list of old ones */
    PK_KEY_SIMILARITY, /* a word, or classes, each with others and their similarity */
    PK_KEY_DOMAINS,
    PK_KEY_RELATIONS,
    PK_KEY_SERIES,
    PK_KEY_EXTENDS,
    PK_KEY_LAYERS,
    PK_KEY_OVERRIDES,
} pk_key_type;

typedef enum pk_key_target { PK_FILLS_NOTHING, PK_FILLS_SPEC, PK_FILLS_LIMITS } pk_key_target;

typedef struct pk_key {
    const char *path; /* dotted, from the top, the layer or the override */
    unsigned scopes;
    pk_key_type type;
    pk_dimension dimension;
    pk_key_target target;
    size_t offset;            /* of its field in the target */
    double least, most;       /* in the map's units */
    const char *const *words; /* NULL ends them; an amount may be one of them instead */
    const char *always;       /* for a flag that cannot be false: why */
    const char *meaning;
    unsigned kinds;                         /* of the agents that use a list of operators */
    const struct pk_constraint *constraint; /* that brings it, if any */
    bool is_new;                            /* the first release lacked it */
} pk_key;

/* Keys of one section are neighbours, in the order in which they are shown. */
extern const pk_key *pk_keys;
extern size_t pk_key_count;

/* NULL if there is none. */
const pk_key *pk_key_find(const char *path);

/* What follows `section` and its dot in the key's path; NULL if the key is elsewhere. */
const char *pk_key_below(const pk_key *key, const char *section);
