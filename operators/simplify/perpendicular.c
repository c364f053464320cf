#include "operators/simplify/classic.h"
#include "operators/simplify/simplify.h"

bool *pk_perpendicular_marks(pk_arena *arena, pk_line line, double tolerance) {
    bool *keep = pk_ends_marked(arena, line);
    for (size_t i = 1, anchor = 0; i + 1 < line.count; i++) {
        keep[i] = pk_edge_distance_squared(line.points[i], line.points[anchor],
                                           line.points[i + 1]) > tolerance * tolerance;
        anchor = keep[i] ? i : anchor;
    }
    return keep;
}

static bool apply(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    return pk_thin_by(arena, site, lines, pk_perpendicular_marks,
                      pk_argument(arguments, 0, pk_invisible_offset(site)));
}

const pk_operator pk_perpendicular_operator = {
    .name = "perpendicular",
    .summary = "Drops a vertex that lies near the chord from the last one kept to the next",
    .purposes = PK_THINS,
    .classic = true,
    .parameters = {{"tolerance", PK_QUANTITY_LENGTH, 0, 10, "least offset of a kept vertex"}},
    .draw = apply,
};
