/* Loose pieces of line joined where exactly two of them end. The lines that result depend on
 * coordinates alone, not on the order of the pieces. */
#pragma once

#include <stdint.h>

#include "geometry/line.h"

#define PK_NO_PIECE UINT32_MAX

typedef struct pk_chain_options {
    double snap;   /* how far a free end may move to meet another end; 0 for not at all */
    bool directed; /* join head to tail only, and keep the direction */
    /* Whether two pieces are of one kind, and so may be joined. NULL if all are. */
    bool (*alike)(const void *context, uint32_t one, uint32_t other);
    const void *context;
    const double *measures; /* M at the start and the end of each piece, or NULL */
} pk_chain_options;

typedef struct pk_chain {
    pk_line line;
    const uint32_t *ways; /* in order: twice a piece's index, plus 1 if it is walked backwards */
    size_t piece_count;
    double greatest_snap;
} pk_chain;

typedef struct pk_chains {
    PK_LIST(pk_chain) list;
    /* For each piece: itself if it is in a chain, the one that it duplicates, or PK_NO_PIECE if it
     * has no length. */
    uint32_t *stand_in;
} pk_chains;

/* A chain runs as most of its length did; in a tie, from its lower end in (x, y) order, or
 * anticlockwise. A closed one starts at its junction, or else its least measure or lowest joint.
 * The points live in `arena`, all else in `scratch`. */
pk_chains pk_chain_pieces(pk_arena *arena, pk_arena *scratch, const pk_line *pieces, size_t count,
                          const pk_chain_options *options);

/* Where the pieces of operators/repair/chain.h end. End 2i is the start of piece i, and 2i + 1 its
 * end. */
typedef struct pk_chain_ends {
    pk_point *places; /* after snapping */
    uint32_t *next;   /* round the ends that share a place; a free end is its own next */
} pk_chain_ends;

pk_chain_ends pk_gather_ends(pk_arena *arena, const pk_line *pieces, size_t count,
                             const pk_chain_options *options);

static inline bool pk_ends_alike(const pk_chain_options *options, uint32_t one, uint32_t other) {
    return !options->alike || options->alike(options->context, one / 2, other / 2);
}
