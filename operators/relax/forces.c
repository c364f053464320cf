#include "operators/relax/forces.h"

#include "operators/site/movable_nodes.h"

/* The sum of these two must stay below 1/2 per unit of zigzag, or the beads oscillate. */
static const double EVENING = 0.11;
static const double UNBENDING = 0.18;
static const double SLIDING = 0.25;
/* A step is at most this share of the spacing or clearance, so that no bead jumps over a line. */
static const double STEP_SHARE = 0.4;
static const double OBSTACLE_SPACINGS = 1.2;
/* Beads stay this far within max_shift, since the line between them and its thinning add to it. */
static const double SHIFT_RESERVE_SPACINGS = 0.32;
static const double RIDGE_RESERVE_SPACINGS = 0.7;
static const double LEAST_SHIFT_SHARE = 0.55;
static const double OUTRANKED_SHARE = 0.1;
/* A bead is jammed if it lacks this share of the gap on both sides. */
static const double JAMMED_SHARE = 0.12;

static void measure_turn(pk_forces *f, uint32_t i, pk_point in, pk_point out) {
    const pk_bead *bead = &f->beads->beads[i];
    if (bead->sharp || bead->previous == i || bead->next == i)
        return;
    pk_point sum = pk_add(in, out);
    double squared = pk_dot(sum, sum);
    double per_length = squared > 0 ? 1 / sqrt(squared) : 0;
    f->normals[i] = pk_left_of(pk_scale(sum, per_length));
    f->turns[i] = 2 * pk_cross(in, out) * per_length; /* the chord between the two */
}

static pk_point heading_from(const pk_beads *all, uint32_t i) {
    return pk_unit(pk_sub(all->points[all->beads[i].next], all->points[i]));
}

/* Measures the turns at a strand's beads, and at the bead that follows them. */
static void measure_turns(pk_forces *f, pk_bead_range range) {
    const pk_beads *all = f->beads;
    pk_point in = heading_from(all, all->beads[range.first].previous);
    for (uint32_t k = range.first; k <= range.end; k++) {
        uint32_t i = k < range.end ? k : all->beads[k - 1].next;
        pk_point out = heading_from(all, i);
        measure_turn(f, i, in, out);
        in = out;
    }
}

typedef struct crowding {
    double left, right;                   /* the strongest push each way; both positive */
    double left_priority, right_priority; /* the highest of the pairs that push each way */
    double clearance;
    double shortfall; /* as a share of the full gap */
} crowding;

static void press(crowding *c, pk_point offset, pk_point normal, double demand, double share,
                  double priority) {
    double distance = pk_norm(offset);
    c->clearance = pk_min(c->clearance, distance);
    if (distance >= demand || distance == 0)
        return;
    double push = (demand - distance) * share * pk_dot(offset, normal) / distance;
    double *side = push > 0 ? &c->left_priority : &c->right_priority;
    *side = pk_max(*side, priority);
    c->left = pk_max(c->left, push);
    c->right = pk_max(c->right, -push);
    c->shortfall = pk_max(c->shortfall, demand - distance);
}

static crowding crowding_at(const pk_forces *f, uint32_t i) {
    const pk_point *points = f->beads->points;
    crowding c = {
        .left_priority = -INFINITY, .right_priority = -INFINITY, .clearance = f->settings.spacing};
    for (uint32_t k = i ? f->on[i - 1].end_pair : 0; k < f->on[i].end_pair; k++) {
        pk_bead_pair pair = f->pairs.items[k];
        pk_point offset = pk_sub(points[i], points[pair.other]);
        if (pk_dot(offset, offset) < pair.demand * pair.demand)
            press(&c, offset, f->normals[i], pair.demand, pair.share, pair.priority);
    }
    /* Without room for both gaps, the one between the more important lines comes first. */
    if (c.left > 0 && c.right > 0 && c.left_priority != c.right_priority)
        *(c.left_priority < c.right_priority ? &c.left : &c.right) *= OUTRANKED_SHARE;
    c.shortfall /= 2 * f->settings.radius;
    if (f->on[i].has_obstacle) {
        double shortfall = c.shortfall;
        press(&c, pk_sub(points[i], f->on[i].obstacle), f->normals[i],
              OBSTACLE_SPACINGS * f->settings.spacing, 1, INFINITY);
        c.shortfall = shortfall;
    }
    return c;
}

static double held_step(const pk_forces *f, uint32_t i) {
    if (isinf(f->on[i].slack))
        return 0;
    pk_point way = pk_sub(f->on[i].held_to, f->beads->points[i]);
    double distance = pk_norm(way);
    if (distance <= f->on[i].slack)
        return 0;
    return f->settings.hold * (1 - f->on[i].slack / distance) * pk_dot(way, f->normals[i]);
}

