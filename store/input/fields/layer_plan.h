/* The fields of a layer that is being derived, and where each gets its values. */
#pragma once

#include "store/input/fields/derivation.h"

typedef struct pk_planned_field {
    const char *name;
    int type, subtype, width; /* GDAL's */
    int *places;              /* for each parent, its field or -1 */
    const pk_value *values;   /* or else one for each record */
    bool unwritten;
} pk_planned_field;

typedef struct pk_layer_plan {
    const pk_source_layer *parents;
    size_t parent_count;
    PK_LIST(pk_planned_field) fields;
} pk_layer_plan;

/* Every field that a parent has; those of one name are one, of a type that holds them all. */
pk_layer_plan pk_plan_union(const pk_derivation *job, const pk_source_layer *parents, size_t count);
/* NULL if there is none. Names ignore case. */
pk_planned_field *pk_plan_find(const pk_layer_plan *plan, const char *name);
/* The same, but its absence is an error in the rules. */
pk_status pk_plan_demand(const pk_derivation *job, const pk_layer_plan *plan, pk_rule_text name,
                         pk_planned_field **field);
/* Adds a field, or replaces the one of its name. */
void pk_plan_put(const pk_derivation *job, pk_layer_plan *plan, pk_planned_field field);
/* Adds the layer to the job's source. */
pk_status pk_plan_build(const pk_derivation *job, const pk_layer_plan *plan);

/* Gives the fields of a layer that was read these names, one for each. */
void pk_rename_fields(pk_arena *arena, pk_source *source, pk_source_layer *layer,
                      const char *const *names);
