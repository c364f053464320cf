#include "measures/shape/alignment.h"

static void start_ring_at(pk_line ring, size_t first) {
    size_t count = pk_distinct_vertices(ring);
    pk_points_reverse(ring.points, first);
    pk_points_reverse(ring.points + first, count - first);
    pk_points_reverse(ring.points, count);
    ring.points[ring.count - 1] = ring.points[0];
}

static size_t westernmost(pk_line line) {
    size_t best = 0;
    for (size_t i = 1; i < line.count; i++)
        if (pk_point_order(line.points[i], line.points[best]) < 0)
            best = i;
    return best;
}

pk_line pk_tidy_line(pk_arena *arena, pk_line line) {
    pk_line tidy = {PK_NEW(arena, pk_point, line.count), 0, false};
    for (size_t i = 0; i < line.count; i++)
        if (!i || !pk_same(line.points[i], line.points[i - 1]))
            tidy.points[tidy.count++] = line.points[i];
    tidy.closed =
        line.closed && tidy.count > 1 && pk_same(tidy.points[0], tidy.points[tidy.count - 1]);
    if (tidy.closed) {
        if (pk_line_area(tidy) > 0)
            pk_points_reverse(tidy.points, tidy.count);
        start_ring_at(tidy, westernmost(tidy));
    }
    return tidy;
}

/* Where the ends cannot tell, as on a loop, the sense of rotation does. */
static bool runs_against(pk_line line, pk_line source) {
    pk_point first = line.points[0];
    pk_point last = line.points[line.count - 1];
    pk_point start = source.points[0];
    pk_point end = source.points[source.count - 1];
    double along = pk_distance(first, start) + pk_distance(last, end);
    double against = pk_distance(first, end) + pk_distance(last, start);
    return along == against ? pk_line_area(line) * pk_line_area(source) < 0 : against < along;
}

pk_line pk_align_line(pk_arena *arena, pk_line line, pk_line source) {
    line = pk_tidy_line(arena, line);
    if (!line.count || !source.count)
        return line;
    if (line.closed)
        start_ring_at(line, pk_nearest_vertex(line, source.points[0]));
    if (runs_against(line, source))
        pk_points_reverse(line.points, line.count);
    return line;
}
