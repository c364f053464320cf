#include "operators/simplify/simplify.h"

#include "geometry/thin.h"
#include "measures/distance/deviation.h"

/* Twice the distance at which the topology guard takes lines to touch. */
static const double TOUCH_EPSILONS = 2e-4;

typedef struct vertex {
    size_t line; /* tells neighbours in the list from neighbours on a line */
    bool kept;
    size_t accurate_to; /* the chord from here to this vertex is known to be within max_shift */
} vertex;

/* The vertices of the strands, in order, and then all others in sight. */
typedef struct scene {
    const pk_site *site;
    pk_point_list points;
    PK_LIST(vertex) vertices;
    size_t line_count;
    pk_grid grid;
} scene;

typedef struct chord {
    size_t from, to, farthest;
    double offset;
} chord;

static void add_line(pk_arena *arena, scene *s, pk_line line, const bool *keep) {
    for (size_t i = 0; i < line.count; i++) {
        PK_PUSH(arena, s->points, line.points[i]);
        PK_PUSH(arena, s->vertices, (vertex){s->line_count, !keep || keep[i], 0});
    }
    s->line_count++;
}

static void add_points(pk_arena *arena, scene *s, pk_point_list points) {
    for (size_t i = 0; i < points.count; i++)
        add_line(arena, s, (pk_line){&points.items[i], 1, false}, NULL);
}

static chord chord_from(const scene *s, size_t from) {
    size_t to = from + 1;
    while (!s->vertices.items[to].kept)
        to++;
    chord c = {from, to, (from + to) / 2, 0};
    const pk_point *points = s->points.items;
    for (size_t i = from + 1; i < to; i++) {
        double offset = sqrt(pk_edge_distance_squared(points[i], points[from], points[to]));
        if (offset > c.offset)
            c = (chord){from, to, i, offset};
    }
    return c;
}

/* Whether a kept neighbour of vertex `i` lies at `goal`. */
static bool leads_to(const scene *s, size_t i, pk_point goal) {
    const vertex *all = s->vertices.items;
    for (ptrdiff_t step = -1; step <= 1; step += 2) {
        size_t k = i + (size_t)step;
        while (k < s->vertices.count && !all[k].kept)
            k += (size_t)step;
        if (k < s->vertices.count && all[k].line == all[i].line &&
            pk_same(s->points.items[k], goal))
            return true;
    }
    return false;
}

static bool is_in_the_way(const scene *s, chord c, size_t i, double touch) {
    pk_point p = s->points.items[i];
    pk_point ends[] = {s->points.items[c.from], s->points.items[c.to]};
    if (pk_same(p, ends[0]))
        return leads_to(s, i, ends[1]);
    if (pk_same(p, ends[1]))
        return false;
    double apart = sqrt(pk_edge_distance_squared(p, ends[0], ends[1]));
    if (apart > c.offset + touch)
        return false;
    pk_line replaced = {s->points.items + c.from, c.to - c.from + 1, false};
    return apart <= touch ||
           pk_line_crossings(replaced, p) != pk_line_crossings((pk_line){ends, 2, false}, p);
}

/* The lines do not cross, so another can come to cross the chord only if it has a vertex between
 * the chord and what that replaces. */
static bool is_clear(const scene *s, chord c) {
    double touch = TOUCH_EPSILONS * s->site->epsilon;
    pk_box box = pk_box_of_edge(s->points.items[c.from], s->points.items[c.to]);
    PK_GRID_EACH (slot, &s->grid, pk_box_grown(box, c.offset + touch)) {
        size_t i = s->grid.items[slot];
        if (s->vertices.items[i].kept && i != c.from && i != c.to && is_in_the_way(s, c, i, touch))
            return false;
    }
    return true;
}

static bool is_accurate(scene *s, const pk_strand *strand, chord c) {
    if (isinf(strand->max_shift) || s->vertices.items[c.from].accurate_to == c.to)
        return true;
    pk_point ends[] = {s->points.items[c.from], s->points.items[c.to]};
    pk_deviation shift = pk_measure_deviation((pk_line){ends, 2, false}, &strand->source_edges,
                                              strand->max_shift, s->site->epsilon / 3);
    if (shift.greatest > strand->max_shift)
        return false;
    s->vertices.items[c.from].accurate_to = c.to;
    return true;
}

/* Returns whether it put a vertex back. */
static bool mend(scene *s, const pk_strand *strand, size_t first, size_t last) {
    bool mended = false;
    for (size_t from = first; from < last;) {
        chord c = chord_from(s, from);
        if (c.to == from + 1 || (!pk_same(s->points.items[from], s->points.items[c.to]) &&
                                 is_accurate(s, strand, c) && is_clear(s, c)))
            from = c.to;
        else
            mended = s->vertices.items[c.farthest].kept = true;
    }
    return mended;
}

bool pk_thin_to_marks(pk_arena *arena, const pk_site *site, pk_line *lines, bool *const *keeps) {
    pk_arena_mark mark = pk_arena_here(arena);
    scene s = {.site = site};
    for (size_t k = 0; k < site->strand_count; k++)
        add_line(arena, &s, lines[k], keeps[k]);
    for (size_t r = 0; r < site->run_count; r++)
        for (size_t i = 0; i <= site->runs[r].strand_count; i++)
            add_line(arena, &s, site->runs[r].fixed[i].line, NULL);
    add_points(arena, &s, site->obstacles);
    add_points(arena, &s, site->witnesses);
    if (!s.vertices.count)
        return false;
    s.grid = pk_grid_of_points(arena, s.points.items, s.points.count, site->epsilon);
    /* A vertex that comes back may be in the way of a chord that has passed already. */
    for (bool mended = true; mended;) {
        mended = false;
        for (size_t k = 0, first = 0; k < site->strand_count; first += lines[k++].count)
            mended |= mend(&s, &site->strands[k], first, first + lines[k].count - 1);
    }
    bool thinned = false;
    for (size_t k = 0, first = 0; k < site->strand_count; first += lines[k++].count)
        for (size_t i = 0; i < lines[k].count; i++) {
            keeps[k][i] = s.vertices.items[first + i].kept;
            thinned |= !keeps[k][i];
        }
    pk_arena_rewind(arena, mark);
    for (size_t k = 0; k < site->strand_count; k++)
        lines[k] = pk_line_marked(arena, lines[k], keeps[k]);
    return thinned;
}

bool pk_thin_by(pk_arena *arena, const pk_site *site, pk_line *lines, pk_marker *marker,
                double threshold) {
    bool **keeps = PK_NEW(arena, bool *, site->strand_count);
    for (size_t k = 0; k < site->strand_count; k++)
        keeps[k] = marker(arena, lines[k], threshold);
    return pk_thin_to_marks(arena, site, lines, keeps);
}
