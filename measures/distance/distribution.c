#include "measures/distance/distribution.h"

#include <stdint.h>
#include <string.h>

#include "base/arena.h"
#include "geometry/point.h"

static const float LEAST = 0x1p-14F, MOST = 0x1.fp13F;
/* The bits of a float rise with it, so its exponent and the top of its fraction number the bins. */
enum { SPARE_BITS = 17 };

static uint32_t top_bits(float number) {
    uint32_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return bits >> SPARE_BITS;
}

static double floor_of(size_t bin) {
    uint32_t bits = ((uint32_t)bin + top_bits(LEAST)) << SPARE_BITS;
    float number = 0;
    memcpy(&number, &bits, sizeof number);
    return number;
}

void pk_distribution_add(pk_distribution *all, double from, double to, double weight) {
    all->weight += weight;
    all->squares += weight * (from * from + from * to + to * to) / 3;
    all->bins[top_bits((float)pk_clamp((from + to) / 2 / all->unit, LEAST, MOST)) -
              top_bits(LEAST)] += weight;
}

double pk_distribution_rms(const pk_distribution *all) {
    return sqrt(all->squares / all->weight) / all->unit;
}

double pk_distribution_quantile(const pk_distribution *all, double share) {
    double left = share * all->weight;
    size_t bin = 0;
    for (; bin + 1 < PK_COUNT(all->bins) && left > all->bins[bin]; bin++)
        left -= all->bins[bin];
    return bin ? (floor_of(bin) + floor_of(bin + 1)) / 2 : 0;
}
