/* Seeded random numbers (SplitMix64), the same on every machine: `rng random = {seed};` */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct rng {
    uint64_t state;
} rng;

double random_between(rng *random, double low, double high);
size_t random_below(rng *random, size_t limit);

/* How many seeds a property test tries: `usual`, times PERKAL_TEST_EFFORT if that is set. */
uint64_t seed_count(uint64_t usual);
