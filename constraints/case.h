/* What an audit judges: a map, its source and the lineage between them. */
#pragma once

#include "geometry/graph/graph.h"
#include "model/spec.h"

#define PK_NO_FEATURE UINT32_MAX

/* The fields and values of a data set's layers (model/attributes/fields.h). */
typedef struct pk_attributes pk_attributes;

/* The source or the result. Both have the same layers in the same order; one may be empty. */
typedef struct pk_case_data {
    const pk_dataset *dataset;
    const pk_graph *graph;
    const pk_attributes *attributes; /* NULL if they are not at hand */
} pk_case_data;

typedef struct pk_relatives {
    const uint32_t *features; /* in the other data set, perhaps in another layer */
    size_t count;
} pk_relatives;

typedef struct pk_lineage {
    const pk_relatives
        *heirs; /* of each source feature: none if it was dropped, several if split */
    const pk_relatives *ancestors; /* of each result feature: several if they were merged */
    /* For each source feature, whether the rules ask for it to go, as `keep` does. Being too small
     * is not noted here: a check must see that for itself. */
    const bool *excused;
    /* For those of the excused that selection or thinning may drop, the key. What they joined and
     * served is still owed. NULL if there are none. */
    const char *const *thinned_by;
    const bool *gives_ground; /* for each: it is dropped, and its neighbours are owed its ground;
                                 may be NULL */
    const struct pk_proximity *spared; /* see constraints/density/spared.h; may be NULL */
} pk_lineage;

/* Whether a source feature is no part of what the map has to stand for. */
static inline bool pk_is_unwanted(const pk_lineage *lineage, size_t feature) {
    return lineage->excused[feature] && !(lineage->thinned_by && lineage->thinned_by[feature]);
}

static inline bool pk_gives_ground(const pk_lineage *lineage, size_t feature) {
    return lineage->gives_ground && lineage->gives_ground[feature];
}

typedef struct pk_case {
    const pk_spec *spec;
    const pk_case_data *map;    /* the data set to judge */
    const pk_case_data *source; /* NULL if there is none, or if `map` is the source */
    pk_lineage lineage;         /* with a source */
    /* In a window round one change of an unfinished map, its extent; else NULL. */
    const pk_box *change;
} pk_case;

static inline const pk_limits *pk_limits_of(const pk_case *subject, const pk_case_data *data,
                                            uint32_t feature) {
    return &subject->spec->limits[data->dataset->features[feature].rule];
}
