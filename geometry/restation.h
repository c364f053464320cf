#pragma once

#include "geometry/index/edge_index.h"
#include "geometry/track.h"

/* Gives stations to `line`, a new shape for `old`, by matching it to `source`, whose edges are in
 * `source_edges`. Operators thus deal in plain lines. A closed line may come back with another
 * start. The result has no points if the line has more vertices than the range has stations. */
pk_track pk_restation(pk_arena *arena, pk_line line, pk_track old, pk_track source,
                      const pk_edge_index *source_edges);

/* Makes the stations rise from the first to the last, which stay. As many as can keep their own,
 * and the others are spread between those by length. False if the range has too few stations. */
bool pk_spread_stations(pk_arena *arena, pk_track track);
