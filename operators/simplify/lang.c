#include "operators/simplify/classic.h"
#include "operators/simplify/simplify.h"

enum { TOLERANCE, WINDOW };

static bool chord_fits(pk_line line, size_t from, size_t to, double tolerance) {
    for (size_t i = from + 1; i < to; i++)
        if (pk_edge_distance_squared(line.points[i], line.points[from], line.points[to]) >
            tolerance * tolerance)
            return false;
    return true;
}

bool *pk_lang_marks(pk_arena *arena, pk_line line, double tolerance, size_t window) {
    bool *keep = pk_ends_marked(arena, line);
    for (size_t anchor = 0; window && anchor + 1 < line.count;) {
        size_t end = anchor + window < line.count ? anchor + window : line.count - 1;
        while (!chord_fits(line, anchor, end, tolerance))
            end--;
        keep[end] = true;
        anchor = end;
    }
    return keep;
}

static bool apply(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    double tolerance = pk_argument(arguments, TOLERANCE, pk_invisible_offset(site));
    size_t window = (size_t)pk_argument(arguments, WINDOW, 4);
    bool **keeps = PK_NEW(arena, bool *, site->strand_count);
    for (size_t s = 0; s < site->strand_count; s++)
        keeps[s] = pk_lang_marks(arena, lines[s], tolerance, window);
    return pk_thin_to_marks(arena, site, lines, keeps);
}

const pk_operator pk_lang_operator = {
    .name = "lang",
    .summary = "Takes the longest chord within a window that stays within a tolerance",
    .purposes = PK_THINS,
    .classic = true,
    .parameters = {{"tolerance", PK_QUANTITY_LENGTH, 0, 10,
                    "how far a dropped vertex may lie from its chord"},
                   {"window", PK_QUANTITY_COUNT, 1, 1000, "most edges that one chord replaces"}},
    .draw = apply,
};
