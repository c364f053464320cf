#include "measures/legibility/detail.h"

/* Both legs point away from the corner. */
static bool lies_beside(pk_point leg, pk_point other, double least_gap) {
    double along = pk_dot(leg, other);
    return along > 0 && along <= pk_dot(other, other) &&
           fabs(pk_cross(leg, other)) < least_gap * pk_norm(other);
}

bool *pk_find_sharp_corners(pk_arena *arena, pk_line line, double least_gap) {
    bool *involved = PK_ZEROED(arena, bool, line.count);
    for (size_t i = line.closed ? 0 : 1; i + 1 < line.count; i++) {
        size_t before = i ? i - 1 : line.count - 2;
        pk_point back = pk_sub(line.points[before], line.points[i]);
        pk_point on = pk_sub(line.points[i + 1], line.points[i]);
        if (lies_beside(back, on, least_gap) || lies_beside(on, back, least_gap))
            involved[before] = involved[i] = true;
    }
    return involved;
}
