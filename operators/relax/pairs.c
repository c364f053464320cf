/* Which beads must keep apart in `relax`, and how far. */
#include "base/vectors.h"
#include "measures/legibility/precedence.h"
#include "operators/site/movable_nodes.h"

/* Lines may converge on a junction, but are a full gap apart before its exempt ground ends. */
static const double WEDGE_EPSILONS = 1.8;

/* Nearer than this along the line, the limit on curvature does the work of pairs. */
static const double NEIGHBOUR_SPACINGS = 3.5;
/* A pair this much further apart than its demand will not close the gap before the next set-up. */
static const double PAIR_SLACK_SPACINGS = 0.7;
/* Less slack within one bend, where every chord is close to its demand and stays so. */
static const double BEND_SLACK_SHARE = 0.15;
enum { END_BEADS = 7, ROW_BEADS = 8, MOST_NEIGHBOURS = 768 };

static double wedge(double share_of_length) {
    double t = pk_min(share_of_length, 1);
    return t * (0.4 + 0.6 * t);
}

typedef struct wedges {
    double *distances; /* of each bead from the nearest junction, in wedge lengths; at most 2 */
    double *levels;    /* likewise the highest of the junctions within one, if they have levels */
    pk_forks forks;
} wedges;

static pk_forks forks_of(pk_arena *arena, const pk_forces *f) {
    const pk_beads *all = f->beads;
    pk_line *lines = PK_ZEROED(arena, pk_line, f->site->run_count);
    for (size_t i = all->count; i--;) {
        uint32_t run = all->beads[i].run;
        lines[run] = (pk_line){all->points + i, lines[run].count + 1, f->site->runs[run].closed};
    }
    return pk_forks_of(arena, lines, f->site->samples.priorities, f->site->run_count,
                       all->greatest_width * f->site->epsilon);
}

static wedges wedges_of(pk_arena *arena, const pk_forces *f) {
    const pk_beads *all = f->beads;
    double length = WEDGE_EPSILONS * f->site->epsilon;
    double *distances = PK_NEW(arena, double, all->count),
           *levels = PK_NEW(arena, double, all->count);
    const pk_precedence *order = f->site->samples.precedence;
    for (size_t i = 0; i < all->count; i++) {
        distances[i] = INFINITY;
        levels[i] = -INFINITY;
    }
    /* The distances are squared until the end. */
    for (size_t j = 0; j < f->site->junctions.count; j++) {
        pk_point junction = f->site->junctions.items[j];
        PK_GRID_EACH (slot, &all->grid, pk_box_around(junction, 1.6 * length)) {
            uint32_t i = all->grid.items[slot];
            double squared = pk_distance_squared(all->points[i], junction);
            distances[i] = pk_min(distances[i], squared);
            if (order && squared < length * length)
                levels[i] = pk_max(levels[i], order->junction_levels[j]);
        }
    }
    for (size_t i = 0; i < all->count; i++)
        distances[i] = pk_min(sqrt(distances[i]) / length, 2);
    return (wedges){distances, levels,
                    f->site->junctions.count ? forks_of(arena, f) : (pk_forks){0}};
}

static pk_line_spot spot_of(const pk_beads *all, uint32_t i) {
    const pk_bead *bead = &all->beads[i];
    return (pk_line_spot){bead->run, bead->along, all->points[i],
                          pk_sub(all->points[bead->next], all->points[bead->previous])};
}

/* The share of their gap that two beads must keep, which is less in the wedge of a junction. */
static double wedge_share(const pk_forces *f, uint32_t i, uint32_t j, const wedges *junctions) {
    double width = pk_min(f->beads->beads[i].width, f->beads->beads[j].width);
    double share = (junctions->distances[i] + junctions->distances[j]) / 2 / width;
    double epsilon = (f->beads->beads[i].width + f->beads->beads[j].width) / 2 * f->site->epsilon;
    uint32_t one = f->beads->beads[i].run, other = f->beads->beads[j].run;
    bool converge =
        share < 1 && junctions->forks.arms &&
        (one == other ||
         pk_lines_wait(&f->site->samples, pk_max(junctions->levels[i], junctions->levels[j]), one,
                       other) ||
         pk_fork_excuses(&junctions->forks, spot_of(f->beads, i), spot_of(f->beads, j), epsilon,
                         epsilon));
    return converge ? share : 1;
}

