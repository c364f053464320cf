#include "operators/forces.h"

/* Lines may converge on a junction, but are a full gap apart before its exempt ground ends. */
static const double WEDGE_EPSILONS = 1.8;
/* Nearer than this along the line, the limit on curvature does the work of pairs. */
static const double NEIGHBOUR_SPACINGS = 3.5;
/* A pair this much further apart than its demand will not close the gap before the next set-up. */
static const double PAIR_SLACK_SPACINGS = 0.7;
/* Along a gentle curve every chord is near its demand, and none comes nearer. */
static const double BEND_SLACK_SHARE = 0.15;
enum { END_BEADS = 7, ROW_BEADS = 8, MOST_IN_COMPANY = 768 };
/* A bead this near to the bank that it has been following looks for no other. */
static const double OWN_BANK_EPSILONS = 0.2;
static const double HOLD_SHARE = 0.8;
static const double CRITICAL_HOLD_SHARE = 0.7;
static const double HOLD_REACH_EPSILONS = 1.5;
/* Area is pressed back once it has used this share of its allowance. */
static const double AREA_SHARE = 0.03;
static const double SIZE_MARGIN = 1.04;
static const double MOST_PRESSURE_SPACINGS = 0.1;

static double wedge(double share_of_length) {
    double t = pk_min(share_of_length, 1);
    return t * (0.4 + 0.6 * t);
}

/* For each bead, its distance from the nearest junction in wedge lengths; at most 2. */
static double *junction_distances(pk_arena *arena, const pk_forces *f) {
    const pk_beads *all = f->beads;
    double length = WEDGE_EPSILONS * f->site->epsilon;
    double *distances = PK_NEW(arena, double, all->count);
    for (size_t i = 0; i < all->count; i++)
        distances[i] = 2;
    for (size_t j = 0; j < f->site->junctions.count; j++) {
        pk_point junction = f->site->junctions.items[j];
        PK_GRID_EACH (slot, &all->grid, pk_box_around(junction, 1.6 * length)) {
            uint32_t i = all->grid.items[slot];
            distances[i] = pk_min(distances[i], pk_distance(all->points[i], junction) / length);
        }
    }
    return distances;
}

/* The sine of an angle up to a right angle, within 0.0002 and the same on every machine. */
static double sine(double angle) {
    double squared = angle * angle;
    return angle * (1 - squared * (0.16605 - 0.00761 * squared));
}

static double demand_between(const pk_forces *f, uint32_t i, uint32_t j, const double *junctions) {
    const pk_bead *a = &f->beads->beads[i];
    const pk_bead *b = &f->beads->beads[j];
    double gap = f->settings.radius * (a->width + b->width);
    double share = (junctions[i] + junctions[j]) / 2 / pk_min(a->width, b->width);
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
    if (line.closed || (first ? i - range.first : range.end - i) > END_BEADS)
        return (pk_point){INFINITY, INFINITY};
    return line.points[first ? 0 : line.count - 1];
}

/* The beads near a few in a row, relative to the first of those and in spacings. */
typedef struct company {
    float x[MOST_IN_COMPANY], y[MOST_IN_COMPANY];
    float along[MOST_IN_COMPANY]; /* far off, unless it is on the same leg of the same run */
    uint32_t beads[MOST_IN_COMPANY];
    uint32_t count;
} company;

static void add_pair(pk_arena *arena, pk_forces *f, uint32_t i, uint32_t j,
                     const double *junctions) {
    const pk_beads *all = f->beads;
    double slack = PAIR_SLACK_SPACINGS * f->settings.spacing;
    double squared = pk_distance_squared(all->points[i], all->points[j]);
    double demand = demand_between(f, i, j, junctions);
    /* Where a fixed end is too close, the line parts gently instead of hooking away. */
    if (all->beads[j].run != all->beads[i].run)
        demand = pk_min(demand, pk_distance(nearer_end(f, i), all->points[j]));
    double gap = f->settings.radius * (all->beads[i].width + all->beads[j].width);
    double limit = demand + slack * (demand > 0.995 * gap ? 1 : BEND_SLACK_SHARE);
    if (demand > 0 && squared < limit * limit)
        PK_PUSH(arena, f->pairs,
                (pk_bead_pair){j, (float)demand,
                               (float)share_of(f, all->beads[i].strand, all->beads[j].strand)});
}

/* A bound on what add_pair accepts, without a branch: most of the company is the bead's own line.
 */
