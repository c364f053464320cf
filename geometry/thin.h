/* Choosing the vertices of a line that matter at a tolerance. */
#pragma once

#include "geometry/track.h"

/* An extra test of whether a chord may replace the vertices between its ends, the farthest of which
 * lies `offset` from it. */
typedef struct pk_chord_test {
    bool (*allows)(const void *context, size_t from, size_t to, double offset);
    const void *context;
} pk_chord_test;

/* Douglas and Peucker (1973): which vertices to keep. The ends are kept, and a closed line keeps
 * at least a triangle. `test` may be NULL. */
bool *pk_thin_marks(pk_arena *arena, pk_line line, double tolerance, const pk_chord_test *test);
/* Clears further marks where the chord between the neighbours serves as well. Splitting from the
 * top leaves many such vertices. */
void pk_thin_further(pk_line line, bool *keep, double tolerance, const pk_chord_test *test);

/* Takes the longest chord that serves, again and again. On a smooth curve this needs fewer vertices
 * than splitting does, and spaces them more evenly. */
bool *pk_thin_greedily(pk_arena *arena, pk_line line, double tolerance, const pk_chord_test *test);

pk_line pk_line_marked(pk_arena *arena, pk_line line, const bool *keep);
pk_track pk_track_thin(pk_arena *arena, pk_track track, double tolerance);