/* The neighbours of a held bead follow it, or the line would form a spike. */
static double holding(const pk_forces *f, uint32_t i) {
    const pk_bead *bead = &f->beads->beads[i];
    double steps[] = {held_step(f, i), 0.8 * held_step(f, bead->previous),
                      0.8 * held_step(f, bead->next)};
    return pk_max(pk_max(steps[0], steps[1]), pk_max(steps[2], 0)) +
           pk_min(pk_min(steps[0], steps[1]), pk_min(steps[2], 0));
}

static pk_point within_limit(const pk_forces *f, uint32_t i, pk_point p) {
    double max_shift = f->site->strands[f->beads->beads[i].strand].max_shift;
    double reserve = f->on[i].on_ridge ? RIDGE_RESERVE_SPACINGS : SHIFT_RESERVE_SPACINGS;
    double limit = pk_max(max_shift - reserve * f->settings.spacing, LEAST_SHIFT_SHARE * max_shift);
    pk_point anchor = pk_nearest_on(f->on[i].anchor, p);
    double squared = pk_distance_squared(p, anchor);
    return squared > limit * limit ? pk_lerp(anchor, p, limit / sqrt(squared)) : p;
}

/* A fixed end cannot ease its own turn, so the bead beside it does. */
static double excess_at_end(const pk_forces *f, uint32_t i, double sharpest) {
    if (f->beads->beads[i].strand != PK_FIXED_BEAD)
        return 0;
    return f->turns[i] - pk_clamp(f->turns[i], -sharpest, sharpest);
}

static double move_bead(pk_forces *f, uint32_t i) {
    const pk_bead *bead = &f->beads->beads[i];
    const pk_point *points = f->beads->points;
    pk_point p = points[i];
    pk_point normal = f->normals[i];
    pk_point tangent = {normal.y, -normal.x};
    pk_point span = pk_sub(points[bead->next], points[bead->previous]);
    double spacing =
        pk_min(f->settings.spacing, pk_max(pk_dot(span, tangent) / 2, f->settings.spacing / 2));
    double sharpest = spacing / (f->settings.radius * bead->width);
    double turn = f->turns[i];
    double excess = turn - pk_clamp(turn, -sharpest, sharpest);
    double step =
        spacing * (EVENING * (turn - (f->turns[bead->previous] + f->turns[bead->next]) / 2) +
                   UNBENDING * excess);
    step -= spacing * UNBENDING *
            (excess_at_end(f, bead->previous, sharpest) + excess_at_end(f, bead->next, sharpest));
    crowding c = crowding_at(f, i);
    f->jammed += pk_min(c.left, c.right) > JAMMED_SHARE * f->settings.radius;
    f->clearance = pk_min(f->clearance, c.clearance);
    f->strain += c.shortfall;
    double pull = f->settings.pull * pk_clamp(1 - 25 * c.shortfall, 0.1, 1);
    /* Squeezed from both sides, a full step each way would overshoot into a zigzag. */
    double push = (c.left - c.right) * (c.left > 0 && c.right > 0 ? 0.5 : 1);
    step += push + holding(f, i) + f->pressures[bead->strand] +
            pull * pk_dot(pk_sub(pk_nearest_on(f->on[i].anchor, p), p), normal);
    double most = STEP_SHARE * c.clearance;
    /* The clearance limits the step only toward a side that pushes the bead. */
    step = pk_clamp(step, c.left > 0 ? -most : -STEP_SHARE * spacing,
                    c.right > 0 ? most : STEP_SHARE * spacing);
    double slide =
        SLIDING *
        pk_dot(pk_sub(pk_lerp(points[bead->previous], points[bead->next], 0.5), p), tangent);
    f->moved[i] = within_limit(f, i, pk_add_scaled(pk_add_scaled(p, normal, step), tangent, slide));
    return pk_max(c.shortfall, 0.2 * fabs(excess));
}

double pk_forces_apply(pk_forces *f) {
    pk_beads *all = f->beads;
    size_t strand_count = f->site->strand_count;
    for (size_t s = 0; s < strand_count; s++)
        measure_turns(f, all->strands[s]);
    double worst = 0;
    f->stir = 0;
    f->jammed = 0;
    f->strain = 0;
    for (size_t s = 0; s < strand_count; s++)
        for (uint32_t i = all->strands[s].first; i < all->strands[s].end; i++)
            if (all->beads[i].strand != PK_FIXED_BEAD)
                worst = pk_max(worst, move_bead(f, i));
    pk_move_nodes(f);
    for (size_t s = 0; s < strand_count; s++)
        for (uint32_t i = all->strands[s].first; i < all->strands[s].end; i++)
            if (all->beads[i].strand != PK_FIXED_BEAD) {
                f->stir = pk_max(f->stir,
                                 fabs(pk_dot(pk_sub(f->moved[i], all->points[i]), f->normals[i])));
                all->points[i] = f->moved[i];
            }
    return worst;
}
