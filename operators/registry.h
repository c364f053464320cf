/* Every built-in operator. Rules, the JSON Schema and `explain` read this list. */
#pragma once

#include "operators/operator.h"

/* clang-format off */
#define PK_OPERATORS(X) \
    X(gaussian) X(depress) X(simplify) X(relax) X(bendsimplify) X(balloon) X(carve) X(widen) \
    X(join) X(fill) X(douglas_peucker) X(nth_point) X(radial) X(perpendicular) X(angular) \
    X(lang) X(reumann_witkam) X(visvalingam_whyatt) X(polynomial) X(similarity) X(affine) \
    X(enlarge) X(eliminate) X(move_island) X(to_point) X(to_line) X(junction) X(median) X(carry) \
    X(absorb) \
    X(displace) X(clip) X(typify) X(aggregate) X(merge) X(drop_side) X(mend) X(inherit) X(snap) \
    X(mark_index) X(enlarge_summit) X(mask) \
    X(chain) X(trim) X(schematize) X(spread) X(propagate) \
    X(split) X(simplify_walls) X(square) X(widen_wing) X(rectangle) X(amalgamate) X(build_up) \
    X(share_out) X(dissolve) X(untangle)
/* clang-format on */

#define PK_DECLARE_OPERATOR(name) extern const pk_operator pk_##name##_operator;
PK_OPERATORS(PK_DECLARE_OPERATOR)

/* NULL ends the list. */
extern const pk_operator *const pk_operators[];

/* A caller's operator, dressed as one of ours. `own` must outlive the result. */
pk_operator pk_operator_of(const pk_own_operator *own);
