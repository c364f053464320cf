/* The classic line simplifiers, as Nakos (2011) sets them out. Each marks the vertices to keep,
 * both ends among them, and knows nothing of other lines. Distances are to an edge, not to its
 * line. Douglas and Peucker's is pk_thin_marks. */
#pragma once

#include "geometry/line.h"

bool *pk_nth_point_marks(pk_arena *arena, pk_line line, double n);
bool *pk_radial_marks(pk_arena *arena, pk_line line, double tolerance);
bool *pk_perpendicular_marks(pk_arena *arena, pk_line line, double tolerance);
bool *pk_angular_marks(pk_arena *arena, pk_line line, double degrees);
/* `window` is the most edges that one chord may replace. */
bool *pk_lang_marks(pk_arena *arena, pk_line line, double tolerance, size_t window);
/* `tolerance` is half the corridor's width. */
bool *pk_reumann_witkam_marks(pk_arena *arena, pk_line line, double tolerance);

/* The area at which each vertex goes, never less than that of one gone before; INFINITY for the
 * ends. */
double *pk_effective_areas(pk_arena *arena, pk_line line);
bool *pk_visvalingam_whyatt_marks(pk_arena *arena, pk_line line, double area);

/* The area of a bend closed by its base, times 0.75, over its compactness. */
double pk_bend_adjusted_size(pk_line bend);
/* Wang and Müller (1998), without their exaggeration and combination of bends. Every bend smaller
 * than a half disc of diameter `tolerance` gives way to its base, the smaller before its
 * neighbours. A ring keeps at least a triangle. */
bool *pk_bendsimplify_marks(pk_arena *arena, pk_line line, double tolerance);

static inline bool *pk_ends_marked(pk_arena *arena, pk_line line) {
    bool *keep = PK_ZEROED(arena, bool, line.count);
    if (line.count)
        keep[0] = keep[line.count - 1] = true;
    return keep;
}
