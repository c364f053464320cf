#include "measures/shape/landmarks.h"

#include "geometry/thin.h"
#include "measures/shape/length_ratio.h"

/* The index then looks from a quarter of epsilon to one epsilon around each vertex. */
static const double RATIO_STEP_EPSILONS = 0.25;

pk_station_list pk_find_sharp_points(pk_arena *arena, pk_track track, double epsilon) {
    pk_track coarse = pk_track_thin(arena, track, epsilon / 16);
    double *ratios = PK_NEW(arena, double, coarse.line.count);
    for (size_t i = 0; i < coarse.line.count; i++)
        ratios[i] = pk_average_length_ratio(coarse.line, i, RATIO_STEP_EPSILONS * epsilon);
    const bool *maxima = pk_local_maxima(arena, coarse.line, ratios, PK_CRITICAL_SHARP);
    pk_station_list found = {0};
    for (size_t i = 0, before = 0; i < coarse.line.count; i++) {
        if (!maxima[i])
            continue;
        if (found.count && coarse.stations[i] - coarse.stations[before] < epsilon / 2) {
            if (ratios[i] <= ratios[before])
                continue;
            found.count--;
        }
        PK_PUSH(arena, found, coarse.stations[before = i]);
    }
    return found;
}
