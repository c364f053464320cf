#include "geometry/thin.h"

#include <string.h>

typedef struct farthest {
    size_t vertex;
    double offset;
} farthest;

static farthest farthest_from_chord(pk_line line, size_t from, size_t to) {
    /* On an exactly straight run the middle is chosen, which keeps the recursion shallow. */
    farthest found = {(from + to) / 2, 0};
    pk_point start = line.points[from];
    pk_point chord = pk_sub(line.points[to], start);
    double end = pk_dot(chord, chord);
    /* Offsets are scaled by the chord's length, which spares a division for each vertex. */
    pk_point direction = end > 0 ? chord : (pk_point){1, 0};
    for (size_t i = from + 1; i < to; i++) {
        pk_point offset = pk_sub(line.points[i], start);
        double along = pk_dot(direction, offset);
        double aside = pk_cross(direction, offset);
        double beyond = along - pk_clamp(along, 0, end);
        double squared = aside * aside + beyond * beyond;
        if (squared > found.offset)
            found = (farthest){i, squared};
    }
    found.offset = sqrt(found.offset / pk_dot(direction, direction));
    return found;
}

static bool chord_serves(farthest worst, size_t from, size_t to, double tolerance,
                         const pk_chord_test *test) {
    return worst.offset <= tolerance &&
           (!test || test->allows(test->context, from, to, worst.offset));
}

static bool is_loop(pk_line line) {
    return line.count > 3 && pk_same(line.points[0], line.points[line.count - 1]);
}

bool *pk_thin_marks(pk_arena *arena, pk_line line, double tolerance, const pk_chord_test *test) {
    bool *keep = PK_ZEROED(arena, bool, line.count);
    if (!line.count)
        return keep;
    size_t last = line.count - 1;
    keep[0] = keep[last] = true;
    PK_SCRATCH_SCOPE(arena);
    size_t *ends = PK_NEW(arena, size_t, line.count);
    size_t depth = 0;
    ends[depth++] = last;
    size_t forced_splits = is_loop(line) ? 2 : 0;
    for (size_t from = 0; depth;) {
        size_t to = ends[depth - 1];
        farthest worst = farthest_from_chord(line, from, to);
        if (to - from < 2 || (!forced_splits && chord_serves(worst, from, to, tolerance, test))) {
            from = ends[--depth];
            continue;
        }
        forced_splits -= forced_splits > 0;
        keep[worst.vertex] = true;
        ends[depth++] = worst.vertex;
    }
    return keep;
}

void pk_thin_further(pk_line line, bool *keep, double tolerance, const pk_chord_test *test) {
    size_t kept = 0;
    for (size_t i = 0; i < line.count; i++)
        kept += keep[i];
    size_t least = is_loop(line) ? 4 : 2;
    for (size_t from = 0, middle = 0, to = 1; to < line.count && kept > least; to++) {
        if (!keep[to])
            continue;
        if (middle > from &&
            chord_serves(farthest_from_chord(line, from, to), from, to, tolerance, test)) {
            keep[middle] = false;
            kept--;
        } else {
            from = middle;
        }
        middle = to;
    }
}

bool *pk_thin_greedily(pk_arena *arena, pk_line line, double tolerance, const pk_chord_test *test) {
    bool *keep = PK_ZEROED(arena, bool, line.count);
    size_t longest = is_loop(line) ? (line.count - 1) / 3 : line.count;
    for (size_t from = 0; from < line.count;) {
        keep[from] = true;
        size_t good = from + 1;
        size_t bad = from + longest < line.count ? from + longest + 1 : line.count;
        /* The stride doubles until a chord fails, and then the interval is halved. */
        for (size_t stride = 1; good + 1 < bad; stride *= 2) {
            size_t to = good + (stride < (bad - good) / 2 ? stride : (bad - good) / 2);
            *(chord_serves(farthest_from_chord(line, from, to), from, to, tolerance, test) ? &good
                                                                                           : &bad) =
                to;
        }
        from = good;
    }
    return keep;
}

pk_line pk_line_marked(pk_arena *arena, pk_line line, const bool *keep) {
    size_t count = 0;
    for (size_t i = 0; i < line.count; i++)
        count += keep[i];
    pk_line thin = {PK_NEW(arena, pk_point, count), 0, line.closed};
    for (size_t i = 0; i < line.count; i++)
        if (keep[i])
            thin.points[thin.count++] = line.points[i];
    return thin;
}

/* Douglas and Peucker's splits can be so uneven that they cost n², so a very long line is first cut
 * into lengths, each at the vertex that stands out most among the next few. */
static const bool *marks_by_lengths(pk_arena *arena, pk_line line, double tolerance) {
    enum { MOST_AT_ONCE = 1 << 15, LENGTH = 1 << 13 };
    if (line.count <= MOST_AT_ONCE)
        return pk_thin_marks(arena, line, tolerance, NULL);
    bool *keep = PK_NEW(arena, bool, line.count);
    for (size_t from = 0, to = 0; to + 1 < line.count; from = to) {
        to = from + 2 * (size_t)LENGTH < line.count
                 ? farthest_from_chord(line, from + LENGTH, from + 2 * (size_t)LENGTH).vertex
                 : line.count - 1;
        pk_line length = {line.points + from, to - from + 1, false};
        memcpy(keep + from, pk_thin_marks(arena, length, tolerance, NULL), length.count);
    }
    return keep;
}

pk_track pk_track_thin(pk_arena *arena, pk_track track, double tolerance) {
    const bool *keep = marks_by_lengths(arena, track.line, tolerance);
    pk_track thin = {pk_line_marked(arena, track.line, keep), NULL};
    thin.stations = PK_NEW(arena, double, thin.line.count);
    for (size_t i = 0, k = 0; i < track.line.count; i++)
        if (keep[i])
            thin.stations[k++] = track.stations[i];
    return thin;
}
