/* Matches the layers and features of two data sets. */
#pragma once

#include "store/input/fields/identities.h"

typedef struct pk_match {
    pk_identity id;
    const pk_record *a, *b; /* either may be NULL */
} pk_match;

typedef PK_LIST(pk_match) pk_matches;

/* The layer of `b` with the name of `layer`, which is one of `a`; if each has only one, that one.
 * NULL if there is none. */
const pk_source_layer *pk_matching_layer(const pk_source *a, const pk_source_layer *layer,
                                         const pk_source *b);

/* All features of `a` in order, then those that only `b` has. They match by `field`, or by feature
 * id if that is NULL. `b` may be NULL. Fails if an id is missing or repeated. */
pk_status pk_match_features(pk_arena *arena, const pk_source_layer *a, const pk_source_layer *b,
                            const char *field, pk_matches *matches, pk_error *error);

/* For each feature of `b`, the one of `a` with its value in `field`, if any. Several may have the
 * same, as the pieces of one that was split do; in `a` it must be unique. */
pk_status pk_match_pieces(pk_arena *arena, const pk_source_layer *a, const pk_source_layer *b,
                          const char *field, pk_matches *matches, pk_error *error);
