/* One push away from the nearest bar settles most cases, and exactly. Between several, the free
 * ground is not convex, so it is sampled in rings and the best sample is refined. */
#include "operators/displace/clear_spot.h"

#include "geometry/predicates.h"

enum { RINGS = 24, SAMPLES_PER_RING = 6, DIRECTIONS = 16, REFINEMENTS = 24 };

/* A share of the distance that is rounding. */
static const double ROUNDING = 1e-8;
/* Where no place is clear, a step must gain this share of its length in clearance. */
static const double LEAST_GAIN = 0.15;

static double shortfall_of(const pk_bar *bar, pk_point place) {
    double squared = pk_edge_distance_squared(place, bar->from, bar->to);
    double enough = bar->distance * (1 - ROUNDING);
    return squared >= enough * enough ? 0 : bar->distance - sqrt(squared);
}

/* The search ends at a shortfall over `most`, since such a place is of no use. */
static pk_spot spot_unless_over(const pk_bars *bars, pk_point place, double most) {
    pk_spot spot = {place, 0, NULL};
    for (size_t i = 0; i < bars->count && spot.shortfall <= most; i++) {
        double shortfall = shortfall_of(&bars->items[i], place);
        if (shortfall > spot.shortfall)
            spot = (pk_spot){place, shortfall, &bars->items[i]};
    }
    return spot;
}

pk_spot pk_spot_at(const pk_bars *bars, pk_point place) {
    return spot_unless_over(bars, place, INFINITY);
}

static bool is_barred(const pk_bars *bars, pk_point from, pk_point to) {
    pk_box way = pk_box_of_edge(from, to);
    for (size_t i = 0; i < bars->count; i++) {
        const pk_bar *bar = &bars->items[i];
        if (!bar->passable && pk_boxes_meet(way, pk_box_of_edge(bar->from, bar->to)) &&
            pk_edges_meet(from, to, bar->from, bar->to))
            return true;
    }
    return false;
}

/* A second move must not take the symbol round a line's end, to behind it as seen from home. */
static bool is_open(const pk_displacement *task, pk_point place) {
    for (size_t i = 0; i < task->bars.count; i++)
        if (task->bars.items[i].firm && shortfall_of(&task->bars.items[i], place) > 0)
            return false;
    if (is_barred(&task->bars, task->start, place) ||
        (is_barred(&task->bars, task->home, place) &&
         !is_barred(&task->bars, task->home, task->start)))
        return false;
    return !task->allows || task->allows(task->context, place);
}

/* Any clear place is cheaper than any that is not. */
static double cost_of(const pk_displacement *task, pk_spot spot) {
    double way = LEAST_GAIN * pk_distance(task->wish, spot.place);
    return spot.shortfall > 0 ? 2 * task->range + spot.shortfall + way : way;
}

static bool try_place(const pk_displacement *task, pk_point place, pk_spot *best) {
    if (pk_distance(task->home, place) > task->max_shift ||
        pk_distance(task->wish, place) > task->range)
        return false;
    double nearer = pk_distance(task->wish, best->place) - pk_distance(task->wish, place),
           most = best->shortfall + LEAST_GAIN * nearer + ROUNDING * task->range;
    pk_spot spot = spot_unless_over(&task->bars, place, best->shortfall > 0 ? pk_max(most, 0) : 0);
    if (!(cost_of(task, spot) < cost_of(task, *best)) || !is_open(task, place))
        return false;
    *best = spot;
    return true;
}

static bool try_ring(const pk_displacement *task, pk_point centre, double radius, int count,
                     pk_spot *best) {
    bool improved = false;
    for (int i = 0; i < count; i++) {
        double angle = 2 * PK_PI * i / count;
        improved |= try_place(
            task, pk_add_scaled(centre, (pk_point){cos(angle), sin(angle)}, radius), best);
    }
    return improved;
}

static pk_point pushed_from(const pk_bar *bar, pk_point place) {
    pk_point foot = pk_lerp(bar->from, bar->to, pk_edge_share(place, bar->from, bar->to));
    return pk_add_scaled(foot, pk_unit(pk_sub(place, foot)), bar->distance);
}

pk_spot pk_displace(const pk_displacement *task) {
    pk_spot best = {task->start, INFINITY, NULL};
    const pk_bar *nearest = pk_spot_at(&task->bars, task->wish).bar;
    try_place(task, nearest ? pushed_from(nearest, task->wish) : task->wish, &best);
    if (best.shortfall == 0)
        return best;
    try_place(task, task->start, &best);
    double step = task->range / RINGS;
    for (int ring = 1; ring <= RINGS; ring++)
        if (best.shortfall > 0 || ring * step < pk_distance(task->wish, best.place))
            try_ring(task, task->wish, ring * step, ring * SAMPLES_PER_RING, &best);
    for (int i = 0; i < REFINEMENTS && isfinite(best.shortfall); i++)
        if (!try_ring(task, best.place, step, DIRECTIONS, &best))
            step /= 2;
    return best;
}
