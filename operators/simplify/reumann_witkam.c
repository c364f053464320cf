#include "operators/simplify/classic.h"
#include "operators/simplify/simplify.h"

bool *pk_reumann_witkam_marks(pk_arena *arena, pk_line line, double tolerance) {
    bool *keep = pk_ends_marked(arena, line);
    for (size_t anchor = 0; anchor + 1 < line.count;) {
        pk_point start = line.points[anchor];
        size_t last = anchor + 1;
        while (last + 1 < line.count && pk_same(line.points[last], start))
            last++;
        pk_point heading = pk_unit(pk_sub(line.points[last], start));
        while (last + 1 < line.count &&
               fabs(pk_cross(heading, pk_sub(line.points[last + 1], start))) <= tolerance)
            last++;
        keep[last] = true;
        anchor = last;
    }
    return keep;
}

static bool apply(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    return pk_thin_by(arena, site, lines, pk_reumann_witkam_marks,
                      pk_argument(arguments, 0, pk_invisible_offset(site)));
}

const pk_operator pk_reumann_witkam_operator = {
    .name = "reumann_witkam",
    .summary = "Follows a straight corridor, and keeps the last vertex inside it",
    .purposes = PK_THINS,
    .classic = true,
    .parameters = {{"tolerance", PK_QUANTITY_LENGTH, 0, 10, "half the width of the corridor"}},
    .draw = apply,
};
