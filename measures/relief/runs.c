#include "measures/relief/runs.h"

#include "geometry/index/point_table.h"

/* Line i has the ends 2i and 2i + 1. An end that joins none is its own partner. */
static uint32_t *pair_ends(pk_arena *arena, const pk_line *lines, const uint32_t *classes,
                           size_t count) {
    pk_point *ends = PK_NEW(arena, pk_point, 2 * count);
    for (size_t end = 0; end < 2 * count; end++)
        ends[end] = lines[end / 2].points[end % 2 * (lines[end / 2].count - 1)];
    const uint32_t *next = pk_link_coincident(arena, ends, 2 * count);
    uint32_t *partners = PK_NEW(arena, uint32_t, 2 * count);
    for (uint32_t end = 0; end < 2 * count; end++) {
        size_t alike = 0;
        partners[end] = end;
        for (uint32_t other = next[end]; other != end && alike < 2; other = next[other])
            if (!classes || classes[other / 2] == classes[end / 2])
                partners[end] = alike++ ? end : other;
    }
    return partners;
}

pk_joined_runs pk_join_lines(pk_arena *arena, const pk_line *lines, const uint32_t *classes,
                             size_t count) {
    const uint32_t *partners = pair_ends(arena, lines, classes, count);
    bool *is_taken = PK_ZEROED(arena, bool, count);
    pk_joined_runs runs = {0};
    /* What the first turn leaves has no free end. */
    for (int is_closed = 0; is_closed < 2; is_closed++)
        for (uint32_t first = 0; first < 2 * count; first++) {
            if (is_taken[first / 2] || (!is_closed && partners[first] != first))
                continue;
            pk_joined_run run = {.is_closed = is_closed};
            for (uint32_t end = first; !is_taken[end / 2]; end = partners[end ^ 1]) {
                is_taken[end / 2] = true;
                PK_PUSH(arena, run.pieces, (pk_run_piece){end / 2, end % 2});
            }
            PK_PUSH(arena, runs, run);
        }
    return runs;
}
