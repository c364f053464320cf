/* Which symbol each feature of a stored layer has. */
#pragma once

#include "rules/symbols.h"
#include "store/database.h"

/* Features that meet the same conditions. */
typedef struct pk_symbol_class {
    const bool *matches; /* for each condition */
    bool is_masked;      /* so it is not drawn */
    pk_map_symbol symbols[PK_MARK_COUNT];
} pk_symbol_class;

typedef struct pk_classified {
    int64_t fid;
    size_t class_index;
} pk_classified;

typedef struct pk_symbology {
    const char *layer;
    /* SQL on the layer: one for each override, then for the flags, the direction and the classes
     * that it has. */
    pk_names conditions;
    size_t override_count;
    PK_LIST(pk_symbol_class) classes; /* the first meets no condition, and may have no feature */
    PK_LIST(pk_classified) features;  /* in the order of their ids */
} pk_symbology;

/* `strangers` is as for pk_theme_symbol. Failures stick to the database. */
pk_symbology pk_symbology_read(pk_database *database, pk_arena *arena, const pk_rules *rules,
                               const char *layer, size_t strangers);

/* What a run found of one set of limits. */
typedef struct pk_override_matches {
    uint32_t layer;
    const bool *matches; /* for each of the layer's overrides */
} pk_override_matches;

/* An override may test a field that the map is written without. Its features are then listed in
 * perkal_overrides, for pk_symbology_read. `by_rule` is indexed by pk_feature.rule. */
void pk_symbology_store(pk_database *database, pk_arena *arena, const pk_rules *rules,
                        const pk_dataset *map, const pk_override_matches *by_rule);
