#include "operators/operator.h"

#define OPERATORS(X)                                                                               \
    X(gaussian)                                                                                    \
    X(depress)                                                                                     \
    X(simplify)                                                                                    \
    X(relax)                                                                                       \
    X(bendsimplify)                                                                                \
    X(balloon)                                                                                     \
    X(carve)                                                                                       \
    X(widen)                                                                                       \
    X(join)                                                                                        \
    X(fill)                                                                                        \
    X(douglas_peucker)                                                                             \
    X(nth_point)                                                                                   \
    X(radial)                                                                                      \
    X(perpendicular)                                                                               \
    X(angular)                                                                                     \
    X(lang)                                                                                        \
    X(reumann_witkam)                                                                              \
    X(visvalingam_whyatt)                                                                          \
    X(polynomial)                                                                                  \
    X(similarity)                                                                                  \
    X(affine)                                                                                      \
    X(enlarge)                                                                                     \
    X(eliminate)

#define DECLARE(name) extern const pk_operator pk_##name##_operator;
#define ADDRESS(name) &pk_##name##_operator,

OPERATORS(DECLARE)

const pk_operator *const pk_operators[] = {OPERATORS(ADDRESS) NULL};
