#include "measures/legibility/granularity.h"

#include "geometry/thin.h"
#include "measures/shape/steps.h"

static const double CORNER_RADIANS = 20 * PK_PI / 180;
static const double NATURAL_LEG_EPSILONS = 1.5;
static const double LONE_LEG_EPSILONS = 4; /* where a straight border leaves a river */
static const double BUILT_LEG_EPSILONS = 0.3;

static const double KINK_RADIANS = 55 * PK_PI / 180;
static const double WIGGLE_RADIANS = 25 * PK_PI / 180;
static const double WIGGLE_RADIUS_EPSILONS = 0.25;
static const double RIPPLE_EPSILONS = 1;

/* Surplus takes half the thinning offset and three in a row, so a thinned line passes easily. */
static const double SURPLUS_OFFSET_EPSILONS = PK_INVISIBLE_EPSILONS / 2;
static const double SURPLUS_EDGE_EPSILONS = 0.7;
static const double STRAIGHT_EPSILONS = 1e-6;
enum { SURPLUS_RUN = 3 };

bool pk_is_corner(pk_point before, pk_point at, pk_point after, double epsilon, bool built) {
    double shorter = pk_min(pk_distance(before, at), pk_distance(at, after));
    double longer = pk_max(pk_distance(before, at), pk_distance(at, after));
    bool has_legs = shorter >= (built ? BUILT_LEG_EPSILONS : NATURAL_LEG_EPSILONS) * epsilon ||
                    longer >= LONE_LEG_EPSILONS * epsilon;
    return has_legs && fabs(pk_turn(before, at, after)) > CORNER_RADIANS;
}

static pk_grain grain_at(pk_point before, pk_point at, pk_point after, double epsilon,
                         double pixel_size) {
    if (pk_is_step(before, at, after, pixel_size))
        return PK_GRAIN_STEP;
    double first = pk_distance(before, at);
    double second = pk_distance(at, after);
    if (pk_dot(pk_sub(at, before), pk_sub(after, at)) < cos(WIGGLE_RADIANS) * first * second) {
        double turn = fabs(pk_turn(before, at, after));
        bool abrupt =
            turn > KINK_RADIANS || (first + second) / 2 < turn * WIGGLE_RADIUS_EPSILONS * epsilon;
        if (abrupt && !pk_is_corner(before, at, after, epsilon, false))
            return PK_GRAIN_KINK;
    }
    double offset = SURPLUS_OFFSET_EPSILONS * epsilon;
    bool surplus = pk_max(first, second) < SURPLUS_EDGE_EPSILONS * epsilon &&
                   pk_edge_distance_squared(at, before, after) < offset * offset;
    return surplus ? PK_GRAIN_SURPLUS : PK_GRAIN_FINE;
}

/* The end of the straight leg that leaves a vertex forwards or backwards. A vertex on it, as where
 * a ring starts, does not make it two. */
static pk_point end_of_leg(pk_line line, size_t vertex, bool forwards, double epsilon) {
    size_t count = line.count - line.closed, step = forwards ? 1 : count - 1;
    size_t end = (vertex + step) % count;
    for (size_t next = (end + step) % count;
         next != vertex && (line.closed || (end && end + 1 < count)) &&
         pk_edge_distance_squared(line.points[end], line.points[vertex], line.points[next]) <
             pow(STRAIGHT_EPSILONS * epsilon, 2);
         next = (end + step) % count)
        end = next;
    return line.points[end];
}

pk_grain *pk_measure_grain(pk_arena *arena, pk_line line, double epsilon, double pixel_size) {
    pk_grain *grains = PK_ZEROED(arena, pk_grain, line.count);
    if (line.count < 3)
        return grains;
    size_t last = line.count - 1;
    for (size_t i = line.closed ? 0 : 1; i < last; i++)
        grains[i] = grain_at(line.points[i ? i - 1 : last - 1], line.points[i], line.points[i + 1],
                             epsilon, pixel_size);
    for (size_t i = 0; i < last; i++)
        if (grains[i] == PK_GRAIN_KINK &&
            pk_is_corner(end_of_leg(line, i, false, epsilon), line.points[i],
                         end_of_leg(line, i, true, epsilon), epsilon, false))
            grains[i] = PK_GRAIN_FINE;
    /* A ring is read from a vertex that is not surplus, so that its start splits no run. */
    size_t start = 0;
    while (line.closed && start < last && grains[start] == PK_GRAIN_SURPLUS)
        start++;
    for (size_t i = start, run = 0; i <= start + last; i++) {
        if (grains[i % last] == PK_GRAIN_SURPLUS) {
            run++;
            continue;
        }
        for (size_t k = 1; run < SURPLUS_RUN && k <= run; k++)
            grains[(i - k) % last] = PK_GRAIN_FINE;
        run = 0;
    }
    return grains;
}

/* Whether the next kink of a thinned line is near, and turns the other way. */
static bool starts_ripple(pk_line line, const pk_grain *grains, size_t i, double epsilon) {
    const pk_point *p = line.points + i;
    return i > 0 && i + 2 < line.count && grains[i] == PK_GRAIN_KINK &&
           grains[i + 1] == PK_GRAIN_KINK && pk_distance(p[0], p[1]) < RIPPLE_EPSILONS * epsilon &&
           pk_turn(p[-1], p[0], p[1]) * pk_turn(p[0], p[1], p[2]) < 0;
}

void pk_keep_visible_kinks(pk_arena *arena, pk_line line, double epsilon, pk_grain *grains) {
    PK_SCRATCH_SCOPE(arena);
    const bool *kept = pk_thin_marks(arena, line, PK_INVISIBLE_EPSILONS * epsilon, NULL);
    pk_line seen = pk_line_marked(arena, line, kept);
    const pk_grain *coarse = pk_measure_grain(arena, seen, epsilon, 0);
    for (size_t i = 0, at = 0; i < line.count; at += kept[i++]) {
        bool is_seen = kept[i] && coarse[at] == PK_GRAIN_KINK;
        if (grains[i] == PK_GRAIN_KINK && !is_seen)
            grains[i] = PK_GRAIN_SURPLUS;
        else if (grains[i] == PK_GRAIN_SURPLUS && is_seen &&
                 starts_ripple(seen, coarse, at, epsilon))
            grains[i] = PK_GRAIN_KINK;
    }
}
