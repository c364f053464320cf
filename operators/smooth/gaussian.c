#include "measures/shape/built.h"
#include "operators/smooth/smoothing.h"

#include "operators/simplify/simplify.h"

enum { SIGMA };

static const double STEPS_PER_SIGMA = 2.5;
static const double FINEST_STEP_EPSILONS = 1.0 / 40;
/* Smoothing is full this near to a fault, and fades out over the same distance again. */
static const double FULL_SIGMAS = 3;

static pk_point extended(pk_line line, ptrdiff_t i) {
    ptrdiff_t last = (ptrdiff_t)line.count - 1;
    if (i >= 0 && i <= last)
        return line.points[i];
    if (line.closed)
        return line.points[i < 0 ? i + last : i - last];
    ptrdiff_t end = i < 0 ? 0 : last;
    return pk_lerp(line.points[2 * end - i], line.points[end], 2);
}

pk_line pk_gaussian_smooth(pk_arena *arena, pk_line line, double sigma_vertices) {
    pk_line smooth = pk_line_copy(arena, line);
    if (line.count < 3 || !(sigma_vertices > 0))
        return smooth;
    ptrdiff_t last = (ptrdiff_t)line.count - 1;
    ptrdiff_t reach = (ptrdiff_t)pk_min(ceil(4 * sigma_vertices), (double)last);
    double *weights = PK_NEW(arena, double, (size_t)reach + 1);
    double total = 1;
    for (ptrdiff_t k = 1; k <= reach; k++) {
        weights[k] = exp(-(double)(k * k) / (2 * sigma_vertices * sigma_vertices));
        total += 2 * weights[k];
    }
    for (ptrdiff_t i = line.closed ? 0 : 1; i < last; i++) {
        pk_point p = line.points[i];
        pk_point shift = {0, 0};
        for (ptrdiff_t k = 1; k <= reach; k++) {
            pk_point pair =
                pk_add(pk_sub(extended(line, i - k), p), pk_sub(extended(line, i + k), p));
            shift = pk_add_scaled(shift, pair, weights[k]);
        }
        smooth.points[i] = pk_add_scaled(p, shift, 1 / total);
    }
    if (line.closed)
        smooth.points[last] = smooth.points[0];
    return smooth;
}

static void mark(double *distances, size_t edges, double share) {
    distances[(size_t)round(pk_clamp(share, 0, 1) * (double)edges)] = 0;
}

/* For each of `edges + 1` even samples of the strand, the steps to the nearest pocket or kink. */
static double *steps_to_fault(pk_arena *arena, const pk_site *site, size_t s, size_t edges) {
    const pk_strand *strand = &site->strands[s];
    pk_track track = strand->track;
    const double *along = pk_line_along(arena, track.line);
    double length = along[track.line.count - 1];
    double *steps = PK_NEW(arena, double, edges + 1);
    for (size_t i = 0; i <= edges; i++)
        steps[i] = INFINITY;
    for (size_t i = 0; i < track.line.count; i++)
        if (site->grains[s][i] >= PK_GRAIN_KINK)
            mark(steps, edges, along[i] / length);
    double radius = pk_least_radius(site->runs[strand->run].limits);
    pk_curves tight = radius > 0 ? pk_tight_curves(arena, track.line, radius) : (pk_curves){0};
    for (size_t i = 0; i < tight.count; i++)
        mark(steps, edges, tight.items[i].along / length);
    const pk_sampled_line *line = &site->samples.lines[strand->run];
    for (size_t i = line->first, v = 1; i < line->end; i++) {
        double station = site->samples.stations[i];
        if (!site->judged[i] || !site->pockets.bordering[i] || station < pk_track_first(track) ||
            station > pk_track_last(track))
            continue;
        while (track.stations[v] < station)
            v++;
        double back = (track.stations[v] - station) / (track.stations[v] - track.stations[v - 1]);
        mark(steps, edges, (along[v] - back * (along[v] - along[v - 1])) / length);
    }
    for (int lap = 0; lap <= track.line.closed; lap++) {
        if (lap)
            steps[0] = steps[edges] = pk_min(steps[0], steps[edges]);
        for (size_t i = 1; i <= edges; i++)
            steps[i] = pk_min(steps[i], steps[i - 1] + 1);
        for (size_t i = edges; i--;)
            steps[i] = pk_min(steps[i], steps[i + 1] + 1);
    }
    return steps;
}

/* Away from its faults the line keeps its own vertices. */
static pk_line smoothed_at_faults(pk_arena *arena, const pk_site *site, size_t s, double sigma) {
    pk_line line = site->strands[s].track.line;
    double step = pk_max(sigma / STEPS_PER_SIGMA, FINEST_STEP_EPSILONS * site->epsilon);
    pk_line even = pk_line_resample(arena, line, step);
    size_t edges = even.count - 1;
    step = pk_line_length(line) / (double)edges;
    const double *steps = steps_to_fault(arena, site, s, edges);
    if (isinf(steps[0]))
        return line;
    pk_line smooth = pk_gaussian_smooth(arena, even, sigma / step);
    pk_line dense = pk_line_densify(arena, line, step);
    const double *along = pk_line_along(arena, dense);
    size_t count = line.closed ? 0 : 1;
    for (size_t i = count, vertex = count; i + 1 < dense.count; i++) {
        bool is_vertex = pk_same(dense.points[i], line.points[vertex]);
        vertex += is_vertex;
        size_t k = (size_t)pk_min(along[i] / step, (double)(edges - 1));
        double share = along[i] / step - (double)k;
        double apart = (steps[k] + share * (steps[k + 1] - steps[k])) * step;
        double weight = pk_clamp(2 - apart / (FULL_SIGMAS * sigma), 0, 1);
        pk_point target = pk_lerp(smooth.points[k], smooth.points[k + 1], share);
        if (weight > 0 || is_vertex)
            dense.points[count++] =
                pk_lerp(dense.points[i], target, weight * weight * (3 - 2 * weight));
    }
    dense.points[count] = line.closed ? dense.points[0] : line.points[line.count - 1];
    dense.count = count + 1;
    return dense;
}

static bool gaussian(pk_arena *arena, const pk_site *site, pk_arguments *arguments,
                     pk_line *lines) {
    double sigma = pk_argument(arguments, SIGMA, site->epsilon / 4);
    for (size_t s = 0; s < site->strand_count; s++)
        if (!site->strands[s].built || pk_least_radius(site->runs[site->strands[s].run].limits) > 0)
            lines[s] = smoothed_at_faults(arena, site, s, sigma);
    return pk_thin_curves(arena, site, lines);
}

const pk_operator pk_gaussian_operator = {
    .name = "gaussian",
    .summary = "Smooths a natural line where it has kinks or shallow pockets, and a built one "
               "where it curves too tightly",
    .action = "smooth the line",
    .purposes = PK_SMOOTHS,
    .parameters = {{"sigma", PK_QUANTITY_LENGTH, 0.001, 10, "width of the kernel along the line"}},
    .draw = gaussian,
};
