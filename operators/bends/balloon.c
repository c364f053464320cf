/* The searches for classes A and B (Mitropoulos 2023), with a scan in place of his trial by eye. */
#include "measures/shape/inflections.h"
#include "operators/bends/trials.h"
#include "operators/smooth/smoothing.h"

enum { MAX_AMPLITUDE, MAX_WIDENING };

static const double AMPLITUDE_EPSILONS = 0.75;
static const double AMPLITUDE_STEP_EPSILONS = 0.1;
static const double WIDENING_STEP = 0.2;
static const double WALK_EPSILONS = 2;
static const double ROW_MARGIN_EPSILONS = 0.75;
enum { MOST_SMOOTHINGS = 3 };

static double greatest_sigma(pk_line line) {
    return pk_min(pk_greatest_sigma(line.count), PK_STEPS_PER_EPSILON);
}

/* The amplitude for a step of the scan: the constrained one at 0, and NAN past the greatest. */
static double amplitude_at(const pk_trials *trials, const pk_inflation *plan, int step) {
    double amplitude = plan->constrained_amplitude + step * AMPLITUDE_STEP_EPSILONS * plan->epsilon;
    return !step || amplitude <= trials->arguments->values[MAX_AMPLITUDE] ? amplitude : NAN;
}

/* Scans every amplitude: the pocket's area is not monotonic in it, so bisection would miss. */
static void scan_amplitudes(pk_trials *trials, const pk_shore *shore, pk_vertex_range range) {
    pk_line rough = pk_line_part(shore->track.line, range);
    pk_line smooth = pk_gaussian_smooth(trials->arena, rough, greatest_sigma(rough));
    int sign = trials->fault.side;
    size_t apex = pk_bend_apex(smooth, sign);
    pk_inflation plan =
        pk_plan_inflation(smooth, apex, sign, rough.points[apex], trials->site->epsilon);
    for (int k = 0; !pk_trials_passed(trials) && !isnan(amplitude_at(trials, &plan, k)); k++)
        pk_trial(trials, shore, range,
                 pk_inflate(trials->arena, &plan, amplitude_at(trials, &plan, k)));
}

static void search_class_a(pk_trials *trials) {
    const pk_conflict *fault = &trials->fault;
    double epsilon = trials->site->epsilon;
    pk_shore shore = pk_shore_of(trials, trials->present, fault->strand, fault->from, fault->to,
                                 WALK_EPSILONS * epsilon);
    if (shore.core.last < shore.core.first + 2)
        return;
    long widenings = lround((trials->arguments->values[MAX_WIDENING] - 1) / WIDENING_STEP);
    for (long k = 0; k <= widenings && !pk_trials_passed(trials); k++) {
        double width = (1 + (double)k * WIDENING_STEP) * epsilon;
        scan_amplitudes(trials, &shore, pk_widen_bend(shore.track.line, shore.core, width));
    }
}

/* Tries the row with these shapes for its bends. */
static double try_row(pk_trials *trials, const pk_shore *shore, const pk_line *shapes,
                      size_t count) {
    pk_point_list points = {0};
    for (size_t b = 0; b < count; b++)
        for (size_t i = b > 0; i < shapes[b].count; i++)
            PK_PUSH(trials->arena, points, shapes[b].points[i]);
    return pk_trial(trials, shore, shore->core, (pk_line){points.items, points.count, false});
}

static bool is_visible(const pk_trials *trials, const pk_turning *bend) {
    return bend->area >= trials->site->least_pocket;
}

static pk_inflation plan_of(const pk_trials *trials, const pk_shore *shore,
                            const pk_turning *bend) {
    pk_point tip =
        shore->track.line.points[shore->core.first + bend->first_vertex + bend->apex - 1];
    return pk_plan_inflation(bend->line, bend->apex, bend->sign, tip, trials->site->epsilon);
}

