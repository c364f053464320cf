#include "measures/distance/deviation.h"

enum { MOST_HALVINGS = 9 };
/* Within this share of the limit, the edge that the line has been following is taken as the
 * nearest. That can affect only the integral, and only where another edge is nearer still. */
static const double HARMLESS_SHARE = 0.4;

typedef struct sample {
    pk_point place;
    pk_nearest nearest;
} sample;

typedef struct sampler {
    const pk_edge_index *others;
    double limit;
    pk_deviation found;
    pk_distribution *distances;
} sampler;

static sample take_sample(sampler *s, pk_point place, const pk_edge *hint) {
    double harmless = pk_min(s->found.greatest, HARMLESS_SHARE * s->limit);
    sample taken = {place, pk_edge_index_near(s->others, place, hint, harmless)};
    if (taken.nearest.distance > s->found.greatest) {
        s->found.greatest = taken.nearest.distance;
        s->found.place = place;
    }
    return taken;
}

/* Whether the distance could exceed the limit between two samples. It cannot if both are nearest to
 * one edge, and it changes no faster than the place moves. */
static bool may_pass_between(const sampler *s, sample a, sample b, double length) {
    return a.nearest.distance <= s->limit && b.nearest.distance <= s->limit &&
           a.nearest.edge != b.nearest.edge &&
           (a.nearest.distance + b.nearest.distance + length) / 2 > s->limit;
}

static void add_span(sampler *s, sample a, sample b, double length) {
    double low = pk_min(a.nearest.distance, b.nearest.distance);
    double high = pk_max(a.nearest.distance, b.nearest.distance);
    s->found.length += length;
    s->found.integral += length * (low + high) / 2;
    if (s->distances)
        pk_distribution_add(s->distances, low, high, length);
    if (high > s->limit)
        s->found.length_beyond +=
            low >= s->limit ? length : length * (high - s->limit) / (high - low);
}

static void add_finely(sampler *s, sample from, sample to, double length, int halvings) {
    if (halvings == MOST_HALVINGS || !may_pass_between(s, from, to, length)) {
        add_span(s, from, to, length);
        return;
    }
    sample middle = take_sample(s, pk_lerp(from.place, to.place, 0.5), from.nearest.edge);
    add_finely(s, from, middle, length / 2, halvings + 1);
    add_finely(s, middle, to, length / 2, halvings + 1);
}

pk_deviation pk_measure_deviation(pk_line line, const pk_edge_index *others, double limit,
                                  double step) {
    return pk_record_deviation(line, others, limit, step, NULL);
}

pk_deviation pk_record_deviation(pk_line line, const pk_edge_index *others, double limit,
                                 double step, pk_distribution *distances) {
    sampler s = {others, limit, {.place = line.points[0]}, distances};
    sample before = take_sample(&s, line.points[0], NULL);
    for (size_t i = 1; i < line.count; i++) {
        double length = pk_distance(line.points[i - 1], line.points[i]);
        size_t parts = (size_t)(length / step) + 1;
        for (size_t k = 1; k <= parts; k++) {
            pk_point place =
                k < parts ? pk_lerp(line.points[i - 1], line.points[i], (double)k / (double)parts)
                          : line.points[i];
            sample next = take_sample(&s, place, before.nearest.edge);
            add_finely(&s, before, next, length / (double)parts, 0);
            before = next;
        }
    }
    return s.found;
}
