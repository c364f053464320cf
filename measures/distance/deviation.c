#include "measures/distance/deviation.h"

enum { MOST_HALVINGS = 9 };
/* Within this share of the limit, the edge that the line has been following is taken as the
 * nearest. Only the integral can tell, and only where another bank is nearer still. */
static const double HARMLESS_SHARE = 0.4;

typedef struct sample {
    pk_point place;
    pk_nearest nearest;
} sample;

typedef struct measure {
    const pk_edge_index *others;
    double limit;
    pk_deviation found;
} measure;

static sample take_sample(measure *g, pk_point place, const pk_edge *hint) {
    double harmless = pk_min(g->found.greatest, HARMLESS_SHARE * g->limit);
    sample taken = {place, pk_edge_index_near(g->others, place, hint, harmless)};
    if (taken.nearest.distance > g->found.greatest) {
        g->found.greatest = taken.nearest.distance;
        g->found.place = place;
    }
    return taken;
}

/* Distance to one edge is convex, and to any set of edges it changes no faster than the place. */
static bool may_pass_between(const measure *g, sample a, sample b, double length) {
    return a.nearest.distance <= g->limit && b.nearest.distance <= g->limit &&
           a.nearest.edge != b.nearest.edge &&
           (a.nearest.distance + b.nearest.distance + length) / 2 > g->limit;
}

static void add_span(measure *g, sample a, sample b, double length) {
    double low = pk_min(a.nearest.distance, b.nearest.distance);
    double high = pk_max(a.nearest.distance, b.nearest.distance);
    g->found.length += length;
    g->found.integral += length * (low + high) / 2;
    if (high > g->limit)
        g->found.length_beyond +=
            low >= g->limit ? length : length * (high - g->limit) / (high - low);
}

static void add_finely(measure *g, sample from, sample to, double length) {
    sample ends[MOST_HALVINGS + 1];
    int halvings[MOST_HALVINGS + 1];
    ends[0] = to;
    halvings[0] = 0;
    for (int top = 0; top >= 0;) {
        double span = length / (double)(1U << (unsigned)halvings[top]);
        if (halvings[top] < MOST_HALVINGS && may_pass_between(g, from, ends[top], span)) {
            ends[top + 1] =
                take_sample(g, pk_lerp(from.place, ends[top].place, 0.5), from.nearest.edge);
            halvings[top + 1] = ++halvings[top];
            top++;
        } else {
            add_span(g, from, ends[top], span);
            from = ends[top--];
        }
    }
}

pk_deviation pk_measure_deviation(pk_line line, const pk_edge_index *others, double limit,
                                  double step) {
    measure g = {others, limit, {.place = line.points[0]}};
    sample before = take_sample(&g, line.points[0], NULL);
    for (size_t i = 1; i < line.count; i++) {
        double length = pk_distance(line.points[i - 1], line.points[i]);
        size_t parts = (size_t)(length / step) + 1;
        for (size_t k = 1; k <= parts; k++) {
            pk_point place =
                k < parts ? pk_lerp(line.points[i - 1], line.points[i], (double)k / (double)parts)
                          : line.points[i];
            sample next = take_sample(&g, place, before.nearest.edge);
            add_finely(&g, before, next, length / (double)parts);
            before = next;
        }
    }
    return g.found;
}
