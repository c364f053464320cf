#include "constraints/shape/measure_bound.h"

#include "operators/true_source.h"

/* A value that is at its limit passes, whatever the rounding. */
static const double ROUNDING_SHARE = 1e-9;
/* A whole feature has no segments yet, so what it draws is judged in stretches of this length. */
static const double STRETCH_EPSILONS = 4;
/* A segment may end anywhere on a merge's bridge, so a hard limit is tried at such steps. */
static const double BRIDGE_STEP_EPSILONS = 1.0 / 128;

/* The stretches that have been judged so far. */
typedef struct verdict {
    const pk_view *view;
    const pk_measure *measure;
    double ground_per_mm;
    pk_finding worst;
    double worst_excess, total_excess;
    size_t count;
} verdict;

static double value_on(pk_arena *arena, const verdict *v, const pk_limits *limits, pk_line line,
                       pk_line source) {
    pk_stretch_view stretch = {line, source, pk_epsilon(limits), limits->max_shift,
                               v->ground_per_mm};
    pk_measure_settings settings = pk_measure_settings_of(limits);
    return v->measure->own ? v->measure->own->measure(v->measure->own->context, &stretch)
                           : pk_measure_take(v->measure, arena, source, line, &settings);
}

static double on_map(const verdict *v, double value) {
    pk_quantity quantity = pk_quantity_of(v->measure);
    return quantity == PK_QUANTITY_LENGTH  ? value / v->ground_per_mm
           : quantity == PK_QUANTITY_AREA  ? value / v->ground_per_mm / v->ground_per_mm
           : quantity == PK_QUANTITY_SHARE ? 100 * value
                                           : value;
}

/* True if the value is beyond its bound. An excess counts in goals or, where the goal is zero, in
 * the map's units. */
static bool judge(verdict *v, const pk_bound *bound, double value, pk_point place) {
    v->count++;
    if (!isfinite(value))
        return false;
    bool too_low = bound->least - value > value - bound->most;
    double goal = too_low ? bound->least : bound->most,
           beyond = too_low ? goal - value : value - goal;
    double excess = goal != 0 ? beyond / fabs(goal) : on_map(v, beyond);
    v->total_excess += pk_max(excess, 0);
    if (excess > v->worst_excess)
        v->worst = (pk_finding){true, excess > ROUNDING_SHARE, on_map(v, value), on_map(v, goal),
                                1,    .place = place};
    v->worst_excess = pk_max(excess, v->worst_excess);
    return excess > ROUNDING_SHARE;
}

static void judge_segments(pk_arena *arena, verdict *v) {
    const pk_site *site = v->view->site;
    const pk_bound *bound =
        pk_limits_bound(v->view->limits, v->measure, v->view->constraint->family);
    for (size_t p = 0; bound && p < site->segments.count; p++) {
        const pk_site_segment *own = &site->segments.items[p];
        pk_line line = pk_track_cut(arena, site->tracks[own->run], own->from, own->to).line;
        line.closed = own->source.closed;
        judge(v, bound, value_on(arena, v, v->view->limits, line, own->source),
              pk_track_at(site->tracks[own->run], (own->from + own->to) / 2));
    }
}

/* True if the bound is broken and binds. It does once the lines have settled, since no segment
 * could mend or report it then. */
static bool judge_drawn(pk_arena *arena, verdict *v, const pk_revision *revision) {
    const pk_limits *limits = &v->view->working->spec->limits[revision->after.rule];
    pk_family family = v->view->constraint->family;
    const pk_bound *bound = pk_limits_bound(limits, v->measure, family);
    bool is_hard = limits->hard[family] || v->view->working->before_edits, binds = false;
    for (size_t i = 0; bound && i < revision->drawn.count && revision->drawn.items[i].count > 1;
         i++) {
        pk_track run = pk_track_of_source(arena, revision->drawn.items[i]);
        double length = pk_track_last(run), epsilon = pk_epsilon(limits),
               span = length / ceil(length / (STRETCH_EPSILONS * epsilon));
        bool slides = is_hard && v->view->kind == PK_FOR_AMALGAM;
        double step = slides ? BRIDGE_STEP_EPSILONS * epsilon : span;
        for (size_t k = 0; ((double)k + 0.5) * step < length; k++) {
            PK_SCRATCH_SCOPE(arena);
            double at = (double)k * step, from = slides && 2 * at > length ? at - span : at;
            pk_line line =
                pk_track_cut(arena, run, pk_max(from, 0), pk_min(from + span, length)).line;
            pk_line source =
                pk_source_of_line(arena, v->view, revision->feature, line, revision->step);
            if (judge(v, bound, value_on(arena, v, limits, line, source), *line.points) &&
                is_hard) {
                pk_object_at(v->view, pk_line_box(line));
                binds = true;
            }
        }
    }
    return binds;
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    verdict v = {view,
                 view->constraint->measure,
                 view->working->spec->ground_per_mm,
                 {.satisfaction = 1},
                 .worst_excess = -INFINITY};
    bool binds = false;
    if (view->site)
        judge_segments(arena, &v);
    for (size_t i = 0; i < view->revisions.count; i++)
        binds |= judge_drawn(arena, &v, &view->revisions.items[i]);
    if (v.worst.violated)
        v.worst.satisfaction = 0.9 / (1 + v.total_excess / (double)v.count);
    v.worst.binds = binds;
    return v.worst;
}

static void propose(const pk_view *view, pk_proposals *proposals) {
    const pk_own_constraint *own = view->constraint->measure->own;
    if (own) {
        for (const char *const *name = own->remedies; name && *name; name++)
            pk_propose_named(proposals, *name);
    } else if (view->constraint->measure->of_legibility) {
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
        .kinds = PK_FOR_LINES | (measure->of_line ? 0 : PK_FOR_FEATURES),
        .evaluate = evaluate,
        .propose = propose,
        .measure = measure};
}
