/* Rules as they are held: a tree of levels (the top, its layers, their overrides), each with the
 * values written there. A later file or --set replaces values in the same tree. */
#pragma once

#include "perkal/rules.h"
#include "rules/schema.h"
#include "rules/vocabulary.h"
#include "rules/yaml/document.h"

typedef struct pk_written_choice {
    const pk_operator *operation;
    pk_amount arguments[PK_MAX_PARAMETERS]; /* no unit: left to the agent */
    const char *places[PK_MAX_PARAMETERS];
} pk_written_choice;

typedef struct pk_written_bound {
    const pk_measure *measure;
    pk_amount least, most; /* no unit: no bound */
    bool forced;
} pk_written_bound;

typedef struct pk_written_check {
    const char *name;
    const struct pk_setting *max_rate, *binding; /* NULL where nothing is written */
} pk_written_check;

typedef struct pk_setting {
    const char *place;
    bool forced;      /* by --set, and so it beats the narrower levels of the files */
    bool built_in;    /* one of the defaults */
    pk_amount amount; /* any number; a flag as 0 or 1; a word as its index */
    const char *text; /* a text or a word */
    PK_LIST(pk_written_choice) choices;
    PK_LIST(pk_written_bound) bounds;
    PK_LIST(pk_written_check) checks;
    const pk_yaml *tree; /* see rules/keys/trees.h */
} pk_setting;

typedef struct pk_level pk_level;
struct pk_level {
    pk_scope scope;
    const pk_level *parent;
    const char *name; /* of a layer */
    const char *place;
    const pk_setting **values; /* one for each of pk_keys; NULL where nothing is written */
    PK_LIST(pk_level *) children;
    bool names_layers; /* a file has `layers`, so by default only those reach the map */
};

/* The zoom levels of a web map, which take the place of the scales of `series`. */
typedef struct pk_zooms {
    int highest;
    size_t count; /* 0 if there are none */
} pk_zooms;

/* Sheets are counted from the largest scale. */
static inline int pk_zoom_of_sheet(pk_zooms zooms, size_t sheet) {
    return zooms.highest - (int)sheet;
}

struct pk_rules {
    pk_arena arena;
    const pk_level *top;
    pk_names warnings;
    pk_vocabulary vocabulary;
    pk_zooms zooms;
};

/* Adds it to `parent`, unless that is NULL. */
pk_level *pk_level_new(pk_arena *arena, pk_level *parent, const char *place);
pk_level *pk_level_copy(pk_arena *arena, const pk_level *top);

/* NULL if the rules do not name it. */
pk_level *pk_level_layer(const pk_level *top, const char *name);

/* The layer, or the top if the rules do not name it. */
const pk_level *pk_level_for(const pk_level *top, const char *layer);
/* Whether `narrower` takes the place of `wider`; either may be NULL. */
bool pk_setting_wins(const pk_setting *narrower, const pk_setting *wider);

/* The value that holds at `level` after the cascade, or NULL. */
const pk_setting *pk_level_value(const pk_level *level, const pk_key *key);
const pk_setting *pk_level_get(const pk_level *level, const char *path);

/* The denominator, or 0. */
double pk_level_scale(const pk_level *level);
bool pk_level_drops_other_layers(const pk_level *top);