/* The affine map first moves each bend's tip back to its place; then each is inflated in turn. */
static void inflate_row(pk_trials *trials, const pk_shore *shore, pk_turning_list bends) {
    pk_line *shapes = PK_NEW(trials->arena, pk_line, bends.count);
    for (size_t b = 0; b < bends.count; b++) {
        pk_inflation plan = plan_of(trials, shore, &bends.items[b]);
        shapes[b] =
            is_visible(trials, &bends.items[b]) ? pk_inflate(trials->arena, &plan, 0) : plan.bend;
    }
    double least = try_row(trials, shore, shapes, bends.count);
    for (size_t b = 0; b < bends.count; b++) {
        if (!is_visible(trials, &bends.items[b]))
            continue;
        pk_inflation plan = plan_of(trials, shore, &bends.items[b]);
        pk_line best = shapes[b];
        for (int k = 0; !pk_trials_passed(trials) && !isnan(amplitude_at(trials, &plan, k)); k++) {
            shapes[b] = pk_inflate(trials->arena, &plan, amplitude_at(trials, &plan, k));
            double cost = try_row(trials, shore, shapes, bends.count);
            best = cost < least ? shapes[b] : best;
            least = pk_min(cost, least);
        }
        shapes[b] = best;
    }
}

/* The smoothings that are tried are the last few at which the number of visible bends falls, up to
 * the first at which each has a base as wide as the disc. */
static void search_class_b(pk_trials *trials) {
    const pk_conflict *fault = &trials->fault;
    double epsilon = trials->site->epsilon;
    pk_shore shore = pk_shore_of(trials, trials->present, fault->strand, fault->from, fault->to,
                                 ROW_MARGIN_EPSILONS * epsilon);
    if (shore.core.last < shore.core.first + 2)
        return;
    pk_line rough = pk_line_part(shore.track.line, shore.core);
    PK_LIST(pk_turning_list) smoothings = {0};
    size_t fewest = SIZE_MAX;
    bool all_wide = false;
    for (int sigma = 2; sigma <= greatest_sigma(rough) && !all_wide; sigma++) {
        pk_turning_list bends =
            pk_split_at_inflections(trials->arena, pk_gaussian_smooth(trials->arena, rough, sigma));
        size_t visible = 0;
        all_wide = true;
        for (size_t b = 0; b < bends.count; b++) {
            visible += is_visible(trials, &bends.items[b]);
            all_wide &= !is_visible(trials, &bends.items[b]) || bends.items[b].base >= epsilon;
        }
        if (visible == fewest)
            smoothings.count--;
        if (visible <= fewest || all_wide) {
            PK_PUSH(trials->arena, smoothings, bends);
            fewest = visible;
        }
    }
    size_t first = smoothings.count > MOST_SMOOTHINGS ? smoothings.count - MOST_SMOOTHINGS : 0;
    for (size_t k = first; k < smoothings.count && !pk_trials_passed(trials); k++)
        inflate_row(trials, &shore, smoothings.items[k]);
}

static bool balloon(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    static const pk_treatment recipes[] = {
        {PK_CONFLICT_BENDS, search_class_b}, {PK_CONFLICT_BEND, search_class_a}, {0}};
    pk_argument(arguments, MAX_AMPLITUDE, AMPLITUDE_EPSILONS * site->epsilon);
    pk_argument(arguments, MAX_WIDENING, 1.6);
    return pk_apply_treatments(arena, site, arguments, recipes, lines);
}

const pk_operator pk_balloon_operator = {
    .name = "balloon",
    .summary =
        "Smooths a narrow bend and inflates it until the disc fits, keeping its tip in place",
    .action = "inflate the bend",
    .purposes = PK_OPENS_BENDS,
    .parameters = {{"max_amplitude", PK_QUANTITY_LENGTH, 0, 10,
                    "greatest free inflation that is tried; 0 leaves constrained inflation"},
                   {"max_widening", PK_QUANTITY_NUMBER, 1, 4,
                    "widest base that is tried for a lone bend, in diameters of the disc"}},
    .draw = balloon,
};
