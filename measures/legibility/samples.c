#include "measures/legibility/samples.h"

#include "base/sort.h"

/* At this spacing a disc sinks 0.4% of its diameter between two points. */
static const double STEP_EPSILONS = 1.0 / 8;
/* Vertices closer than this are skipped, so that very dense data costs no more than dense data. */
static const double CRUMB_EPSILONS = 1.0 / 40;
/* Vertices are also skipped where a chord shorter than a step passes this near to them. */
static const double SAG_EPSILONS = 1.0 / 100;
enum { MOST_SKIPPED = 32 };
/* A line alone has some 10 points in a cell ε wide. */
static const double MOST_COMPANY = 64, AIMED_COMPANY = 4, MOST_CELLS_ACROSS = 32;

/* Drawn data is full of points that lie on one circle. A nudge that depends on the coordinates
 * alone breaks those ties, and keeps coincident ends together. */
static const double NUDGE_EPSILONS = 1e-5;

static pk_point nudged(pk_point p, double size) {
    uint64_t x;
    uint64_t y;
    p = pk_add(p, (pk_point){0, 0}); /* minus zero becomes zero */
    memcpy(&x, &p.x, sizeof x);
    memcpy(&y, &p.y, sizeof y);
    uint64_t hash = (x ^ (x >> 32U)) * 0x9E3779B97F4A7C15U + (y ^ (y >> 32U));
    hash = (hash ^ (hash >> 29U)) * 0xBF58476D1CE4E5B9U;
    pk_point shift = {(double)(uint16_t)(hash >> 48U), (double)(uint16_t)(hash >> 32U)};
    return pk_add_scaled(p, shift, size / UINT16_MAX);
}

static void add_point(pk_samples *samples, pk_point p, double station, double along) {
    size_t i = samples->count++;
    samples->points[i] = nudged(pk_sub(p, samples->origin), NUDGE_EPSILONS * samples->epsilon);
    samples->stations[i] = station;
    samples->along[i] = along;
    samples->line_of[i] = (uint32_t)samples->line_count;
}

static bool chord_serves(const pk_point *points, size_t from, size_t to, double epsilon) {
    double step = STEP_EPSILONS * epsilon;
    double sag = SAG_EPSILONS * epsilon;
    if (pk_distance_squared(points[from], points[to]) >= step * step || to - from > MOST_SKIPPED)
        return false;
    for (size_t i = from + 1; i < to; i++)
        if (pk_edge_distance_squared(points[i], points[from], points[to]) > sag * sag)
            return false;
    return true;
}

static void add_track(pk_samples *samples, pk_track track) {
    const pk_point *points = track.line.points;
    pk_sampled_line line = {.first = (uint32_t)samples->count, .closed = track.line.closed};
    double crumb = CRUMB_EPSILONS * samples->epsilon;
    size_t last = track.line.count - 1;
    for (size_t from = 0, to = 1; to <= last; to++) {
        if (to < last && (pk_distance_squared(points[from], points[to]) < crumb * crumb ||
                          (to + 1 == last && from > 0 &&
                           pk_distance_squared(points[to], points[last]) < crumb * crumb) ||
                          chord_serves(points, from, to + 1, samples->epsilon)))
            continue;
        double length = pk_distance(points[from], points[to]);
        size_t parts = (size_t)(length / (STEP_EPSILONS * samples->epsilon)) + 1;
        for (size_t k = 0; k < parts; k++) {
            double share = (double)k / (double)parts;
            add_point(samples, pk_lerp(points[from], points[to], share),
                      track.stations[from] + share * (track.stations[to] - track.stations[from]),
                      line.length + share * length);
        }
        line.length += length;
        from = to;
    }
    if (!line.closed)
        add_point(samples, points[last], track.stations[last], line.length);
    line.end = (uint32_t)samples->count;
    line.period = pk_track_last(track) - pk_track_first(track);
    samples->lines[samples->line_count++] = line;
}

/* How far a point lies from a junction that is within `reach`, or else from the nearest one; at
 * most twice the reach. */
static double way_to_junction(const pk_samples *samples, pk_point p, double reach) {
    double least = 4 * reach * reach;
    for (int width = 1; width <= 2; width++)
        PK_GRID_EACH (slot, &samples->junction_grid, pk_box_around(p, width * reach)) {
            pk_point junction = samples->junctions[samples->junction_grid.items[slot]];
            least = pk_min(least, pk_distance_squared(junction, p));
            if (least <= reach * reach)
                return sqrt(least);
        }
    return sqrt(least);
}

/* Flags the points near junctions. One search also decides the following points, up to where the
 * answer could change. Searching from each junction instead would be quadratic in a town. */
static void exempt_junctions(pk_arena *arena, pk_samples *samples) {
    double reach = PK_JUNCTION_EXEMPT_EPSILONS * samples->epsilon;
    samples->exempt = PK_ZEROED(arena, bool, samples->count);
    for (uint32_t i = 0; samples->junction_count && i < samples->count;) {
        double way = way_to_junction(samples, samples->points[i], reach);
        double settled =
            samples->along[i] + fabs(way - reach) - 4 * NUDGE_EPSILONS * samples->epsilon;
        uint32_t end = samples->lines[samples->line_of[i]].end;
        do
            samples->exempt[i++] = way <= reach;
        while (i < end && samples->along[i] < settled);
    }
}