/* The distance that two beads keep in the open. */
static double full_gap(const pk_forces *f, const pk_bead *a, const pk_bead *b) {
    const pk_site_run *one = &f->site->runs[a->run], *other = &f->site->runs[b->run];
    double gap = f->settings.radius * (a->width + b->width);
    if (one->arc == other->arc || isnan(pk_stated_gap(one->limits, other->limits)))
        return gap;
    return gap * pk_gap_between(one->limits, other->limits) /
           pk_spacing(one->limits, other->limits);
}

/* The sine of an angle up to a right angle, within 0.0002 and the same on every machine. */
static double sine(double angle) {
    double squared = angle * angle;
    return angle * (1 - squared * (0.16605 - 0.00761 * squared));
}

static double demand_between(const pk_forces *f, uint32_t i, uint32_t j, double gap,
                             const wedges *junctions) {
    const pk_bead *a = &f->beads->beads[i];
    const pk_bead *b = &f->beads->beads[j];
    double share = wedge_share(f, i, j, junctions);
    if (a->run == b->run) {
        double apart = fabs(a->along - b->along);
        double other_way = f->beads->ring_lengths[a->run] - apart;
        const pk_site_run *run = &f->site->runs[a->run];
        bool passes_corner =
            apart <= other_way
                ? a->leg != b->leg
                : run->strand_count && f->site->strands[run->first_strand].sharp_start;
        apart = pk_min(apart, other_way);
        if (apart < NEIGHBOUR_SPACINGS * f->settings.spacing)
            return 0;
        if (passes_corner)
            share = pk_min(share, apart / (2 * WEDGE_EPSILONS * f->site->epsilon * a->width));
        else if (apart < gap * PK_PI / 2)
            return gap * sine(apart / gap);
    }
    return gap * wedge(share);
}

static double share_of(const pk_forces *f, uint32_t own, uint32_t other) {
    if (other == PK_FIXED_BEAD)
        return 1;
    int own_priority = f->site->strands[own].priority;
    int other_priority = f->site->strands[other].priority;
    if (own_priority == other_priority)
        return 0.5;
    return own_priority > other_priority ? f->settings.yield : 1 - f->settings.yield;
}

static pk_point nearer_end(const pk_forces *f, uint32_t i) {
    uint32_t s = f->beads->beads[i].strand;
    pk_bead_range range = f->beads->strands[s];
    pk_line line = f->site->strands[s].track.line;
    bool first = i - range.first < range.end - i;
    if (line.closed || (first ? i - range.first : range.end - i) > END_BEADS ||
        pk_end_is_movable(f->site, (pk_strand_end){s, !first}))
        return (pk_point){INFINITY, INFINITY};
    return line.points[first ? 0 : line.count - 1];
}

/* The neighbours of a short row of beads, relative to the row's first bead and in spacings. */
typedef struct neighbours {
    float x[MOST_NEIGHBOURS], y[MOST_NEIGHBOURS];
    float along[MOST_NEIGHBOURS]; /* far off, unless it is on the same leg of the same run */
    uint32_t beads[MOST_NEIGHBOURS];
    uint32_t count;
} neighbours;

static void add_pair(pk_arena *arena, pk_forces *f, uint32_t i, uint32_t j, pk_point end,
                     const wedges *junctions) {
    const pk_beads *all = f->beads;
    double slack = PAIR_SLACK_SPACINGS * f->settings.spacing;
    double squared = pk_distance_squared(all->points[i], all->points[j]);
    double gap = full_gap(f, &all->beads[i], &all->beads[j]);
    if (squared >= (gap + slack) * (gap + slack))
        return;
    double demand = demand_between(f, i, j, gap, junctions);
    /* Where a fixed end is too close, the line parts gently instead of hooking away. */
    if (all->beads[j].run != all->beads[i].run && end.x < INFINITY)
        demand = pk_min(demand, pk_distance(end, all->points[j]));
    double limit = demand + slack * (demand > 0.995 * gap ? 1 : BEND_SLACK_SHARE);
    int own = f->site->runs[all->beads[i].run].priority;
    int other = f->site->runs[all->beads[j].run].priority;
    if (demand > 0 && squared < limit * limit)
        PK_PUSH(arena, f->pairs,
                (pk_bead_pair){j, (float)demand,
                               (float)share_of(f, all->beads[i].strand, all->beads[j].strand),
                               (float)pk_min(own, other)});
}

/* Filters the neighbours without branches before add_pair, since most are on the bead's own line.
 * Within one bend only every second bead is paired, which pushes as well as all would. */
