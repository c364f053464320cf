/* Joining and final smoothing (Mitropoulos 2023). */
#include "operators/smooth/smoothing.h"

#include "geometry/restation.h"
#include "operators/simplify/simplify.h"

enum { WIDEST };

static const double STEP_EPSILONS = 1.0 / 10;
static const double TIGHTEST_RADIUS_EPSILONS = 0.34;
static const double JOIN_SIGMA_STEPS = 1;
static const double FINAL_STEP_EPSILONS = 1.0 / 28;
enum { MOST_ROUNDS = 14, HALVINGS = 2 };

/* Returns whether any turn was too tight. The vertices beside such a turn go part of the way. */
static bool ease_turns(pk_arena *arena, pk_line line) {
    double limit = cos(STEP_EPSILONS / TIGHTEST_RADIUS_EPSILONS);
    double *shares = PK_ZEROED(arena, double, line.count);
    const pk_point *p = line.points;
    bool found = false;
    for (size_t i = 1; i + 1 < line.count; i++) {
        pk_point in = pk_sub(p[i], p[i - 1]);
        pk_point out = pk_sub(p[i + 1], p[i]);
        if (pk_dot(in, out) >= limit * sqrt(pk_dot(in, in) * pk_dot(out, out)))
            continue;
        found = true;
        shares[i] = 1;
        shares[i - 1] = pk_max(shares[i - 1], 0.7);
        shares[i + 1] = 0.7;
    }
    if (!found)
        return false;
    pk_line smooth = pk_gaussian_smooth(arena, line, JOIN_SIGMA_STEPS);
    for (size_t i = 1; i + 1 < line.count; i++)
        line.points[i] = pk_lerp(p[i], smooth.points[i], shares[i]);
    return true;
}

pk_line pk_smooth_joins(pk_arena *arena, pk_line line, double epsilon) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
        line = pk_line_resample(arena, line, STEP_EPSILONS * epsilon);
        if (!ease_turns(arena, line))
            break;
    }
    return line;
}

static bool keeps_apexes(pk_arena *arena, const pk_strand *strand, pk_line line, double epsilon) {
    pk_line both[] = {strand->track.line, line};
    pk_edge_index before = pk_edge_index_build(arena, both, 1, epsilon);
    pk_edge_index after = pk_edge_index_build(arena, both + 1, 1, epsilon);
    for (size_t i = 0; i < strand->critical_count; i++) {
        pk_point apex = strand->critical_points[i];
        if (pk_edge_index_nearest(&after, apex, NULL).distance > strand->max_loss &&
            pk_edge_index_nearest(&before, apex, NULL).distance <= strand->max_loss)
            return false;
    }
    return true;
}

/* Returns the area of the pockets that are left. A strand that would lose an apex stays. */
static double smooth_all(pk_arena *arena, const pk_site *site, double sigma, pk_line *lines) {
    double step = FINAL_STEP_EPSILONS * site->epsilon;
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        lines[s] = strand->track.line;
        if (strand->built)
            continue;
        pk_line even = pk_line_resample(arena, lines[s], step);
        pk_line smooth =
            pk_smooth_joins(arena, pk_gaussian_smooth(arena, even, sigma / step), site->epsilon);
        if (keeps_apexes(arena, strand, smooth, site->epsilon))
            lines[s] = smooth;
    }
    pk_thin_curves(arena, site, lines);
    pk_track *tracks = PK_NEW(arena, pk_track, site->strand_count);
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        tracks[s] =
            pk_restation(arena, lines[s], strand->track, strand->source, &strand->source_edges);
        if (!tracks[s].line.count)
            return INFINITY;
    }
    pk_site next = pk_site_with(arena, site, tracks);
    pk_site_measure(arena, &next);
    double area = 0;
    for (size_t i = 0; i < next.pockets.list.count; i++)
        area += next.pockets.list.items[i].area;
    return area;
}

static bool join(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    double widest = pk_argument(arguments, WIDEST, site->epsilon / 7);
    pk_line *trial = PK_NEW(arena, pk_line, site->strand_count);
    double least = INFINITY;
    for (int k = 0; k <= HALVINGS && least > 0; k++) {
        double area = smooth_all(arena, site, ldexp(widest, -k), trial);
        for (size_t s = 0; s < site->strand_count && area < least; s++)
            lines[s] = trial[s];
        least = pk_min(area, least);
    }
    return isfinite(least);
}

const pk_operator pk_join_operator = {
    .name = "join",
    .summary = "Smooths a natural line lightly all along, and rounds the kinks at its joins",
    .action = "smooth the joins",
    .purposes = PK_SMOOTHS,
    .parameters = {{"max_sigma", PK_QUANTITY_LENGTH, 0.001, 10,
                    "widest kernel that is tried; a half and a quarter of it follow"}},
    .draw = join,
};