static void index_points(pk_arena *arena, pk_samples *samples) {
    pk_arena_mark mark = pk_arena_here(arena);
    samples->grid = pk_grid_of_points(arena, samples->points, samples->count, samples->epsilon);
    double company = pk_grid_company(&samples->grid);
    samples->is_thick = company > MOST_COMPANY;
    if (!samples->is_thick)
        return;
    pk_arena_rewind(arena, mark);
    double cells_across = pk_min(sqrt(company / AIMED_COMPANY), MOST_CELLS_ACROSS);
    samples->grid =
        pk_grid_of_points(arena, samples->points, samples->count, samples->epsilon / cells_across);
}

pk_samples pk_samples_build(pk_arena *arena, const pk_track *tracks, size_t track_count,
                            const pk_point *junctions, size_t junction_count, double epsilon) {
    size_t most = 0;
    for (size_t i = 0; i < track_count; i++)
        most += tracks[i].line.count + 1 +
                (size_t)(pk_line_length(tracks[i].line) / (STEP_EPSILONS * epsilon));
    pk_samples samples = {.epsilon = epsilon};
    if (track_count)
        samples.origin = tracks[0].line.points[0];
    samples.points = PK_NEW(arena, pk_point, most);
    samples.stations = PK_NEW(arena, double, most);
    samples.along = PK_NEW(arena, double, most);
    samples.line_of = PK_NEW(arena, uint32_t, most);
    samples.lines = PK_NEW(arena, pk_sampled_line, track_count);
    for (size_t i = 0; i < track_count; i++)
        add_track(&samples, tracks[i]);
    index_points(arena, &samples);
    samples.by_cell = PK_NEW(arena, pk_point, samples.count);
    for (size_t slot = 0; slot < samples.count; slot++)
        samples.by_cell[slot] = samples.points[samples.grid.items[slot]];
    samples.solid = samples.by_cell;
    samples.junctions = PK_NEW(arena, pk_point, samples.junction_count = junction_count);
    for (size_t j = 0; j < junction_count; j++)
        samples.junctions[j] = pk_sub(junctions[j], samples.origin);
    samples.junction_grid = pk_grid_of_points(arena, samples.junctions, junction_count,
                                              2 * PK_JUNCTION_EXEMPT_EPSILONS * epsilon);
    exempt_junctions(arena, &samples);
    return samples;
}

pk_samples pk_samples_for_disc(pk_arena *arena, const pk_samples *samples, double epsilon,
                               const bool *hidden) {
    pk_samples other = *samples;
    other.epsilon = epsilon;
    if (epsilon != samples->epsilon)
        exempt_junctions(arena, &other);
    pk_point *solid = PK_COPY(arena, pk_point, samples->by_cell, samples->count);
    for (size_t slot = 0; slot < samples->count; slot++)
        if (hidden[samples->line_of[samples->grid.items[slot]]])
            solid[slot].x = INFINITY;
    other.solid = solid;
    return other;
}

void pk_samples_isolate(pk_arena *arena, pk_samples *samples) {
    uint32_t *loners = PK_NEW(arena, uint32_t, samples->count);
    for (size_t slot = 0; slot < samples->count; slot++)
        loners[slot] = pk_arc_of_sample(samples, samples->grid.items[slot]);
    samples->loners = loners;
}

pk_forks pk_forks_of_samples(pk_arena *arena, const pk_samples *samples, double gap) {
    pk_line *lines = PK_NEW(arena, pk_line, samples->line_count);
    for (size_t l = 0; l < samples->line_count; l++) {
        pk_sampled_line own = samples->lines[l];
        lines[l] = (pk_line){samples->points + own.first, own.end - own.first, own.closed};
    }
    return pk_forks_of(arena, lines, samples->priorities, samples->line_count,
                       pk_max(samples->epsilon, gap));
}

double pk_sample_weight(const pk_samples *samples, uint32_t i) {
    const pk_sampled_line *line = &samples->lines[samples->line_of[i]];
    double before = i > line->first ? samples->along[i - 1] : 0;
    double after = i + 1 < line->end ? samples->along[i + 1] : line->length;
    if (i == line->first && line->closed)
        before = samples->along[line->end - 1] - line->length;
    return (after - before) / 2;
}

static uint32_t first_from(const pk_samples *samples, const pk_sampled_line *line, double station) {
    const double *stations = samples->stations + line->first;
    return line->first + (uint32_t)pk_count_below(stations, line->end - line->first, station);
}

pk_sample_range pk_sample_range_of(const pk_samples *samples, uint32_t line, double from,
                                   double to) {
    const pk_sampled_line *own = &samples->lines[line];
    double rounding = 1e-6 * samples->epsilon;
    uint32_t first = first_from(samples, own, from - rounding);
    uint32_t end = first_from(samples, own, to + rounding);
    if (own->closed)
        end += first_from(samples, own, to + rounding - own->period) - own->first;
    first -= first == own->end;
    return (pk_sample_range){first, end > first ? end - first : 1};
}

bool pk_samples_exempts(const pk_samples *samples, pk_point place) {
    double reach = PK_JUNCTION_EXEMPT_EPSILONS * samples->epsilon;
    return way_to_junction(samples, pk_sub(place, samples->origin), reach) <= reach;
}
