#include "operators/bends/fit.h"

static const double SAMPLE_EPSILONS = 0.125;
/* The ends of an open strand stay, and the transform sets in over this length. */
static const double FADE_EPSILONS = 2;
static const double ROUNDING_EPSILONS = 1e-4;
enum { LEAST_SAMPLES = 16 };

pk_moments pk_moments_of(const pk_point *from, const pk_point *to, size_t count) {
    pk_moments m = {0};
    for (size_t i = 0; i < count; i++) {
        m.from_centre = pk_lerp(m.from_centre, from[i], 1 / (double)(i + 1));
        m.to_centre = pk_lerp(m.to_centre, to[i], 1 / (double)(i + 1));
    }
    for (size_t i = 0; i < count; i++) {
        pk_point p = pk_sub(from[i], m.from_centre);
        pk_point goal = pk_sub(to[i], m.to_centre);
        m.uu += p.x * p.x;
        m.uv += p.x * p.y;
        m.vv += p.y * p.y;
        m.u_to = pk_add_scaled(m.u_to, goal, p.x);
        m.v_to = pk_add_scaled(m.v_to, goal, p.y);
    }
    return m;
}

pk_transform pk_transform_centred(pk_transform linear, const pk_moments *moments) {
    pk_point rest = pk_sub(moments->to_centre, pk_transformed(linear, moments->from_centre));
    linear.c += rest.x;
    linear.f += rest.y;
    return linear;
}

/* Points of line and source are paired by their stations. */
static pk_moments moments_of_strand(pk_arena *arena, const pk_strand *strand, double epsilon) {
    double first = pk_track_first(strand->track);
    double length = pk_track_last(strand->track) - first;
    size_t count = LEAST_SAMPLES + (size_t)(length / (SAMPLE_EPSILONS * epsilon));
    pk_point *from = PK_NEW(arena, pk_point, count);
    pk_point *to = PK_NEW(arena, pk_point, count);
    for (size_t i = 0; i < count; i++) {
        double station = first + length * ((double)i + 0.5) / (double)count;
        from[i] = pk_track_at(strand->track, station);
        to[i] = pk_track_at(strand->source, station);
    }
    return pk_moments_of(from, to, count);
}

static pk_line moved(pk_arena *arena, pk_line line, pk_transform fit, double strength,
                     double epsilon) {
    pk_line fresh = pk_line_copy(arena, line);
    const double *along = pk_line_along(arena, line);
    double greatest = 0;
    for (size_t i = 0; i < line.count; i++) {
        double inside = pk_min(along[i], along[line.count - 1] - along[i]);
        double weight = line.closed ? 1 : pk_min(inside / (FADE_EPSILONS * epsilon), 1);
        fresh.points[i] =
            pk_lerp(line.points[i], pk_transformed(fit, line.points[i]), strength * weight);
        greatest = pk_max(greatest, pk_distance(fresh.points[i], line.points[i]));
    }
    return greatest > ROUNDING_EPSILONS * epsilon ? fresh : line;
}

bool pk_fit_to_source(pk_arena *arena, const pk_site *site, pk_line *lines, pk_fitter *fitter,
                      double strength) {
    bool changed = false;
    for (size_t s = 0; s < site->strand_count; s++) {
        pk_moments moments = moments_of_strand(arena, &site->strands[s], site->epsilon);
        pk_transform fit;
        if (fitter(&moments, &fit))
            lines[s] = moved(arena, lines[s], fit, strength, site->epsilon);
        changed |= lines[s].points != site->strands[s].track.line.points;
    }
    return changed;
}
