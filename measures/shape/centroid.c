#include "measures/shape/centroid.h"

pk_spread pk_spread_of(const pk_point *points, size_t count) {
    if (!count)
        return (pk_spread){{NAN, NAN}, NAN};
    pk_point sum = {0, 0};
    for (size_t i = 0; i < count; i++)
        sum = pk_add(sum, pk_sub(points[i], points[0]));
    pk_point centroid = pk_add_scaled(points[0], sum, 1 / (double)count);
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += pk_distance_squared(points[i], centroid);
    return (pk_spread){centroid, sqrt(squares / (double)count)};
}
