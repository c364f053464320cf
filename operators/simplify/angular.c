#include "operators/simplify/classic.h"
#include "operators/simplify/simplify.h"

bool *pk_angular_marks(pk_arena *arena, pk_line line, double degrees) {
    bool *keep = pk_ends_marked(arena, line);
    for (size_t i = 1, anchor = 0; i + 1 < line.count; i++) {
        keep[i] = fabs(pk_turn(line.points[anchor], line.points[i], line.points[i + 1])) >
                  degrees * PK_PI / 180;
        anchor = keep[i] ? i : anchor;
    }
    return keep;
}

static bool apply(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    return pk_thin_by(arena, site, lines, pk_angular_marks, pk_argument(arguments, 0, 10));
}

const pk_operator pk_angular_operator = {
    .name = "angular",
    .summary = "Drops the vertices at which the line hardly turns",
    .purposes = PK_THINS,
    .classic = true,
    .parameters = {{"degrees", PK_QUANTITY_NUMBER, 0, 180, "least turn at a kept vertex"}},
    .draw = apply,
};
