#include "geometry/restation.h"

#include "base/sort.h"

/* A line that only lost vertices keeps the stations of the others. */
static bool keep_stations(pk_track fresh, pk_track old) {
    size_t matched = 0;
    for (size_t i = 0; i < old.line.count && matched < fresh.line.count; i++)
        if (pk_same(old.line.points[i], fresh.line.points[matched]))
            fresh.stations[matched++] = old.stations[i];
    return matched == fresh.line.count && pk_track_last(fresh) == pk_track_last(old);
}

/* Returns the vertex whose match is surest: the closest that runs the same way as the source. */
static size_t match_to_source(pk_track fresh, pk_track source, const pk_edge_index *source_edges) {
    const pk_edge *edge = NULL;
    size_t surest = 0;
    double least = INFINITY;
    for (size_t i = 0; i + 1 < fresh.line.count; i++) {
        pk_point p = fresh.line.points[i];
        pk_nearest nearest = pk_edge_index_nearest(source_edges, p, edge);
        edge = nearest.edge;
        const double *ends = source.stations + edge->vertex;
        fresh.stations[i] = pk_station_round(ends[0] + (ends[1] - ends[0]) *
                                                           pk_edge_share(p, edge->from, edge->to));
        if (nearest.distance < least &&
            pk_dot(pk_sub(edge->to, edge->from), pk_sub(fresh.line.points[i + 1], p)) > 0) {
            least = nearest.distance;
            surest = i;
        }
    }
    return surest;
}

static pk_track started_at(pk_arena *arena, pk_track ring, size_t start, double period) {
    pk_track turned = pk_track_copy(arena, ring);
    size_t edges = ring.line.count - 1;
    for (size_t i = 0; i <= edges; i++) {
        size_t from = (start + i) % edges;
        turned.line.points[i] = ring.line.points[from];
        bool next_turn = i == edges || ring.stations[from] < ring.stations[start];
        turned.stations[i] = ring.stations[from] + (next_turn ? period : 0);
    }
    return turned;
}

/* Marks the longest rising subsequence of stations. The other vertices matched the wrong bank. */
static bool *trusted_matches(pk_arena *arena, pk_track track) {
    size_t count = track.line.count;
    size_t *tails = PK_NEW(arena, size_t, count);
    double *tail_stations = PK_NEW(arena, double, count);
    size_t *before = PK_NEW(arena, size_t, count);
    size_t length = 0;
    for (size_t i = 1; i + 1 < count; i++) {
        double station = track.stations[i];
        if (station <= pk_track_first(track) || station >= pk_track_last(track))
            continue;
        size_t low = pk_count_below(tail_stations, length, station);
        before[i] = low ? tails[low - 1] : 0;
        tails[low] = i;
        tail_stations[low] = station;
        length += low == length;
    }
    bool *trusted = PK_ZEROED(arena, bool, count);
    for (size_t i = length ? tails[length - 1] : 0; i; i = before[i])
        trusted[i] = true;
    trusted[count - 1] = true;
    return trusted;
}

bool pk_spread_stations(pk_arena *arena, pk_track track) {
    const bool *trusted = trusted_matches(arena, track);
    const double *along = pk_line_along(arena, track.line);
    double *stations = track.stations;
    size_t last = track.line.count - 1;
    for (size_t from = 0, to = 1; to <= last; to++) {
        if (!trusted[to])
            continue;
        double length = along[to] - along[from];
        double rate = length > 0 ? (stations[to] - stations[from]) / length : 0;
        for (size_t i = from + 1; i < to; i++)
            stations[i] = pk_station_round(stations[from] + rate * (along[i] - along[from]));
        from = to;
    }
    for (size_t i = 1; i < last; i++)
        stations[i] = pk_max(stations[i], stations[i - 1] + PK_STATION_QUANTUM);
    for (size_t i = last - 1; i; i--)
        stations[i] = pk_min(stations[i], stations[i + 1] - PK_STATION_QUANTUM);
    return stations[0] < stations[1];
}

pk_track pk_restation(pk_arena *arena, pk_line line, pk_track old, pk_track source,
                      const pk_edge_index *source_edges) {
    pk_track fresh = {line, PK_ZEROED(arena, double, line.count)};
    if (keep_stations(fresh, old))
        return fresh;
    size_t surest = match_to_source(fresh, source, source_edges);
    if (line.closed) {
        fresh = started_at(arena, fresh, surest, pk_track_last(old) - pk_track_first(old));
    } else {
        fresh.stations[0] = pk_track_first(old);
        fresh.stations[line.count - 1] = pk_track_last(old);
    }
    return pk_spread_stations(arena, fresh) ? fresh : (pk_track){0};
}
