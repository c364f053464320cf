#include "operators/simplify/classic.h"
#include "operators/simplify/simplify.h"

bool *pk_radial_marks(pk_arena *arena, pk_line line, double tolerance) {
    bool *keep = pk_ends_marked(arena, line);
    for (size_t i = 1, anchor = 0; i + 1 < line.count; i++) {
        keep[i] = pk_distance(line.points[anchor], line.points[i]) > tolerance;
        anchor = keep[i] ? i : anchor;
    }
    return keep;
}

static bool apply(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    return pk_thin_by(arena, site, lines, pk_radial_marks,
                      pk_argument(arguments, 0, site->epsilon / 4));
}

const pk_operator pk_radial_operator = {
    .name = "radial",
    .summary = "Drops the vertices that lie near the last one kept",
    .purposes = PK_THINS,
    .classic = true,
    .parameters = {{"tolerance", PK_QUANTITY_LENGTH, 0, 10, "least distance between vertices"}},
    .draw = apply,
};
