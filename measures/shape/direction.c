#include "measures/shape/direction.h"

#include "geometry/index/edge_index.h"
#include "geometry/track.h"

/* Enough that a few samples on the wrong leg of a hairpin are outvoted. */
enum { STEPS = 24 };

double pk_common_advance(pk_arena *arena, pk_line one, pk_line other, double reach) {
    if (one.count < 2 || other.count < 2)
        return 0;
    PK_SCRATCH_SCOPE(arena);
    pk_track tracks[] = {pk_track_of_source(arena, one), pk_track_of_source(arena, other)};
    bool first_is_longer = pk_track_last(tracks[0]) > pk_track_last(tracks[1]);
    pk_track shorter = tracks[first_is_longer], longer = tracks[!first_is_longer];
    double length = pk_track_last(longer), step = pk_track_last(shorter) / STEPS;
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
    return advance;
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
