#include "geometry/thin.h"
#include "operators/simplify/simplify.h"

static bool *marks(pk_arena *arena, pk_line line, double tolerance) {
    return pk_thin_marks(arena, line, tolerance, NULL);
}

static bool apply(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    return pk_thin_by(arena, site, lines, marks,
                      pk_argument(arguments, 0, pk_invisible_offset(site)));
}

const pk_operator pk_douglas_peucker_operator = {
    .name = "douglas_peucker",
    .summary = "Keeps the vertex farthest from each chord, until all are within a tolerance",
    .action = "thin the vertices",
    .purposes = PK_THINS,
    .classic = true,
    .parameters = {{"tolerance", PK_QUANTITY_LENGTH, 0, 10,
                    "how far a dropped vertex may lie from its chord"}},
    .draw = apply,
};
