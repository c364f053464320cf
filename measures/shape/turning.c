#include "measures/shape/signatures.h"

static double turn_at(pk_line line, size_t vertex) {
    double turn = pk_turn(line.points[vertex - 1], line.points[vertex], line.points[vertex + 1]);
    return turn <= -PK_PI ? PK_PI : turn;
}

double *pk_turning_function(pk_arena *arena, pk_line line) {
    double *headings = PK_NEW(arena, double, line.count);
    for (size_t i = 0; i + 1 < line.count; i++) {
        pk_point edge = pk_sub(line.points[i + 1], line.points[i]);
        headings[i] = i ? headings[i - 1] + turn_at(line, i) : atan2(edge.y, edge.x);
    }
    return headings;
}

double pk_turning_length(pk_line line) {
    double length = line.count > 1 ? 1 : NAN;
    for (size_t i = 1; i + 1 < line.count; i++)
        length += fabs(turn_at(line, i));
    return length;
}

double pk_turning_area(pk_arena *arena, pk_line source, pk_line result) {
    if (source.count < 2 || result.count < 2)
        return NAN;
    const double *a = pk_turning_function(arena, source);
    const double *b = pk_turning_function(arena, result);
    const double *a_along = pk_line_along(arena, source);
    const double *b_along = pk_line_along(arena, result);
    double whole_turns = 2 * PK_PI * round((a[0] - b[0]) / (2 * PK_PI));
    double area = 0;
    double share = 0;
    for (size_t i = 1, j = 1; i < source.count && j < result.count;) {
        double a_end = a_along[i] / a_along[source.count - 1];
        double b_end = b_along[j] / b_along[result.count - 1];
        double end = pk_min(a_end, b_end);
        area += (end - share) * fabs(a[i - 1] - b[j - 1] - whole_turns);
        share = end;
        if (a_end <= b_end)
            i++;
        else
            j++;
    }
    return area;
}

double pk_turning_difference_of(double source_length, size_t source_vertices, double result_length,
                                size_t result_vertices) {
    return source_length - (double)result_vertices / (double)source_vertices * result_length;
}

double pk_turning_difference(pk_line source, pk_line result) {
    return pk_turning_difference_of(pk_turning_length(source), source.count,
                                    pk_turning_length(result), result.count);
}
