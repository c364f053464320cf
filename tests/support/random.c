#include "support/random.h"

#include <stdlib.h>

#include "support/testing.h"

static uint64_t next_bits(rng *random) {
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

double random_between(rng *random, double low, double high) {
    return low + (high - low) * (double)(next_bits(random) >> 11) * 0x1p-53;
}

size_t random_below(rng *random, size_t limit) {
    return (size_t)(next_bits(random) % limit);
}

uint64_t seed_count(uint64_t usual) {
    const char *effort = getenv("PERKAL_TEST_EFFORT");
    uint64_t factor = effort ? strtoull(effort, NULL, 10) : 1;
    require(factor > 0, "PERKAL_TEST_EFFORT must be a whole number above 0");
    return usual * factor;
}
