#include "measures/shape/centroid.h"

pk_spread pk_spread_of(const pk_point *points, const double *weights, size_t count) {
    double total = 0;
    pk_point sum = {0, 0};
    for (size_t i = 0; i < count; i++) {
        double weight = weights ? weights[i] : 1;
        total += weight;
        sum = pk_add_scaled(sum, pk_sub(points[i], points[0]), weight);
    }
    if (!(total > 0))
        return (pk_spread){{NAN, NAN}, NAN};
    pk_point centroid = pk_add_scaled(points[0], sum, 1 / total);
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += (weights ? weights[i] : 1) * pk_distance_squared(points[i], centroid);
    return (pk_spread){centroid, sqrt(squares / total)};
}
