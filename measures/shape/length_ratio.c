#include "measures/shape/length_ratio.h"

static const double PLATEAU = 1e-9;
enum { AVERAGED_RADII = 4 };

typedef struct circle_exit {
    bool found;
    pk_point place;
    double length;
} circle_exit;

static circle_exit walk_to_circle(pk_line line, size_t vertex, bool forward, double radius) {
    size_t edges = line.count - 1;
    size_t reachable = forward ? edges - vertex : vertex;
    pk_point centre = line.points[vertex];
    circle_exit walk = {false, centre, 0};
    for (size_t steps = line.closed ? edges : reachable; steps; steps--) {
        if (vertex == (forward ? edges : 0))
            vertex = edges - vertex;
        vertex = forward ? vertex + 1 : vertex - 1;
        pk_point edge = pk_sub(line.points[vertex], walk.place);
        if (pk_distance_squared(line.points[vertex], centre) >= radius * radius) {
            pk_point heading = pk_unit(edge);
            pk_point inner = pk_sub(walk.place, centre);
            double ahead = pk_dot(inner, heading);
            double rest = sqrt(ahead * ahead + radius * radius - pk_dot(inner, inner)) - ahead;
            return (circle_exit){true, pk_add_scaled(walk.place, heading, rest),
                                 walk.length + rest};
        }
        walk.length += pk_norm(edge);
        walk.place = line.points[vertex];
    }
    return walk;
}

double pk_length_ratio(pk_line line, size_t vertex, double radius) {
    circle_exit before = walk_to_circle(line, vertex, false, radius);
    circle_exit after = walk_to_circle(line, vertex, true, radius);
    if (before.found && after.found)
        return (before.length + after.length) /
               pk_max(pk_distance(before.place, after.place), 1e-9 * radius);
    if (before.found || after.found)
        return (before.found ? before.length : after.length) / radius;
    return NAN;
}

double pk_local_length_ratio(pk_line line, size_t vertex, double step) {
    return pk_length_ratio(line, vertex, 2 * step);
}

double pk_average_length_ratio(pk_line line, size_t vertex, double step) {
    double sum = 0;
    int defined = 0;
    for (int k = 1; k <= AVERAGED_RADII; k++) {
        double ratio = pk_length_ratio(line, vertex, k * step);
        if (!isnan(ratio)) {
            sum += ratio;
            defined++;
        }
    }
    return defined ? sum / defined : NAN;
}

double pk_sinuosity(pk_line line, size_t vertex, size_t reach) {
    size_t count = line.count - line.closed;
    if (!reach || (line.closed ? 2 * reach >= count : reach > vertex || vertex + reach >= count))
        return NAN;
    size_t first = vertex + count - reach;
    double length = 0;
    for (size_t i = first; i < first + 2 * reach; i++)
        length += pk_distance(line.points[i % count], line.points[(i + 1) % count]);
    double chord = pk_distance(line.points[first % count], line.points[(vertex + reach) % count]);
    return length / pk_max(chord, 1e-9 * length);
}

double pk_mean_sinuosity(pk_line line, size_t vertex, size_t most_reach) {
    double sum = 0;
    size_t reach = 0;
    for (; reach < most_reach; reach++) {
        double sinuosity = pk_sinuosity(line, vertex, reach + 1);
        if (isnan(sinuosity))
            break;
        sum += sinuosity;
    }
    return reach ? sum / (double)reach : NAN;
}

bool *pk_local_maxima(pk_arena *arena, pk_line line, const double *values, double least) {
    bool *marks = PK_ZEROED(arena, bool, line.count);
    size_t count = line.count - line.closed;
    for (size_t i = line.closed ? 0 : 1; i < count; i++) {
        if (!(values[i] >= least) || values[(i + count - 1) % count] >= values[i] - PLATEAU)
            continue;
        size_t limit = line.closed ? i + count : count;
        size_t end = i + 1;
        while (end < limit && fabs(values[end % count] - values[i]) <= PLATEAU)
            end++;
        if (end < limit && !(values[end % count] > values[i]))
            marks[(i + end - 1) / 2 % count] = true;
    }
    return marks;
}
