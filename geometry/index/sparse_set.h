/* A set of numbers that finds the member next to any number at once, however far away it is. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"

enum { PK_SPARSE_LEVELS = 4 };

/* A bit for each number, and in each further level a bit for each word below that is not 0. */
typedef struct pk_sparse_set {
    uint64_t *words[PK_SPARSE_LEVELS];
    size_t word_counts[PK_SPARSE_LEVELS];
} pk_sparse_set;

/* An empty set of numbers below `end`. */
pk_sparse_set pk_sparse_set_create(pk_arena *arena, size_t end);
void pk_sparse_set_put(pk_sparse_set *set, size_t number, bool is_member);
/* The nearest member above a number, or below it; SIZE_MAX if there is none. */
size_t pk_sparse_set_next(const pk_sparse_set *set, size_t number, bool upward);
