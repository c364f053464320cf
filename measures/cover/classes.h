/* The classes of a coverage, and how far apart they are in meaning. */
#pragma once

#include "model/attributes/fields.h"
#include "model/spec.h"

enum { PK_MOST_CLASSES = 1000, PK_NO_CLASS = UINT16_MAX };

typedef struct pk_legend {
    PK_LIST(const char *) codes; /* sorted */
    float *distances;            /* [one][other]: from 0 to 1; INFINITY for a forbidden pair */
} pk_legend;

/* NULL if the feature has none, or the layer lacks the field. */
const char *pk_code_of(pk_arena *arena, const pk_spec *spec, const pk_attributes *attributes,
                       uint32_t layer, uint32_t feature);

/* Adds the codes of the layer's polygons. */
void pk_legend_add(pk_arena *arena, pk_legend *legend, const pk_spec *spec,
                   const pk_attributes *attributes, const pk_dataset *dataset, uint32_t layer);
/* Fills the distances. False if there are too many classes. */
bool pk_legend_finish(pk_arena *arena, pk_legend *legend, const pk_coverage_rules *rules);

/* For each feature its class; PK_NO_CLASS in other layers, and for one without a code. */
uint16_t *pk_classes_of(pk_arena *arena, const pk_legend *legend, const pk_spec *spec,
                        const pk_attributes *attributes, const pk_dataset *dataset, uint32_t layer);

/* By the pair of the rules that names the two most exactly; 0 if none does. */
double pk_similarity(const pk_coverage_rules *rules, const char *one, const char *other);

static inline double pk_class_distance(const pk_legend *legend, uint16_t one, uint16_t other) {
    return legend->distances[one * legend->codes.count + other];
}

static inline bool pk_is_forbidden(const pk_legend *legend, uint16_t one, uint16_t other) {
    return isinf(pk_class_distance(legend, one, other));
}
