#include "geometry/predicates.h"

#include <float.h>

/* Adds `term` to a sum held as non-overlapping parts of rising size (Shewchuk 1997). */
static void add_exactly(double *parts, size_t *count, double term) {
    for (size_t i = 0; i < *count; i++) {
        double sum = term + parts[i];
        double from_part = sum - term;
        parts[i] = (term - (sum - from_part)) + (parts[i] - from_part);
        term = sum;
    }
    parts[(*count)++] = term;
}

static int exact_orientation(pk_point a, pk_point b, pk_point c) {
    enum { PRODUCTS = 6 };
    const double factors[PRODUCTS][2] = {{a.x, b.y},  {-a.y, b.x}, {b.x, c.y},
                                         {-b.y, c.x}, {c.x, a.y},  {-c.y, a.x}};
    double parts[2 * PRODUCTS];
    size_t count = 0;
    for (size_t i = 0; i < PRODUCTS; i++) {
        double product = factors[i][0] * factors[i][1];
        add_exactly(parts, &count, fma(factors[i][0], factors[i][1], -product));
        add_exactly(parts, &count, product);
    }
    while (count--)
        if (parts[count] != 0)
            return parts[count] > 0 ? 1 : -1;
    return 0;
}

int pk_orientation(pk_point a, pk_point b, pk_point c) {
    double left = (b.x - a.x) * (c.y - a.y);
    double right = (b.y - a.y) * (c.x - a.x);
    if (fabs(left - right) > 4 * DBL_EPSILON * (fabs(left) + fabs(right)))
        return left > right ? 1 : -1;
    if (pk_same(c, a) || pk_same(c, b))
        return 0;
    return exact_orientation(a, b, c);
}

bool pk_edges_meet(pk_point a, pk_point b, pk_point c, pk_point d) {
    return pk_boxes_meet(pk_box_of_edge(a, b), pk_box_of_edge(c, d)) &&
           pk_orientation(a, b, c) * pk_orientation(a, b, d) <= 0 &&
           pk_orientation(c, d, a) * pk_orientation(c, d, b) <= 0;
}

static bool fold_together(pk_point shared, pk_point one, pk_point other) {
    return pk_dot(pk_sub(one, shared), pk_sub(other, shared)) > 0 &&
           pk_orientation(shared, one, other) == 0;
}

bool pk_edges_clash(pk_point a, pk_point b, pk_point c, pk_point d) {
    if (pk_same(a, c) || pk_same(a, d))
        return fold_together(a, b, pk_same(a, c) ? d : c);
    if (pk_same(b, c) || pk_same(b, d))
        return fold_together(b, a, pk_same(b, c) ? d : c);
    return pk_edges_meet(a, b, c, d);
}
