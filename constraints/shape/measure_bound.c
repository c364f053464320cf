#include "constraints/shape/measure_bound.h"

/* A value that is at its limit passes, whatever the rounding. */
static const double ROUNDING_SHARE = 1e-9;

static double value_on(pk_arena *arena, const pk_view *view, const pk_site_segment *segment) {
    const pk_site *site = view->site;
    const pk_measure *measure = view->constraint->measure;
    pk_line line = pk_track_cut(arena, site->tracks[segment->run], segment->from, segment->to).line;
    line.closed = segment->source.closed;
    if (measure->own) {
        pk_stretch_view stretch = {line, segment->source, site->epsilon, view->limits->max_shift,
                                   site->ground_per_mm};
        return measure->own->measure(measure->own->context, &stretch);
    }
    pk_measure_settings settings = {.epsilon = site->epsilon,
                                    .least_gap = view->limits->min_gap + view->limits->tolerance,
                                    .buffer_width = view->limits->max_shift};
    return pk_measure_take(measure, arena, segment->source, line, &settings);
}

static double on_map(const pk_view *view, double value) {
    switch (pk_quantity_of(view->constraint->measure)) {
    case PK_QUANTITY_LENGTH:
        return value / view->site->ground_per_mm;
    case PK_QUANTITY_AREA:
        return value / view->site->ground_per_mm / view->site->ground_per_mm;
    case PK_QUANTITY_SHARE:
        return 100 * value;
    default:
        return value;
    }
}

/* How far a value lies beyond its goal, in goals; where the goal is zero, in the map's units. */
static double excess_over(const pk_view *view, double beyond, double goal) {
    return goal != 0 ? beyond / fabs(goal) : on_map(view, beyond);
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    const pk_site *site = view->site;
    const pk_bound *bound =
        pk_limits_bound(view->limits, view->constraint->measure, view->constraint->family);
    pk_finding found = {.satisfaction = 1};
    double worst = -INFINITY;
    double total_excess = 0;
    for (size_t p = 0; bound && p < site->segments.count; p++) {
        const pk_site_segment *segment = &site->segments.items[p];
        double value = value_on(arena, view, segment);
        if (!isfinite(value))
            continue;
        bool too_low = bound->least - value > value - bound->most;
        double goal = too_low ? bound->least : bound->most;
        double excess = excess_over(view, too_low ? goal - value : value - goal, goal);
        total_excess += pk_max(excess, 0);
        if (excess > worst) {
            worst = excess;
            found = (pk_finding){true,
                                 excess > ROUNDING_SHARE,
                                 on_map(view, value),
                                 on_map(view, goal),
                                 1,
                                 .place = pk_track_at(site->tracks[segment->run],
                                                      (segment->from + segment->to) / 2)};
        }
    }
    if (found.violated)
        found.satisfaction = 0.9 / (1 + total_excess / (double)site->segments.count);
    return found;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    const pk_own_constraint *own = view->constraint->measure->own;
    if (own) {
        for (const char *const *name = own->remedies; name && *name; name++)
            pk_propose_named(proposals, *name);
    } else if (view->constraint->measure->concern == PK_CONCERNS_LEGIBILITY) {
        double epsilon = view->site->epsilon;
        pk_propose(proposals, PK_THINS, (pk_hint[]){{"tolerance", epsilon / 8}, {NULL, 0}});
        pk_propose(proposals, PK_THINS, (pk_hint[]){{"tolerance", epsilon / 3}, {NULL, 0}});
        pk_propose(proposals, PK_SMOOTHS | PK_OPENS_NECKS, NULL);
    } else if (view->before) {
        pk_propose(proposals, PK_RESTORES, (pk_hint[]){{"pull", 0.5}, {"hold", 1}, {NULL, 0}});
    }
}

pk_constraint pk_bound_constraint(pk_arena *arena, const pk_measure *measure, pk_family family) {
    static const char *const units[] = {[PK_QUANTITY_NUMBER] = "",
                                        [PK_QUANTITY_COUNT] = "count",
                                        [PK_QUANTITY_LENGTH] = "mm",
                                        [PK_QUANTITY_AREA] = "mm2",
                                        [PK_QUANTITY_SHARE] = "%"};
    return (pk_constraint){
        .name = measure->name,
        .family = family,
        .unit = units[pk_quantity_of(measure)],
        .element = family == PK_FAMILY_LEGIBILITY ? "usability" : "relative positional accuracy",
        .fault = measure->own && measure->own->fault
                     ? measure->own->fault
                     : pk_arena_printf(arena, "%s is beyond the limit that the rules set",
                                       measure->name),
        .kinds = PK_FOR_LINES,
        .evaluate = evaluate,
        .propose = propose,
        .measure = measure};
}