static void add_pairs(pk_arena *arena, pk_forces *f, uint32_t i, uint32_t first,
                      const company *near, const double *junctions) {
    const pk_beads *all = f->beads;
    double per_spacing = 1 / f->settings.spacing;
    float x = (float)((all->points[i].x - all->points[first].x) * per_spacing);
    float y = (float)((all->points[i].y - all->points[first].y) * per_spacing);
    float along = (float)((all->beads[i].along - all->beads[first].along) * per_spacing);
    double radius = f->settings.radius * per_spacing;
    float per_gap = (float)(0.5 / (radius * all->beads[i].width));
    float reach =
        (float)(radius * (all->beads[i].width + all->greatest_width) + PAIR_SLACK_SPACINGS);
    int may_pair[MOST_IN_COMPANY];
    for (uint32_t k = 0; k < near->count; k++) {
        float apart = fabsf(near->along[k] - along);
        float angle = apart * per_gap;
        float chord = apart * (1 - angle * angle * (0.166F - 0.0077F * angle * angle)) +
                      (float)(PAIR_SLACK_SPACINGS * BEND_SLACK_SHARE);
        float dx = near->x[k] - x;
        float dy = near->y[k] - y;
        float squared = dx * dx + dy * dy;

        may_pair[k] = (apart >= (float)NEIGHBOUR_SPACINGS) & (squared < reach * reach) &
                      ((angle > 1.45F) | (squared < chord * chord));
    }
    uint32_t candidates[MOST_IN_COMPANY + 1];
    uint32_t count = 0;
    for (uint32_t k = 0; k < near->count; k++) {
        candidates[count] = near->beads[k];
        count += (uint32_t)may_pair[k];
    }
    for (uint32_t k = 0; k < count; k++)
        add_pair(arena, f, i, candidates[k], junctions);
}

/* A company that is full leaves some out, but that takes a crowd which no force could open. */
static void gather(const pk_forces *f, uint32_t first, uint32_t end, company *near) {
    const pk_beads *all = f->beads;
    const pk_bead *own = &all->beads[first];
    double per_spacing = 1 / f->settings.spacing;
    pk_box box = pk_box_empty();
    for (uint32_t i = first; i < end; i++)
        box = pk_box_with(box, all->points[i]);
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
                 (count + 1 < MOST_IN_COMPANY);
    }
    near->count = count;
}

/* Beads that move, of one strand, from `first` on. */
static uint32_t end_of_row(const pk_beads *all, uint32_t first) {
    uint32_t end = first + 1;
    while (end < all->count && end - first < ROW_BEADS &&
           all->beads[end].strand == all->beads[first].strand)
        end++;
    return end;
}

static uint32_t nearest_bead(const pk_beads *all, uint32_t strand, pk_point p, double reach) {
    uint32_t nearest = PK_FIXED_BEAD;
    double least = reach * reach;
    PK_GRID_EACH (slot, &all->grid, pk_box_around(p, reach)) {
        uint32_t i = all->grid.items[slot];
        double squared = pk_distance_squared(all->points[i], p);
        if (squared < least && i >= all->strands[strand].first && i <= all->strands[strand].end) {
            least = squared;
            nearest = i;
        }
    }
    return nearest;
}

/* Walks from a bead that was near the point before, and says whether it came within `slack`. */
static bool walk_near(const pk_beads *all, uint32_t *bead, pk_point p, double slack) {
    double squared = pk_distance_squared(all->points[*bead], p);
    for (;;) {
        uint32_t next = all->beads[*bead].next;
        double next_squared = pk_distance_squared(all->points[next], p);
        if (next_squared >= squared)
            return squared <= slack * slack;
        squared = next_squared;
        *bead = next;
    }
}

/* Ties the nearest bead to each point of the source that the line is about to leave behind. */
static void hold(pk_forces *f, uint32_t strand, const pk_point *points, size_t count,
                 double slack) {
    const pk_beads *all = f->beads;
    uint32_t near = all->strands[strand].first;
    for (size_t k = 0; k < count; k++) {
        if (walk_near(all, &near, points[k], 0.85 * slack))
            continue;
        uint32_t i = nearest_bead(all, strand, points[k],
                                  slack + HOLD_REACH_EPSILONS * f->site->epsilon / 2);
        if (i == PK_FIXED_BEAD)
            continue;
        near = i;
        pk_bead_forces *on = &f->on[i];
        if (pk_distance(all->points[i], points[k]) - slack >
            pk_distance(all->points[i], on->held_to) - on->slack) {
            on->held_to = points[k];
            on->slack = slack;
        }
    }
}

