#include "geometry/graph/map.h"

/* A closed arc is stored without its repeated point, and with stations in [0, length). */

typedef struct cursor {
    const pk_map *map;
    uint32_t arc;
    size_t piece;
    size_t vertex;
    double offset; /* whole turns of a closed arc */
} cursor;

static bool is_closed(const pk_map *map, uint32_t arc) {
    return map->graph->arcs[arc].source.line.closed;
}

static double length_of(const pk_map *map, uint32_t arc) {
    return pk_arc_length(&map->graph->arcs[arc]);
}

static double whole_turns(const pk_map *map, uint32_t arc, double station) {
    return is_closed(map, arc) ? length_of(map, arc) * floor(station / length_of(map, arc)) : 0;
}

size_t pk_map_piece_at(const pk_map *map, uint32_t arc, double station) {
    double last = (double)(map->first_piece[arc + 1] - map->first_piece[arc] - 1);
    station -= whole_turns(map, arc, station);
    return map->first_piece[arc] + (size_t)pk_clamp(station / map->piece_length, 0, last);
}

pk_stretch pk_map_piece_stretch(const pk_map *map, size_t piece) {
    uint32_t arc = map->pieces[piece].arc;
    double index = (double)(piece - map->first_piece[arc]);
    bool last = piece + 1 == map->first_piece[arc + 1];
    return (pk_stretch){arc, index > 0 ? pk_station_round(index * map->piece_length) : 0,
                        last ? length_of(map, arc)
                             : pk_station_round((index + 1) * map->piece_length)};
}

pk_map pk_map_create(pk_arena *arena, const pk_graph *graph, double piece_length) {
    pk_map map = {.arena = arena, .graph = graph, .piece_length = piece_length};
    map.first_piece = PK_ZEROED(arena, size_t, graph->arc_count + 1);
    for (uint32_t arc = 0; arc < graph->arc_count; arc++) {
        map.piece_count += (size_t)pk_max(round(length_of(&map, arc) / piece_length), 1);
        map.first_piece[arc + 1] = map.piece_count;
    }
    map.pieces = PK_ZEROED(arena, pk_piece, map.piece_count);
    map.filled = pk_sparse_set_create(arena, map.piece_count);
    for (uint32_t arc = 0; arc < graph->arc_count; arc++) {
        pk_track source = graph->arcs[arc].source;
        for (size_t i = map.first_piece[arc]; i < map.first_piece[arc + 1]; i++)
            map.pieces[i].arc = arc;
        for (size_t i = 0; i + source.line.closed < source.line.count; i++) {
            pk_piece *piece = &map.pieces[pk_map_piece_at(&map, arc, source.stations[i])];
            if (piece->count++ == 0) {
                pk_sparse_set_put(&map.filled, (size_t)(piece - map.pieces), true);
                piece->points = source.line.points + i;
                piece->stations = source.stations + i;
            }
        }
    }
    return map;
}

static double station_at(const cursor *at) {
    return at->map->pieces[at->piece].stations[at->vertex] + at->offset;
}

static pk_point point_at(const cursor *at) {
    return at->map->pieces[at->piece].points[at->vertex];
}

/* To the nearest piece with a vertex, round the ends of the arc if need be. */
static void change_piece(cursor *at, bool onward) {
    const pk_map *map = at->map;
    size_t first = map->first_piece[at->arc], end = map->first_piece[at->arc + 1];
    at->piece = pk_sparse_set_next(&map->filled, at->piece, onward);
    if (at->piece >= first && at->piece < end)
        return;
    at->offset += onward ? length_of(map, at->arc) : -length_of(map, at->arc);
    at->piece = onward ? first : end - 1;
    if (!map->pieces[at->piece].count)
        at->piece = pk_sparse_set_next(&map->filled, at->piece, onward);
}

/* Not to be called at the last vertex of an open arc. */
static void advance(cursor *at) {
    if (++at->vertex < at->map->pieces[at->piece].count)
        return;
    at->vertex = 0;
    change_piece(at, true);
}

/* The last vertex at or before a station. */
static cursor seek(const pk_map *map, uint32_t arc, double station) {
    cursor at = {map, arc, pk_map_piece_at(map, arc, station), 0, whole_turns(map, arc, station)};
    for (;; change_piece(&at, false))
        for (at.vertex = map->pieces[at.piece].count; at.vertex--;)
            if (station_at(&at) <= station)
                return at;
}

