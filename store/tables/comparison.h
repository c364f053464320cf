/* Which features of a result come from which of its source: read from a stored run, or stored by an
 * audit. */
#pragma once

#include "audit/matching.h"
#include "store/tables/result.h"

typedef struct pk_layer_match {
    const char *result_layer; /* its own name; NULL if the result lacks it */
    const char *matched_by;   /* NULL if one side lacks the layer */
    const char *id_field;
    size_t source_features, result_features;
    size_t merged, split, dropped, excused; /* of the source's features */
    size_t added;                           /* of the result's */
    size_t links_by_geometry;
} pk_layer_match;

/* perkal_matching, from one item for each layer, and perkal_links. `result->original` is the
 * source. */
void pk_result_write_matching(const pk_result *result, const pk_layer_match *layers,
                              pk_links links);

/* Opens a database in memory that takes the perkal_ tables as a GeoPackage would. */
void pk_result_open_in_memory(pk_database *database);

/* Adds the links that the lineage stored beside `result` gives for one layer. Both sources have
 * the same layers, and all their features are numbered. False, with no link added, unless the
 * file is a map that was generalized from exactly this layer of `source`. */
bool pk_result_read_lineage(pk_database *database, pk_arena *arena, const pk_source *source,
                            const pk_source *result, size_t layer, pk_links *links);
