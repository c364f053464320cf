#include "constraints/shape/measure_bound.h"

/* A value that is at its limit passes, whatever the rounding. */
static const double ROUNDING_SHARE = 1e-9;

static double value_on(pk_arena *arena, const pk_scene *scene, const pk_panel *panel) {
    const pk_site *site = scene->site;
    const pk_gauge *gauge = scene->constraint->gauge;
    pk_line line = pk_track_cut(arena, site->tracks[panel->run], panel->from, panel->to).line;
    line.closed = panel->source.closed;
    if (gauge->own) {
        pk_stretch_view view = {line, panel->source, site->epsilon, scene->limits->max_shift,
                                site->ground_per_mm};
        return gauge->own->measure(gauge->own->context, &view);
    }
    pk_measure_settings settings = {.epsilon = site->epsilon,
                                    .least_gap = scene->limits->min_gap + scene->limits->tolerance,
                                    .buffer_width = scene->limits->max_shift};
    return pk_measure_take(gauge->measure, arena, panel->source, line, &settings);
}

static double on_map(const pk_scene *scene, double value) {
    switch (scene->constraint->gauge->quantity) {
    case PK_QUANTITY_LENGTH:
        return value / scene->site->ground_per_mm;
    case PK_QUANTITY_AREA:
        return value / scene->site->ground_per_mm / scene->site->ground_per_mm;
    case PK_QUANTITY_SHARE:
        return 100 * value;
    default:
        return value;
    }
}

/* How far a value lies beyond its goal, in goals; where the goal is zero, in the map's units. */
static double excess_over(const pk_scene *scene, double beyond, double goal) {
    return goal != 0 ? beyond / fabs(goal) : on_map(scene, beyond);
}

static pk_finding evaluate(pk_arena *arena, const pk_scene *scene) {
    const pk_site *site = scene->site;
    const pk_cap *cap =
        pk_limits_cap(scene->limits, scene->constraint->gauge, scene->constraint->family);
    pk_finding found = {.satisfaction = 1};
    double worst = -INFINITY;
    double total_excess = 0;
    for (size_t p = 0; cap && p < site->panels.count; p++) {
        const pk_panel *panel = &site->panels.items[p];
        double value = value_on(arena, scene, panel);
        if (!isfinite(value))
            continue;
        bool too_low = cap->least - value > value - cap->most;
        double goal = too_low ? cap->least : cap->most;
        double excess = excess_over(scene, too_low ? goal - value : value - goal, goal);
        total_excess += pk_max(excess, 0);
        if (excess > worst) {
            worst = excess;
            found = (pk_finding){
                true,
                excess > ROUNDING_SHARE,
                on_map(scene, value),
                on_map(scene, goal),
                1,
                .place = pk_track_at(site->tracks[panel->run], (panel->from + panel->to) / 2)};
        }
    }
    if (found.violated)
        found.satisfaction = 0.9 / (1 + total_excess / (double)site->panels.count);
    return found;
}

static void propose(const pk_scene *scene, pk_proposals *proposals) {
    const pk_own_constraint *own = scene->constraint->gauge->own;
    if (own) {
        for (const char *const *name = own->remedies; name && *name; name++)
            pk_propose_named(proposals, *name);
    } else if (scene->constraint->gauge->measure->concern == PK_CONCERNS_LEGIBILITY) {
        double epsilon = scene->site->epsilon;
        pk_propose(proposals, PK_THINS, (pk_hint[]){{"tolerance", epsilon / 8}, {NULL, 0}});
        pk_propose(proposals, PK_THINS, (pk_hint[]){{"tolerance", epsilon / 3}, {NULL, 0}});
        pk_propose(proposals, PK_SMOOTHS | PK_OPENS_NECKS, NULL);
    } else if (scene->before) {
        pk_propose(proposals, PK_RESTORES, (pk_hint[]){{"pull", 0.5}, {"hold", 1}, {NULL, 0}});
    }
}

pk_constraint pk_limit_constraint(pk_arena *arena, const pk_gauge *gauge, pk_family family) {
    static const char *const units[] = {[PK_QUANTITY_NUMBER] = "",
                                        [PK_QUANTITY_COUNT] = "count",
                                        [PK_QUANTITY_LENGTH] = "mm",
                                        [PK_QUANTITY_AREA] = "mm2",
                                        [PK_QUANTITY_SHARE] = "%"};
    return (pk_constraint){
        .name = gauge->name,
        .family = family,
        .unit = units[gauge->quantity],
        .element = family == PK_FAMILY_LEGIBILITY ? "usability" : "relative positional accuracy",
        .fault =
            gauge->own && gauge->own->fault
                ? gauge->own->fault
                : pk_arena_printf(arena, "%s is beyond the limit that the rules set", gauge->name),
        .evaluate = evaluate,
        .propose = propose,
        .gauge = gauge};
}
