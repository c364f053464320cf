/* The catalog's measures of whole features, which may have many parts and holes. */
#pragma once

#include "geometry/dataset.h"
#include "measures/registry.h"

#define PK_NO_PARTNER SIZE_MAX

/* Which point, line or ring of a result was drawn from which of its source. */
typedef struct pk_pairing {
    const pk_feature *source, *result;
    size_t *partners;   /* for each path of the source, one of the result or PK_NO_PARTNER */
    size_t lost, added; /* the paths of each that have no partner */
} pk_pairing;

/* Paths of one role pair off by how alike their boxes are, whatever their order. */
pk_pairing pk_pair_paths(pk_arena *arena, const pk_feature *source, const pk_feature *result);

/* For a measure of one line. NAN if no path has a value. */
double pk_measure_feature(const pk_measure *measure, pk_arena *arena, const pk_feature *feature,
                          const pk_measure_settings *settings);
/* For a measure that compares. Paths without a partner are left out. */
double pk_measure_pairing(const pk_measure *measure, pk_arena *arena, const pk_pairing *pairing,
                          const pk_measure_settings *settings);

/* The distinct vertices of all paths, as an open line. */
pk_line pk_feature_vertices(pk_arena *arena, const pk_feature *feature);
