/* Where the pieces of operators/repair/chain.h end. End 2i is the start of piece i, and 2i + 1 its
 * end. */
#pragma once

#include "operators/repair/chain.h"

typedef struct pk_chain_ends {
    pk_point *places; /* after snapping */
    uint32_t *next;   /* round the ends that share a place; a free end is its own next */
} pk_chain_ends;

pk_chain_ends pk_gather_ends(pk_arena *arena, const pk_line *pieces, size_t count,
                             const pk_chain_options *options);

static inline bool pk_ends_alike(const pk_chain_options *options, uint32_t one, uint32_t other) {
    return !options->alike || options->alike(options->context, one / 2, other / 2);
}
