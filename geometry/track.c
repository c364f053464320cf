#include "geometry/track.h"

#include "base/sort.h"

pk_track pk_track_of_source(pk_arena *arena, pk_line source) {
    double *stations = pk_line_along(arena, source);
    for (size_t i = 1; i < source.count; i++)
        stations[i] = pk_max(pk_station_round(stations[i]), stations[i - 1] + PK_STATION_QUANTUM);
    return (pk_track){source, stations};
}

pk_track pk_track_copy(pk_arena *arena, pk_track track) {
    return (pk_track){pk_line_copy(arena, track.line),
                      PK_COPY(arena, double, track.stations, track.line.count)};
}

/* What must be taken from `station` to bring it into the track's own range. */
static double whole_turns(pk_track track, double station) {
    if (!track.line.closed)
        return 0;
    double period = pk_track_last(track) - pk_track_first(track);
    return period * floor((station - pk_track_first(track)) / period);
}

static bool is_passed(const void *vertex_station, const void *station) {
    return *(const double *)vertex_station <= *(const double *)station;
}

static size_t edge_at(pk_track track, double station) {
    size_t inner_vertices = track.line.count > 2 ? track.line.count - 2 : 0;
    return pk_count_before(&station, track.stations + 1, inner_vertices, sizeof station, is_passed);
}

pk_point pk_track_at(pk_track track, double station) {
    station -= whole_turns(track, station);
    size_t i = edge_at(track, station);
    if (station <= track.stations[i])
        return track.line.points[i];
    if (station >= track.stations[i + 1])
        return track.line.points[i + 1];
    return pk_lerp(track.line.points[i], track.line.points[i + 1],
                   (station - track.stations[i]) / (track.stations[i + 1] - track.stations[i]));
}

pk_track pk_track_cut(pk_arena *arena, pk_track track, double from, double to) {
    size_t edges = track.line.count - 1;
    double period = pk_track_last(track) - pk_track_first(track);
    double offset = whole_turns(track, from);
    double last_offset = whole_turns(track, to);
    size_t i = edge_at(track, from - offset) + 1;
    size_t most = edge_at(track, to - last_offset) + (last_offset > offset ? edges : 0) + 3 - i;
    pk_track cut = pk_track_with_room(arena, most, false);
    pk_track_append(&cut, pk_track_at(track, from), from);
    for (; cut.line.count + 1 < most; i++) {
        if (i > edges) {
            i = 1;
            offset += period;
        }
        if (track.stations[i] + offset >= to)
            break;
        pk_track_append(&cut, track.line.points[i], track.stations[i] + offset);
    }
    pk_track_append(&cut, pk_track_at(track, to), to);
    return cut;
}
