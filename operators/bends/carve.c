/* For a pocket that inflation cannot open: the line is redrawn round a disc pushed into it. */

#include "operators/bends/trials.h"

enum { DIAMETER };

static const double DIAMETER_EPSILONS = 1.08;
static const double MARGIN_EPSILONS = 1.8;
static const double OUTLINE_STEP_RADII = 0.125;

/* Places on the outline are lengths along it from the middle of the far end, rising as the line
 * runs. */
static double place_on_outline(pk_disc_sweep sweep, pk_point p) {
    pk_point axis = pk_unit(pk_sub(sweep.end, sweep.start));
    double length = pk_distance(sweep.start, sweep.end);
    double ahead = pk_dot(axis, pk_sub(p, sweep.end));
    double across = sweep.side * pk_cross(axis, pk_sub(p, sweep.end));
    double straight = pk_clamp(-ahead, 0, length);
    return copysign(straight + sweep.radius * atan2(fabs(across), ahead + straight), across);
}

static pk_point outline_at(pk_disc_sweep sweep, double place) {
    pk_point axis = pk_unit(pk_sub(sweep.end, sweep.start));
    double straight =
        pk_clamp(fabs(place) - sweep.radius * PK_PI / 2, 0, pk_distance(sweep.start, sweep.end));
    double angle = sweep.side * copysign((fabs(place) - straight) / sweep.radius, place);
    pk_point spoke = pk_add_scaled(pk_scale(axis, cos(angle)), pk_left_of(axis), sin(angle));
    return pk_add_scaled(pk_add_scaled(sweep.end, axis, -straight), spoke, sweep.radius);
}

pk_line pk_carve(pk_arena *arena, pk_line line, pk_disc_sweep sweep, pk_vertex_range *range) {
    *range = (pk_vertex_range){0, 0};
    for (size_t i = 1; i + 1 < line.count; i++)
        if (pk_edge_distance_squared(line.points[i], sweep.start, sweep.end) <
            sweep.radius * sweep.radius)
            *range = (pk_vertex_range){range->last ? range->first : i - 1, i + 1};
    double from = place_on_outline(sweep, line.points[range->first]);
    double to = place_on_outline(sweep, line.points[range->last]);
    if (!(from < to))
        return (pk_line){0};
    size_t steps = (size_t)ceil((to - from) / (OUTLINE_STEP_RADII * sweep.radius));
    pk_line outline = {PK_NEW(arena, pk_point, steps + 1), steps + 1, false};
    for (size_t k = 1; k < steps; k++)
        outline.points[k] = outline_at(sweep, from + (to - from) * (double)k / (double)steps);
    outline.points[0] = line.points[range->first];
    outline.points[steps] = line.points[range->last];
    return outline;
}

static pk_point deepest_point(const pk_shore *shore, pk_point centre) {
    pk_point deepest = centre;
    for (size_t i = shore->core.first; i <= shore->core.last; i++)
        if (pk_distance_squared(shore->track.line.points[i], centre) >
            pk_distance_squared(deepest, centre))
            deepest = shore->track.line.points[i];
    return deepest;
}

/* Where the straight way to the tip would close a neighbour, the disc stops short or veers. */
static void search(pk_trials *trials) {
    static const double short_epsilons[] = {0.1, 0.35, 0.6, 1, 1.5};
    static const double aside_epsilons[] = {0, 0.2, -0.2, 0.4, -0.4};
    const pk_conflict *fault = &trials->fault;
    double epsilon = trials->site->epsilon;
    pk_shore shore = pk_shore_of(trials, trials->present, fault->strand, fault->from, fault->to,
                                 MARGIN_EPSILONS * epsilon);
    if (!shore.track.line.count)
        return;
    double radius = trials->arguments->values[DIAMETER] / 2;
    pk_point way = pk_sub(deepest_point(&shore, fault->centre), fault->centre);
    pk_point axis = pk_unit(way);
    for (size_t s = 0; s < PK_COUNT(short_epsilons); s++) {
        double depth = pk_norm(way) - radius - short_epsilons[s] * epsilon;
        for (size_t a = 0; a < PK_COUNT(aside_epsilons) && !pk_trials_passed(trials); a++) {
            pk_point end =
                pk_add_scaled(pk_add_scaled(fault->centre, axis, pk_max(depth, radius / 16)),
                              pk_left_of(axis), aside_epsilons[a] * epsilon);
            pk_vertex_range range;
            pk_line outline =
                pk_carve(trials->arena, shore.track.line,
                         (pk_disc_sweep){fault->centre, end, radius, fault->side}, &range);
            if (outline.count)
                pk_trial(trials, &shore, range, outline);
        }
        if (depth <= 0)
            break;
    }
}

static bool carve(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    static const pk_treatment recipes[] = {{PK_CONFLICT_BEND, search}, {0}};
    pk_argument(arguments, DIAMETER, DIAMETER_EPSILONS * site->epsilon);
    return pk_apply_treatments(arena, site, arguments, recipes, lines);
}

const pk_operator pk_carve_operator = {
    .name = "carve",
    .summary = "Drives the disc from the mouth of a pocket to its tip, and draws the line round it",
    .action = "open the bend to the disc's width",
    .purposes = PK_OPENS_BENDS,
    .parameters = {{"diameter", PK_QUANTITY_LENGTH, 0.001, 10, "of the disc that is driven in"}},
    .draw = carve,
};
