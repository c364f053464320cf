/* A layer of the map, made from layers that were read. Its fields are defined in a data set that
 * GDAL keeps in memory, so the rest of the store takes it for any other layer. */
#pragma once

#include "rules/keys/recipe.h"
#include "store/input/fields/filter.h"

typedef struct pk_derivation {
    pk_source *source;
    pk_filter *filter;
    pk_arena *arena;
    pk_error *error;
    pk_rule_text name;
    pk_recipe recipe;
    const pk_source_layer *parents;
    size_t parent_count;
    bool starts_empty;            /* it takes the parents' fields, but none of their features */
    const pk_source_layer *lakes; /* those of fields.through */
    size_t lake_count;
    pk_arena *scratch;
    pk_monitor *monitor;
} pk_derivation;

/* Leaves the new layer last in the source's list. Drafts of it may precede it, which the caller
 * releases. */
pk_status pk_derive_layer(const pk_derivation *job);
