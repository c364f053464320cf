#include "geometry/index/sparse_set.h"

enum { BITS = 64 };

pk_sparse_set pk_sparse_set_create(pk_arena *arena, size_t end) {
    pk_sparse_set set;
    for (size_t level = 0; level < PK_SPARSE_LEVELS; level++) {
        end = set.word_counts[level] = end / BITS + 1;
        set.words[level] = PK_ZEROED(arena, uint64_t, end);
    }
    return set;
}

void pk_sparse_set_put(pk_sparse_set *set, size_t number, bool is_member) {
    for (size_t level = 0; level < PK_SPARSE_LEVELS; level++, number /= BITS) {
        uint64_t *word = &set->words[level][number / BITS], bit = (uint64_t)1 << number % BITS;
        *word = is_member ? *word | bit : *word & ~bit;
        is_member = *word != 0;
    }
}

static size_t first_bit(uint64_t word, bool upward) {
    return (size_t)(upward ? __builtin_ctzll(word) : BITS - 1 - __builtin_clzll(word));
}

static size_t next_on(const pk_sparse_set *set, size_t level, size_t number, bool upward) {
    const uint64_t *words = set->words[level];
    uint64_t below = ((uint64_t)1 << number % BITS) - 1;
    size_t at = number / BITS;
    uint64_t rest = words[at] & (upward ? ~below << 1U : below);
    while (!rest) {
        at = level + 1 < PK_SPARSE_LEVELS ? next_on(set, level + 1, at, upward)
             : upward                     ? at + 1
                                          : at - 1;
        if (at >= set->word_counts[level])
            return SIZE_MAX;
        rest = words[at];
    }
    return at * BITS + first_bit(rest, upward);
}

size_t pk_sparse_set_next(const pk_sparse_set *set, size_t number, bool upward) {
    return next_on(set, 0, number, upward);
}
