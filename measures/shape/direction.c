#include "measures/shape/direction.h"

#include "geometry/index/edge_index.h"
#include "geometry/track.h"

/* Enough that a few samples on the wrong leg of a hairpin are outvoted. */
enum { STEPS = 24 };

/* A line that follows another for less than this share of the shorter merely touches it. */
static const double LEAST_SHARE = 0.6;
static const double MOST_LENGTH_RATIO = 1.5;

static bool have_same_ends(pk_line a, pk_line b, double reach) {
    pk_point a0 = *a.points, a1 = a.points[a.count - 1], b0 = *b.points, b1 = b.points[b.count - 1];
    return !a.closed && !b.closed &&
           pk_min(pk_max(pk_distance(a0, b0), pk_distance(a1, b1)),
                  pk_max(pk_distance(a0, b1), pk_distance(a1, b0))) <= reach;
}

/* Two drawings of a whole line are compared place by place, which no displacement can mislead. */
static bool run_alike(const pk_track tracks[2]) {
    pk_point places[2][STEPS + 1];
    for (size_t t = 0; t < 2; t++)
        for (int i = 0; i <= STEPS; i++)
            places[t][i] = pk_track_at(tracks[t], pk_track_last(tracks[t]) * ((double)i / STEPS));
    double agreement = 0;
    for (int i = 0; i <= STEPS / 2; i++)
        agreement += pk_dot(pk_sub(places[0][STEPS - i], places[0][i]),
                            pk_sub(places[1][STEPS - i], places[1][i]));
    return agreement >= 0;
}

double pk_common_advance(pk_arena *arena, pk_line one, pk_line other, double reach) {
    if (one.count < 2 || other.count < 2)
        return 0;
    PK_SCRATCH_SCOPE(arena);
    pk_track tracks[] = {pk_track_of_source(arena, one), pk_track_of_source(arena, other)};
    bool first_is_longer = pk_track_last(tracks[0]) > pk_track_last(tracks[1]);
    pk_track shorter = tracks[first_is_longer], longer = tracks[!first_is_longer];
    double length = pk_track_last(longer), step = pk_track_last(shorter) / STEPS;
    if (length <= MOST_LENGTH_RATIO * STEPS * step &&
        have_same_ends(one, other, pk_min(reach, length / 2)))
        return run_alike(tracks) ? STEPS * step : -STEPS * step;
    pk_edge_index edges = pk_edge_index_build_far(
        arena, &longer.line, 1, pk_max(reach, length / (double)longer.line.count));
    double advance = 0, last = NAN;
    for (int i = 0; i <= STEPS; i++) {
        pk_point place = pk_track_at(shorter, pk_min(i * step, pk_track_last(shorter)));
        pk_nearest nearest = pk_edge_index_nearest(&edges, place, NULL);
        double station = NAN;
        if (nearest.edge && nearest.distance <= reach)
            station = longer.stations[nearest.edge->vertex] +
                      pk_distance(longer.line.points[nearest.edge->vertex],
                                  pk_nearest_on(nearest.edge, place));
        double gain = longer.line.closed ? remainder(station - last, length) : station - last;
        advance += isnan(gain) ? 0 : pk_clamp(gain, -step, step);
        last = station;
    }
    return fabs(advance) >= LEAST_SHARE * STEPS * step ? advance : 0;
}

int pk_trend_of(const double *values, size_t count) {
    bool rises = false, falls = false;
    double last = NAN;
    for (size_t i = 0; i < count; i++) {
        rises |= values[i] > last;
        falls |= values[i] < last;
        last = isnan(values[i]) ? last : values[i];
    }
    return rises - falls;
}
