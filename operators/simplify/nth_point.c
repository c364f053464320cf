#include "operators/simplify/classic.h"
#include "operators/simplify/simplify.h"

bool *pk_nth_point_marks(pk_arena *arena, pk_line line, double n) {
    bool *keep = pk_ends_marked(arena, line);
    for (size_t i = 0; i < line.count; i += (size_t)pk_max(n, 1))
        keep[i] = true;
    return keep;
}

static bool apply(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    return pk_thin_by(arena, site, lines, pk_nth_point_marks, pk_argument(arguments, 0, 2));
}

const pk_operator pk_nth_point_operator = {
    .name = "nth_point",
    .summary = "Keeps every nth vertex, whatever the shape",
    .purposes = PK_THINS,
    .classic = true,
    .parameters = {{"n", PK_QUANTITY_COUNT, 1, 100000, "one vertex in this many is kept"}},
    .draw = apply,
};
