/* The present geometry of all arcs, open to local edits.
 *
 * Each arc is cut at fixed stations into pieces of equal length. An edit rewrites only the pieces
 * that it touches, so it costs the same on a mainland as on an islet. Reading is safe from many
 * threads while nobody edits. */
#pragma once

#include "geometry/graph/graph.h"
#include "geometry/index/sparse_set.h"

/* A range of stations on an arc. On a closed arc it may run past the arc's length. */
typedef struct pk_stretch {
    uint32_t arc;
    double from, to;
} pk_stretch;

typedef struct pk_piece {
    pk_point *points; /* the vertices whose stations fall in this piece; perhaps none */
    double *stations;
    uint32_t count;
    uint32_t arc;
} pk_piece;

typedef struct pk_map {
    pk_arena *arena;
    const pk_graph *graph;
    double piece_length;
    pk_piece *pieces;
    size_t piece_count;
    size_t *first_piece;  /* of each arc, and one past the last */
    pk_sparse_set filled; /* the pieces that have a vertex: few, along a long edge */
} pk_map;

/* `piece_length` affects speed only, never the geometry; INFINITY makes each arc one piece. */
pk_map pk_map_create(pk_arena *arena, const pk_graph *graph, double piece_length);

/* The piece that holds a station, which on a closed arc may lie in any turn. */
size_t pk_map_piece_at(const pk_map *map, uint32_t arc, double station);
pk_stretch pk_map_piece_stretch(const pk_map *map, size_t piece);

/* The stretch as an open track, with points added at its ends where there is no vertex. */
pk_track pk_map_cut(pk_arena *arena, const pk_map *map, pk_stretch stretch);
/* The stretch extended each way to the nearest vertex. */
pk_stretch pk_map_to_vertices(const pk_map *map, pk_stretch stretch);
pk_track pk_map_track(pk_arena *arena, const pk_map *map, uint32_t arc);
pk_track *pk_map_tracks(pk_arena *arena, const pk_map *map);

/* Puts `track` in place of what the arc has from its first station to its last, or of the whole
 * arc if it is closed. The track is copied. */
void pk_map_replace(pk_map *map, uint32_t arc, pk_track track);
