#include "measures/shape/built.h"

/* Chords cut a little off a true arc, and a drawn one is a polygon. */
static const double RADIUS_SHARE = 0.85;
enum { STEPS_IN_A_CHORD = 4 };

double pk_total_turning(pk_arena *arena, pk_line line, double step) {
    PK_SCRATCH_SCOPE(arena);
    line = pk_line_resample(arena, line, step);
    double sum = 0;
    for (size_t i = 1; i + 1 < line.count; i++)
        sum += fabs(pk_turn(line.points[i - 1], line.points[i], line.points[i + 1]));
    return sum;
}

double pk_sag_of(pk_line line) {
    double squared = 0;
    for (size_t i = 1; i + 1 < line.count; i++)
        squared = pk_max(squared, pk_edge_distance_squared(line.points[i], line.points[0],
                                                           line.points[line.count - 1]));
    return sqrt(squared);
}

pk_curves pk_tight_curves(pk_arena *arena, pk_line line, double least_radius) {
    double step = PK_CURVE_CHORD_RADII * least_radius / STEPS_IN_A_CHORD;
    double length = pk_line_length(line);
    line = pk_line_resample(arena, line, step);
    step = length / (double)(line.count - 1);
    pk_curves curves = {0};
    bool is_tight = false;
    for (size_t i = STEPS_IN_A_CHORD; i + STEPS_IN_A_CHORD < line.count; i++) {
        pk_point before = line.points[i - STEPS_IN_A_CHORD],
                 after = line.points[i + STEPS_IN_A_CHORD];
        double turn = fabs(pk_turn(before, line.points[i], after));
        double chords = pk_distance(before, line.points[i]) + pk_distance(line.points[i], after);
        bool was_tight = is_tight;
        is_tight = chords / 2 < RADIUS_SHARE * least_radius * turn;
        if (is_tight && !was_tight)
            PK_PUSH(arena, curves, (pk_curve){.radius = INFINITY});
        pk_curve *curve = is_tight ? &curves.items[curves.count - 1] : NULL;
        if (curve && chords / 2 / turn < curve->radius)
            *curve = (pk_curve){line.points[i], (double)i * step, chords / 2 / turn, curve->length};
        if (curve)
            curve->length += step;
    }
    return curves;
}