static void note_obstacles(pk_forces *f) {
    const pk_beads *all = f->beads;
    for (size_t k = 0; k < f->site->obstacles.count; k++) {
        pk_point obstacle = f->site->obstacles.items[k];
        PK_GRID_EACH (slot, &all->grid, pk_box_around(obstacle, 3 * f->settings.spacing)) {
            pk_point p = all->points[all->grid.items[slot]];
            pk_bead_forces *on = &f->on[all->grid.items[slot]];
            if (!on->has_obstacle ||
                pk_distance_squared(p, obstacle) < pk_distance_squared(p, on->obstacle))
                on->obstacle = obstacle;
            on->has_obstacle = true;
        }
    }
}

/* Of what was already amiss, a site makes up only its share of the shore, or it would bulge. */
static double area_wanted(const pk_face *face, double area, double shore) {
    double share = pk_min(1.25 * shore / face->perimeter, 1);
    double allowance = AREA_SHARE * face->max_change * face->source_area;
    double least = pk_max(face->source_area - allowance, SIZE_MARGIN * face->least_area);
    double most = pk_max(face->source_area + allowance, least);
    if (face->area < least)
        least = face->area + share * (least - face->area);
    if (face->area > most)
        most = face->area + share * (most - face->area);
    return pk_clamp(area, least, most) - area;
}

static double *pressures_of(pk_arena *arena, const pk_forces *f, const pk_line *lines) {
    const pk_site *site = f->site;
    double *pressures = PK_ZEROED(arena, double, site->strand_count);
    const double *areas = pk_site_face_areas(arena, site, lines);
    double *shores = PK_ZEROED(arena, double, site->face_count);
    for (size_t s = 0; s < site->strand_count; s++)
        for (size_t b = 0; b < site->strands[s].bound_count; b++)
            shores[site->strands[s].bounds[b].face] += (double)lines[s].count * f->settings.spacing;
    double most = MOST_PRESSURE_SPACINGS * f->settings.spacing;
    for (size_t s = 0; s < site->strand_count; s++) {
        for (size_t b = 0; b < site->strands[s].bound_count; b++) {
            pk_bound bound = site->strands[s].bounds[b];
            double depth =
                area_wanted(&site->faces[bound.face], areas[bound.face], shores[bound.face]) /
                shores[bound.face];
            pressures[s] -= bound.side * depth / 4;
        }
        pressures[s] = pk_clamp(pressures[s], -most, most);
    }
    return pressures;
}

pk_forces pk_forces_set_up(pk_arena *arena, const pk_site *site, pk_beads *beads,
                           const pk_line *lines, const pk_line *owed, pk_force_settings settings) {
    pk_forces f = {.site = site,
                   .settings = settings,
                   .beads = beads,
                   .clearance = settings.spacing,
                   .on = PK_NEW(arena, pk_bead_forces, beads->count),
                   .normals = PK_ZEROED(arena, pk_point, beads->count),
                   .turns = PK_ZEROED(arena, double, beads->count),
                   .moved = PK_NEW(arena, pk_point, beads->count)};
    f.pressures = pressures_of(arena, &f, lines);
    const double *junctions = junction_distances(arena, &f);
    const pk_edge *anchor = NULL;
    company near;
    near.count = 0;
    for (uint32_t i = 0, first = 0, end = 0; i < beads->count; i++) {
        uint32_t s = beads->beads[i].strand;
        if (s != PK_FIXED_BEAD) {
            const pk_edge *hint = i && beads->beads[i - 1].strand == s ? anchor : NULL;
            anchor = pk_edge_index_near(&site->strands[s].source_edges, beads->points[i], hint,
                                        OWN_BANK_EPSILONS * site->epsilon)
                         .edge;
            if (i >= end) {
                first = i;
                end = end_of_row(beads, i);
                gather(&f, first, end, &near);
            }
            add_pairs(arena, &f, i, first, &near, junctions);
        }
        f.on[i] = (pk_bead_forces){
            .end_pair = (uint32_t)f.pairs.count, .anchor = anchor, .slack = INFINITY};
    }
    for (uint32_t s = 0; s < site->strand_count && settings.hold > 0; s++) {
        const pk_strand *strand = &site->strands[s];
        hold(&f, s, owed[s].points, owed[s].count, HOLD_SHARE * strand->max_loss);
        hold(&f, s, strand->critical_points, strand->critical_count,
             CRITICAL_HOLD_SHARE * strand->max_loss);
    }
    note_obstacles(&f);
    return f;
}
