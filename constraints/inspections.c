#include "constraints/findings.h"

#define INSPECTIONS(X)                                                                             \
    X(legibility)                                                                                  \
    X(granularity)                                                                                 \
    X(size)                                                                                        \
    X(shift)                                                                                       \
    X(loss)                                                                                        \
    X(area)                                                                                        \
    X(validity)                                                                                    \
    X(contacts)                                                                                    \
    X(coverage)                                                                                    \
    X(missing)                                                                                     \
    X(schema)                                                                                      \
    X(values)                                                                                      \
    X(derivation)                                                                                  \
    X(network)                                                                                     \
    X(continuity)                                                                                  \
    X(merging)                                                                                     \
    X(relations)                                                                                   \
    X(congestion)                                                                                  \
    X(detail)                                                                                      \
    X(likeness)

#define DECLARE(name) extern const pk_inspection pk_##name##_inspection;
#define ADDRESS(name) &pk_##name##_inspection,

INSPECTIONS(DECLARE)

const pk_inspection *const pk_inspections[] = {INSPECTIONS(ADDRESS) NULL};

size_t pk_inspection_count(void) {
    return PK_COUNT(pk_inspections) - 1;
}
