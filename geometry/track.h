/* A line whose vertices know their place on the source line.
 *
 * A station is a length along the source arc. Stations rise strictly along a track, whatever has
 * been done to its shape, so a range of stations names the same stretch before and after an edit.
 * They are multiples of PK_STATION_QUANTUM, which makes adding a ring's length exact. On a closed
 * track the last station is the first plus that length, and the first need not be zero. */
#pragma once

#include "geometry/line.h"

#define PK_STATION_QUANTUM 0x1p-22

typedef struct pk_track {
    pk_line line;
    double *stations;
} pk_track;

static inline double pk_station_round(double station) {
    return rint(station / PK_STATION_QUANTUM) * PK_STATION_QUANTUM;
}
static inline double pk_track_first(pk_track track) {
    return track.stations[0];
}
static inline double pk_track_last(pk_track track) {
    return track.stations[track.line.count - 1];
}

/* An empty track with room for `most` vertices, which pk_track_append fills. */
static inline pk_track pk_track_with_room(pk_arena *arena, size_t most, bool closed) {
    return (pk_track){{PK_NEW(arena, pk_point, most), 0, closed}, PK_NEW(arena, double, most)};
}
static inline void pk_track_append(pk_track *track, pk_point point, double station) {
    track->line.points[track->line.count] = point;
    track->stations[track->line.count++] = station;
}

/* Gives a source line its distances along itself as stations. The points are borrowed. */
pk_track pk_track_of_source(pk_arena *arena, pk_line source);
pk_track pk_track_copy(pk_arena *arena, pk_track track);
/* The point at a station: exactly the vertex, if there is one. Wraps on a closed track. */
pk_point pk_track_at(pk_track track, double station);
/* The open stretch from one station to a higher one, with points added at the ends where there is
 * no vertex. On a closed track the range may start anywhere and span up to one full turn. */
pk_track pk_track_cut(pk_arena *arena, pk_track track, double from, double to);
