#include "operators/relax/beads.h"

/* Beads are kept this many spacings from other lines, so that their chords cannot cross them. */
static const double HAIRLINE_SPACINGS = 0.7;
enum { LEAST_RING_BEADS = 12 };

pk_line **pk_beads_fixed_lines(pk_arena *arena, const pk_site *site, double spacing) {
    pk_line **lines = PK_NEW(arena, pk_line *, site->run_count);
    for (size_t r = 0; r < site->run_count; r++) {
        lines[r] = PK_NEW(arena, pk_line, site->runs[r].strand_count + 1);
        for (size_t i = 0; i <= site->runs[r].strand_count; i++)
            lines[r][i] = pk_line_resample(arena, site->runs[r].fixed[i].line, spacing);
    }
    return lines;
}

static double own_spacing(pk_line line, double spacing) {
    bool is_loop = pk_same(line.points[0], line.points[line.count - 1]);
    return is_loop ? pk_min(spacing, pk_line_length(line) / LEAST_RING_BEADS) : spacing;
}

typedef struct surroundings {
    const pk_site *site;
    pk_edge_index edges;
    double **along; /* [run][vertex] */
    double reach;
} surroundings;

/* The shift away from the nearest other stretch on each side: half of what that gap lacks. */
static pk_point hairline_shift(const surroundings *around, uint32_t run, double along, pk_point p,
                               pk_point heading) {
    pk_line own = around->site->tracks[run].line;
    double ring_length = own.closed ? around->along[run][own.count - 1] : INFINITY;
    double least[2] = {around->reach, around->reach};
    pk_point away[2] = {{0, 0}, {0, 0}};
    PK_GRID_EACH (slot, &around->edges.grid, pk_box_around(p, around->reach)) {
        const pk_edge *edge = &around->edges.edges[around->edges.grid.items[slot]];
        double share = pk_edge_share(p, edge->from, edge->to);
        pk_point offset = pk_sub(p, pk_lerp(edge->from, edge->to, share));
        double distance = pk_norm(offset);
        int side = pk_cross(heading, offset) > 0;
        if (distance >= least[side])
            continue;
        if (edge->line == run) {
            const double *ends = around->along[run] + edge->vertex;
            double apart = fabs(ends[0] + share * (ends[1] - ends[0]) - along);
            if (pk_min(apart, ring_length - apart) < 2 * distance + around->reach / 4)
                continue;
        }
        least[side] = distance;
        away[side] = pk_scale(pk_unit(offset), (around->reach - distance) / 2);
    }
    pk_point shift = pk_add(away[0], away[1]);
    /* Between two neighbours, go no further than their middle. */
    return pk_max(least[0], least[1]) < around->reach ? pk_scale(shift, 0.8) : shift;
}

static pk_line opened(pk_arena *arena, const surroundings *around, const pk_strand *strand,
                      double spacing) {
    pk_line line = strand->track.line;
    pk_line even = pk_line_resample(arena, line, own_spacing(line, spacing));
    const double *along = pk_line_along(arena, line);
    size_t start = pk_site_first_vertex(around->site, strand);
    double step = along[line.count - 1] / (double)(even.count - 1);
    for (size_t i = line.closed ? 0 : 1, v = 1; i + 1 < even.count; i++) {
        while (v + 1 < line.count && along[v] <= step * (double)i)
            v++;
        pk_point shift = hairline_shift(around, strand->run,
                                        around->along[strand->run][start] + step * (double)i,
                                        even.points[i], pk_sub(line.points[v], line.points[v - 1]));
        even.points[i] = pk_add(even.points[i], shift);
    }
    if (line.closed)
        even.points[even.count - 1] = even.points[0];
    return even;
}

pk_line *pk_beads_first_lines(pk_arena *arena, const pk_site *site, double spacing) {
    surroundings around = {.site = site, .reach = HAIRLINE_SPACINGS * spacing};
    pk_line *runs = PK_NEW(arena, pk_line, site->run_count);
    around.along = PK_NEW(arena, double *, site->run_count);
    for (size_t r = 0; r < site->run_count; r++) {
        runs[r] = site->tracks[r].line;
        around.along[r] = site->runs[r].strand_count ? pk_line_along(arena, runs[r]) : NULL;
    }
    around.edges = pk_edge_index_build(arena, runs, site->run_count, 3 * spacing);
    pk_line *lines = PK_NEW(arena, pk_line, site->strand_count);
    for (size_t s = 0; s < site->strand_count; s++)
        lines[s] = opened(arena, &around, &site->strands[s], spacing);
    return lines;
}

/* How far the curve through an edge's ends and their neighbours bows out, per unit of t(1 - t). */
static pk_point bow(pk_line line, size_t from) {
    size_t last = line.count - 1;
    if (!line.closed && (from == 0 || from + 1 == last))
        return (pk_point){0, 0};
    pk_point a = line.points[from];
    pk_point b = line.points[from + 1];
    pk_point before = line.points[from ? from - 1 : last - 1];
    pk_point after = line.points[from + 1 < last ? from + 2 : 1];
    pk_point normal = pk_left_of(pk_unit(pk_sub(b, a)));
    return pk_scale(normal, pk_dot(pk_add(pk_sub(a, before), pk_sub(b, after)), normal) / 4);
}

