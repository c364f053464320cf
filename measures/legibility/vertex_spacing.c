#include "measures/legibility/vertex_spacing.h"

size_t pk_count_close_vertices(pk_line line, double least_gap) {
    size_t count = 0;
    for (size_t i = 1; i < line.count; i++)
        count += pk_distance(line.points[i - 1], line.points[i]) < least_gap;
    return count;
}