PK_VECTORIZED static void add_pairs(pk_arena *arena, pk_forces *f, uint32_t i, uint32_t first,
                                    const neighbours *near, const wedges *junctions) {
    const pk_beads *all = f->beads;
    double per_spacing = 1 / f->settings.spacing;
    float x = (float)((all->points[i].x - all->points[first].x) * per_spacing);
    float y = (float)((all->points[i].y - all->points[first].y) * per_spacing);
    float along = (float)((all->beads[i].along - all->beads[first].along) * per_spacing);
    double radius = f->settings.radius * per_spacing;
    float per_gap = (float)(0.5 / (radius * all->beads[i].width));
    float reach =
        (float)(radius * (all->beads[i].width + all->greatest_width) + PAIR_SLACK_SPACINGS);
    int may_pair[MOST_NEIGHBOURS];
    const uint32_t count = near->count;
    for (uint32_t k = 0; k < count; k++) {
        float apart = fabsf(near->along[k] - along);
        float angle = apart * per_gap;
        float chord = apart * (1 - angle * angle * (0.166F - 0.0077F * angle * angle)) +
                      (float)(PAIR_SLACK_SPACINGS * BEND_SLACK_SHARE);
        float dx = near->x[k] - x;
        float dy = near->y[k] - y;
        float squared = dx * dx + dy * dy;

        may_pair[k] =
            (apart >= (float)NEIGHBOUR_SPACINGS) & (squared < reach * reach) &
            ((angle > 1.45F) | ((squared < chord * chord) & (int)((near->beads[k] ^ i ^ 1U) & 1U)));
    }
    uint32_t partners[MOST_NEIGHBOURS], partner_count = 0;
    for (uint32_t k = 0; k < count; k++) {
        partners[partner_count] = near->beads[k];
        partner_count += (uint32_t)may_pair[k];
    }
    pk_point end = nearer_end(f, i);
    for (uint32_t k = 0; k < partner_count; k++)
        add_pair(arena, f, i, partners[k], end, junctions);
}

/* Beads beyond MOST_NEIGHBOURS are left out; no force could open such a crowd anyway. */
static void gather(const pk_forces *f, uint32_t first, uint32_t end, neighbours *near) {
    const pk_beads *all = f->beads;
    const pk_bead *own = &all->beads[first];
    double per_spacing = 1 / f->settings.spacing;
    pk_box box = pk_line_box((pk_line){all->points + first, end - first, false});
    box = pk_box_grown(box, (own->width + all->greatest_width) * f->settings.radius +
                                PAIR_SLACK_SPACINGS * f->settings.spacing);
    uint32_t count = 0;
    PK_GRID_EACH (slot, &all->grid, box) {
        uint32_t j = all->grid.items[slot];
        pk_point p = all->points[j];
        const pk_bead *other = &all->beads[j];
        near->x[count] = (float)((p.x - all->points[first].x) * per_spacing);
        near->y[count] = (float)((p.y - all->points[first].y) * per_spacing);
        bool in_line = (other->run == own->run) & (other->leg == own->leg);
        near->along[count] =
            (float)((other->along - own->along) * per_spacing) + (in_line ? 0 : 1e7F);
        near->beads[count] = j;
        count += (p.x >= box.west) & (p.x <= box.east) & (p.y >= box.south) & (p.y <= box.north) &
                 (count + 1 < MOST_NEIGHBOURS);
    }
    near->count = count;
}

/* The end of the row of one strand's moving beads that starts at `first`. */
static uint32_t end_of_row(const pk_beads *all, uint32_t first) {
    uint32_t end = first + 1;
    while (end < all->count && end - first < ROW_BEADS &&
           all->beads[end].strand == all->beads[first].strand)
        end++;
    return end;
}

void pk_pair_beads(pk_arena *arena, pk_forces *f) {
    wedges junctions = wedges_of(arena, f);
    neighbours near;
    near.count = 0;
    for (uint32_t i = 0, first = 0, end = 0; i < f->beads->count; i++) {
        bool moves = f->beads->beads[i].strand != PK_FIXED_BEAD;
        if (moves && i >= end) {
            first = i;
            end = end_of_row(f->beads, i);
            gather(f, first, end, &near);
        }
        if (moves)
            add_pairs(arena, f, i, first, &near, &junctions);
        f->on[i].end_pair = (uint32_t)f->pairs.count;
    }
}