pk_stretch pk_map_to_vertices(const pk_map *map, pk_stretch stretch) {
    cursor first = seek(map, stretch.arc, stretch.from);
    cursor last = seek(map, stretch.arc, stretch.to);
    if (station_at(&last) < stretch.to)
        advance(&last);
    return (pk_stretch){stretch.arc, station_at(&first), station_at(&last)};
}

static pk_track collect(pk_arena *arena, cursor first, double to) {
    size_t count = 1;
    for (cursor at = first; station_at(&at) < to; advance(&at))
        count++;
    pk_track track = pk_track_with_room(arena, count, false);
    for (size_t i = 0; i < count; i++) {
        if (i)
            advance(&first);
        pk_track_append(&track, point_at(&first), station_at(&first));
    }
    return track;
}

pk_track pk_map_cut(pk_arena *arena, const pk_map *map, pk_stretch stretch) {
    pk_track track = collect(arena, seek(map, stretch.arc, stretch.from), stretch.to);
    size_t last = track.line.count - 1;
    pk_point end = pk_track_at(track, stretch.to);
    track.line.points[0] = pk_track_at(track, stretch.from);
    track.stations[0] = stretch.from;
    track.line.points[last] = end;
    track.stations[last] = stretch.to;
    return track;
}

pk_track pk_map_track(pk_arena *arena, const pk_map *map, uint32_t arc) {
    cursor first = seek(map, arc, 0);
    if (station_at(&first) < 0)
        advance(&first);
    pk_track track = collect(arena, first, station_at(&first) + length_of(map, arc));
    track.line.closed = is_closed(map, arc);
    return track;
}

pk_track *pk_map_tracks(pk_arena *arena, const pk_map *map) {
    pk_track *tracks = PK_NEW(arena, pk_track, map->graph->arc_count);
    for (uint32_t arc = 0; arc < map->graph->arc_count; arc++)
        tracks[arc] = pk_map_track(arena, map, arc);
    return tracks;
}

/* Replaces the piece's vertices from station `from` to `to` by `count` of the track's. */
static void splice(pk_map *map, pk_piece *piece, double from, double to, pk_track track,
                   size_t first, size_t count, double offset) {
    size_t before = 0;
    while (before < piece->count && piece->stations[before] < from)
        before++;
    size_t after = before;
    while (after < piece->count && piece->stations[after] <= to)
        after++;
    size_t total = before + count + piece->count - after;
    pk_piece fresh = {PK_NEW(map->arena, pk_point, total), PK_NEW(map->arena, double, total),
                      (uint32_t)total, piece->arc};
    for (size_t i = 0; i < total; i++) {
        bool inserted = i >= before && i < before + count;
        size_t kept = i < before ? i : i + after - before - count;
        fresh.points[i] = inserted ? track.line.points[first + i - before] : piece->points[kept];
        fresh.stations[i] =
            inserted ? track.stations[first + i - before] - offset : piece->stations[kept];
    }
    *piece = fresh;
    pk_sparse_set_put(&map->filled, (size_t)(piece - map->pieces), total > 0);
}

void pk_map_replace(pk_map *map, uint32_t arc, pk_track track) {
    double from = pk_track_first(track);
    double to = pk_track_last(track);
    size_t next = 0;
    /* A range that passes a closed arc's start is two splices, one in each turn. */
    for (double offset = whole_turns(map, arc, from); next < track.line.count;) {
        bool wraps = whole_turns(map, arc, to) > offset;
        size_t last_piece = wraps ? map->first_piece[arc + 1] - 1 : pk_map_piece_at(map, arc, to);
        for (size_t i = pk_map_piece_at(map, arc, pk_max(from, offset)); i <= last_piece; i++) {
            size_t first = next;
            while (next < track.line.count &&
                   whole_turns(map, arc, track.stations[next]) == offset &&
                   pk_map_piece_at(map, arc, track.stations[next]) == i)
                next++;
            splice(map, &map->pieces[i], from - offset, to - offset, track, first, next - first,
                   offset);
        }
        offset += length_of(map, arc);
    }
}