pk_line pk_beads_respace(pk_arena *arena, pk_line line, double spacing) {
    pk_line even = pk_line_resample(arena, line, own_spacing(line, spacing));
    const double *along = pk_line_along(arena, line);
    double step = along[line.count - 1] / (double)(even.count - 1);
    for (size_t i = 1, v = 1; i + 1 < even.count; i++) {
        while (v + 1 < line.count && along[v] <= step * (double)i)
            v++;
        double span = along[v] - along[v - 1];
        double t = span > 0 ? (step * (double)i - along[v - 1]) / span : 0;
        even.points[i] = pk_add_scaled(even.points[i], bow(line, v - 1), t * (1 - t));
    }
    return even;
}

static void add_bead(pk_beads *all, pk_point p, uint32_t run, uint32_t strand) {
    uint32_t i = (uint32_t)all->count++;
    pk_bead bead = {.previous = i, .next = i, .run = run, .strand = strand};
    if (i && all->beads[i - 1].run == run) {
        bead.previous = i - 1;
        bead.leg = all->beads[i - 1].leg + all->beads[i - 1].sharp;
        bead.along = all->beads[i - 1].along + pk_distance(all->points[i - 1], p);
        all->beads[i - 1].next = i;
    }
    all->points[i] = p;
    all->beads[i] = bead;
}

/* Adds the beads of a run. A part's last point is added as the first of the next part. */
static void string_run(pk_beads *all, const pk_site *site, uint32_t r, const pk_line *fixed,
                       const pk_line *lines) {
    const pk_site_run *run = &site->runs[r];
    uint32_t first = (uint32_t)all->count;
    for (size_t k = 0; k <= run->strand_count; k++) {
        uint32_t s = (uint32_t)(run->first_strand + k);
        for (size_t i = 0; i + 1 < fixed[k].count; i++)
            add_bead(all, fixed[k].points[i], r, PK_FIXED_BEAD);
        if (k == run->strand_count)
            break;
        all->strands[s].first = (uint32_t)all->count;
        for (size_t i = 0; i + 1 < lines[s].count; i++) {
            add_bead(all, lines[s].points[i], r, i || lines[s].closed ? s : PK_FIXED_BEAD);
            all->beads[all->count - 1].sharp = !i && site->strands[s].sharp_start;
        }
        all->strands[s].end = (uint32_t)all->count;
    }
    uint32_t last = (uint32_t)all->count - 1;
    bool ends_in_strand = run->strand_count && !fixed[run->strand_count].count;
    pk_line whole =
        ends_in_strand ? lines[run->first_strand + run->strand_count - 1] : site->tracks[r].line;
    all->ring_lengths[r] = INFINITY;
    if (!run->closed) {
        add_bead(all, whole.points[whole.count - 1], r, PK_FIXED_BEAD);
        return;
    }
    all->ring_lengths[r] =
        all->beads[last].along + pk_distance(all->points[last], all->points[first]);
    all->beads[last].next = first;
    all->beads[first].previous = last;
}

pk_beads pk_beads_string(pk_arena *arena, const pk_site *site, pk_line *const *fixed,
                         const pk_line *lines) {
    size_t most = 0;
    for (size_t s = 0; s < site->strand_count; s++)
        most += lines[s].count;
    for (size_t r = 0; r < site->run_count; r++)
        for (size_t k = 0; k <= site->runs[r].strand_count; k++)
            most += fixed[r][k].count;
    pk_beads all = {.points = PK_NEW(arena, pk_point, most),
                    .beads = PK_NEW(arena, pk_bead, most),
                    .strands = PK_NEW(arena, pk_bead_range, site->strand_count),
                    .ring_lengths = PK_NEW(arena, double, site->run_count)};
    for (uint32_t r = 0; r < site->run_count; r++) {
        size_t first = all.count;
        string_run(&all, site, r, fixed[r], lines);
        float width = (float)(pk_run_epsilon(site, r) / site->epsilon);
        for (size_t i = first; i < all.count; i++)
            all.beads[i].width = width;
        all.greatest_width = pk_max(all.greatest_width, width);
    }
    for (size_t s = 0; s < site->strand_count; s++)
        all.beads[all.beads[all.strands[s].end - 1].next].sharp |= site->strands[s].sharp_end;
    all.grid = pk_grid_of_points(arena, all.points, all.count, site->epsilon * 0.65);
    return all;
}

pk_line pk_beads_line(pk_arena *arena, const pk_beads *beads, size_t strand, bool closed) {
    pk_bead_range range = beads->strands[strand];
    size_t edges = range.end - range.first;
    pk_line line = {PK_NEW(arena, pk_point, edges + 1), edges + 1, closed};
    for (size_t i = 0; i < edges; i++)
        line.points[i] = beads->points[range.first + i];
    line.points[edges] = beads->points[beads->beads[range.end - 1].next];
    return line;
}

static bool straddles(pk_point a, pk_point b, pk_point c, pk_point d) {
    return pk_cross(pk_sub(b, a), pk_sub(c, a)) * pk_cross(pk_sub(b, a), pk_sub(d, a)) < 0;
}

bool pk_beads_are_tangled(const pk_beads *beads, double spacing) {
    const pk_point *points = beads->points;
    for (uint32_t i = 0; i < beads->count; i++) {
        if (beads->beads[i].strand == PK_FIXED_BEAD)
            continue;
        pk_point a = points[i];
        pk_point b = points[beads->beads[i].next];
        /* The grid has the beads where they were a few steps ago. */
        PK_GRID_EACH (slot, &beads->grid, pk_box_around(a, 3 * spacing)) {
            uint32_t j = beads->grid.items[slot];
            pk_point d = points[beads->beads[j].next];
            if (straddles(a, b, points[j], d) && straddles(points[j], d, a, b))
                return true;
        }
    }
    return false;
}
