#include "measures/legibility/disc.h"

/* The points on which the disc rests are not inside it, whatever the rounding. */
static const double INSIDE_SHARE = 1 - 1e-8;

static pk_point centre_left_of(pk_point a, pk_point b, double radius) {
    pk_point chord = pk_sub(b, a);
    double rise = sqrt(pk_max(radius * radius / pk_dot(chord, chord) - 0.25, 0));
    return pk_add_scaled(pk_lerp(a, b, 0.5), pk_left_of(chord), rise);
}

pk_point pk_disc_in_mouth(const pk_samples *samples, pk_step mouth) {
    return centre_left_of(samples->points[mouth.to], samples->points[mouth.from],
                          pk_disc_radius(samples));
}

static bool touches(const pk_samples *samples, pk_step step) {
    pk_point a = samples->points[step.from];
    pk_point b = samples->points[step.to];
    if (pk_same(a, b))
        return true;
    double radius = pk_disc_radius(samples);
    double inside = INSIDE_SHARE * radius * radius;
    pk_point centre = centre_left_of(a, b, radius);
    uint32_t arc = pk_arc_of_sample(samples, step.from);
    double reach = 0;
    while (reach < radius) {
        reach = pk_next_reach(samples, reach, radius);
        PK_GRID_EACH (slot, &samples->grid, pk_box_around(centre, reach)) {
            pk_point p = samples->solid[slot];
            /* The disc sinks a little into the step, but what lies behind the step cannot stop it.
             */
            if (pk_distance_squared(p, centre) < inside &&
                pk_cross(pk_sub(b, a), pk_sub(p, a)) > 0 && pk_is_in_sight(samples, arc, slot))
                return false;
        }
    }
    return true;
}

static uint32_t deepest_inside(const pk_samples *samples, uint32_t arc, pk_point centre) {
    double radius = pk_disc_radius(samples);
    double least = INSIDE_SHARE * radius * radius;
    uint32_t deepest = PK_NO_POINT;
    double reach = 0;
    while (least > reach * reach) {
        reach = pk_next_reach(samples, reach, radius);
        PK_GRID_EACH (slot, &samples->grid, pk_box_around(centre, reach)) {
            double squared = pk_is_in_sight(samples, arc, slot)
                                 ? pk_distance_squared(samples->solid[slot], centre)
                                 : INFINITY;
            deepest = squared < least ? slot : deepest;
            least = pk_min(squared, least);
        }
    }
    return deepest == PK_NO_POINT ? deepest : samples->grid.items[deepest];
}

/* Rises with the clockwise angle from one direction to another: 1 for each right angle, and 4
 * rather than 0 when they agree. */
static double clockwise_quarters(pk_point from, pk_point to) {
    double along = pk_dot(from, to);
    double across = -pk_cross(from, to);
    double share = along / (fabs(along) + fabs(across));
    return across > 0 ? 1 - share : 3 + share;
}

typedef struct way_on {
    pk_step step;
    double quarters;
} way_on;

static void consider_ways(const pk_samples *samples, uint32_t at, pk_point heading, way_on *best) {
    pk_step ways[] = {{at, pk_next_sample(samples, at), false, false},
                      {at, pk_previous_sample(samples, at), true, false}};
    for (size_t i = 0; i < PK_COUNT(ways); i++) {
        if (ways[i].to == PK_NO_POINT)
            continue;
        double quarters =
            clockwise_quarters(heading, pk_sub(samples->points[ways[i].to], samples->points[at]));
        if (quarters < best->quarters)
            *best = (way_on){ways[i], quarters};
    }
}

/* The first edge that leaves a point clockwise of `heading`, among all lines that end there. */
static pk_step first_edge_clockwise(const pk_samples *samples, uint32_t at, pk_point heading) {
    way_on best = {{at, at, false, false}, INFINITY};
    if (pk_next_sample(samples, at) != PK_NO_POINT &&
        pk_previous_sample(samples, at) != PK_NO_POINT) {
        consider_ways(samples, at, heading, &best);
        return best.step;
    }
    PK_GRID_EACH (slot, &samples->grid, pk_box_around(samples->points[at], 0)) {
        if (pk_same(samples->solid[slot], samples->points[at]) &&
            pk_is_in_sight(samples, pk_arc_of_sample(samples, at), slot))
            consider_ways(samples, samples->grid.items[slot], heading, &best);
    }
    return best.step;
}

static pk_step next_step(const pk_samples *samples, pk_step step) {
    double radius = pk_disc_radius(samples);
    pk_point pivot = samples->points[step.to];
    pk_point back = pk_sub(samples->points[step.from], pivot);
    pk_point heading = step.mouth ? pk_sub(pk_disc_in_mouth(samples, step), pivot) : back;
    pk_step onward = first_edge_clockwise(samples, step.to, heading);
    pk_point ahead = samples->points[onward.to];
    if (pk_same(ahead, pivot))
        return onward;
    /* Swing the disc clockwise about the pivot, past one point after another, until it is free
     * or has run into the edge that leads on. */
    double wedge = clockwise_quarters(heading, pk_sub(ahead, pivot));
    double stop = clockwise_quarters(heading, pk_sub(centre_left_of(pivot, ahead, radius), pivot));
    if (stop > wedge)
        return onward;
    double swung = 0;
    for (uint32_t blocker = step.from;;) {
        pk_point centre = centre_left_of(samples->points[blocker], pivot, radius);
        double quarters = clockwise_quarters(heading, pk_sub(centre, pivot));
        if (!(quarters > swung && quarters < stop))
            return onward;
        swung = quarters;
        uint32_t inside = deepest_inside(samples, pk_arc_of_sample(samples, step.to), centre);
        if (inside == PK_NO_POINT)
            return (pk_step){step.to, blocker, false, true};
        blocker = inside;
    }
}

/* An entry of `ways` is one of the first three values, or packs the next step's end and flags. */
enum { UNKNOWN, TOUCHED, UNTOUCHED, FLAG_BITS = 2, FIRST_STEP = 1U << FLAG_BITS };

static uint32_t way_of(const pk_samples *samples, pk_step step) {
    return samples->ways && !step.mouth ? samples->ways[2 * (size_t)step.from + step.backward]
                                        : UNKNOWN;
}

void pk_disc_look_ahead(const pk_samples *samples, uint32_t point) {
    pk_step steps[] = {{point, pk_next_sample(samples, point), false, false},
                       {point, pk_previous_sample(samples, point), true, false}};
    for (size_t k = 0; k < PK_COUNT(steps); k++) {
        uint32_t *way = &samples->ways[2 * (size_t)point + k];
        if (steps[k].to == PK_NO_POINT)
            continue;
        *way = touches(samples, steps[k]) ? TOUCHED : UNTOUCHED;
        if (*way == TOUCHED)
            continue;
        pk_step next = next_step(samples, steps[k]);
        if (next.from == steps[k].to && next.to < (UINT32_MAX >> FLAG_BITS))
            *way = (next.to + 1) << FLAG_BITS | (uint32_t)next.backward << 1U | next.mouth;
    }
}

bool pk_disc_touches(const pk_samples *samples, pk_step step) {
    uint32_t way = way_of(samples, step);
    return way == UNKNOWN ? touches(samples, step) : way == TOUCHED;
}

pk_step pk_disc_next_step(const pk_samples *samples, pk_step step) {
    uint32_t way = way_of(samples, step);
    if (way < FIRST_STEP)
        return next_step(samples, step);
    return (pk_step){step.to, (way >> FLAG_BITS) - 1, way & 2U, way & 1U};
}
