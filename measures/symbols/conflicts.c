#include "measures/symbols/conflicts.h"

#include "measures/legibility/separation.h"
#include "measures/shape/built.h"

/* The lines are simplified afterwards, and a solver falls a little short. */
static const double RESERVE_MM = 0.03;
/* Operators open a fork this much sooner than the checks ask, and take it up a little sooner, since
 * the checks sample it more finely. */
static const double FORK_SHARE = 0.82, CHECKED_FORK_SHARE = 0.86;
/* A last touch is not smoothed afterwards, so it is kept for forks that the checks would fail:
 * those that lack even the little by which beams stray from their line. */
static const double LAST_FORK_SHARE = 0.86, LAST_CHECKED_FORK_SHARE = 0.95;
static const double FORK_MOUTH_SHARE = 1.15, STRAYING_MM = 0.012;
/* Lines that are excused keep this share of their distance, so that no fork closes. */
static const double KEPT_SHARE = 0.8;
/* A curve may stand out so much more than it is aimed to. */
static const double CURVE_SLACK = 0.12;
/* A hairpin is closed if it is narrower than this share of a half circle that fits. */
static const double OPEN_SHARE = 0.8;
/* Its legs are held apart up to this many gaps from the apex, which no junction excuses. */
static const double LEG_GAPS = 2.4, APEX_STEP_GAPS = 0.2;
enum { MOST_BEAMS_IN_REACH = 300 };

pk_conflict_survey pk_conflict_survey_of(pk_arena *arena, pk_truss *truss, bool touches_up) {
    return (pk_conflict_survey){truss, pk_find_hairpins(arena, truss), touches_up,
                                PK_ZEROED(arena, pk_grants, truss->posts.count),
                                .spots = PK_NEW(arena, pk_line_spot, truss->posts.count)};
}

void pk_survey_forks(pk_arena *arena, pk_conflict_survey *survey) {
    const pk_truss *truss = survey->truss;
    pk_point *points = PK_NEW(arena, pk_point, truss->posts.count);
    pk_line *lines = PK_NEW(arena, pk_line, truss->graph->arc_count);
    int *priorities = PK_NEW(arena, int, truss->graph->arc_count);
    for (uint32_t p = 0; p < truss->posts.count; p++)
        points[p] = pk_joint_at(truss, p)->place;
    for (uint32_t a = 0; a < truss->graph->arc_count; a++) {
        uint32_t first = truss->first_post[a], end = truss->first_post[a + 1];
        lines[a] = (pk_line){points + first, end - first, truss->graph->arcs[a].source.line.closed};
        double along = 0;
        priorities[a] = truss->posts.items[first].limits->priority;
        for (uint32_t p = first; p < end; p++) {
            uint32_t before = p - (p > first), after = p + (p + 1 < end);
            along += pk_distance(points[before], points[p]);
            int priority = truss->posts.items[p].limits->priority;
            priorities[a] = priority > priorities[a] ? priority : priorities[a];
            survey->spots[p] =
                (pk_line_spot){a, along, points[p], pk_sub(points[after], points[before])};
        }
    }
    survey->forks =
        pk_forks_of(arena, lines, priorities, truss->graph->arc_count, truss->widest_gap);
    pk_learn_links(&survey->forks);
}

pk_concession pk_concession_of(const pk_conflict_survey *survey, uint32_t post, uint32_t arc) {
    const pk_grant *own = survey->grants[post].others;
    for (size_t i = 0; i < PK_MOST_GRANTS; i++)
        if (own[i].arc == arc || !own[i].concession)
            return own[i].concession;
    return PK_CONCEDES_ALL;
}

void pk_concede(const pk_conflict_survey *survey, uint32_t post, uint32_t arc,
                pk_concession concession) {
    pk_grant *own = survey->grants[post].others, *last = own + PK_MOST_GRANTS - 1;
    while (own < last && own->concession && own->arc != arc)
        own++;
    if (own->arc != arc || concession > own->concession)
        *own = (pk_grant){arc, concession};
}

typedef struct finder {
    pk_arena *arena;
    const pk_conflict_survey *survey;
    const pk_truss *truss;
    pk_lookout lookout;
    pk_encounters found;
} finder;

static pk_point place_of(const finder *f, uint32_t post) {
    const pk_joint *joint = pk_joint_at(f->truss, post);
    return f->lookout.at_trial ? joint->trial : joint->place;
}

static pk_concession concession_for(const finder *f, const pk_encounter *e) {
    const pk_post *posts = f->truss->posts.items;
    pk_concession own = pk_concession_of(f->survey, e->post, posts[e->from].arc);
    pk_concession other =
        pk_concession_of(f->survey, e->share < 0.5 ? e->from : e->to, posts[e->post].arc);
    return own > other ? own : other;
}

static double kept_distance(const finder *f, const pk_encounter *e) {
    pk_point foot =
        pk_lerp(pk_joint_at(f->truss, e->from)->rest, pk_joint_at(f->truss, e->to)->rest, e->share);
    return KEPT_SHARE * fabs(pk_dot(e->normal, pk_sub(pk_joint_at(f->truss, e->post)->rest, foot)));
}

static bool is_one_bend(const pk_truss *truss, const pk_encounter *e, double epsilon) {
    const pk_post *posts = truss->posts.items;
    uint32_t arc = posts[e->post].arc;
    if (arc != posts[e->from].arc)
        return false;
    double apart = fabs(posts[e->post].along - posts[e->from].along);
    if (truss->graph->arcs[arc].source.line.closed)
        apart = pk_min(apart, posts[truss->first_post[arc + 1] - 1].along - apart);
    return apart < epsilon * PK_SAME_BEND_EPSILONS;
}

static bool is_excused(const finder *f, const pk_encounter *e, double gap, double epsilon) {
    const pk_line_spot *spots = f->survey->spots;
    pk_line_spot foot = spots[e->share < 0.5 ? e->from : e->to];
    foot.along = spots[e->from].along + e->share * (spots[e->to].along - spots[e->from].along);
    foot.point = pk_lerp(spots[e->from].point, spots[e->to].point, e->share);
    return pk_fork_excuses(&f->survey->forks, spots[e->post], foot, gap, epsilon);
}

static void add(finder *f, pk_encounter e, double white) {
    if (e.distance >= e.demand + f->lookout.margin)
        return;
    pk_concession concession =
        f->lookout.concedes_nothing ? PK_CONCEDES_NOTHING : concession_for(f, &e);
    e.concession = concession;
    if (concession == PK_CONCEDES_WHITE) {
        e.need = pk_max(e.need - white, 0);
        e.demand = pk_max(e.demand - white, pk_min(e.demand, kept_distance(f, &e)));
    } else if (concession == PK_CONCEDES_ALL) {
        e.need = 0;
        e.demand = pk_min(e.demand, kept_distance(f, &e));
    }
    if (e.distance < e.demand + f->lookout.margin)
        PK_PUSH(f->arena, f->found, e);
}

/* Sets what two lines need of each other there. False if a bend or a junction excuses them. */
static bool demand_gap(const finder *f, pk_encounter *e) {
    const pk_post *own = &f->truss->posts.items[e->post], *other = &f->truss->posts.items[e->from];
    double gap = own->arc == other->arc ? pk_spacing(own->limits, other->limits)
                                        : pk_gap_between(own->limits, other->limits);
    double slack = (own->limits->tolerance + other->limits->tolerance) / 2;
    double epsilon = (pk_epsilon(own->limits) + pk_epsilon(other->limits)) / 2;
    /* Outlines without ink have nothing to make room for. */
    bool has_ink = gap > 0 && own->limits->line_width + other->limits->line_width > 0;
    e->demand = pk_max(gap, has_ink ? 0 : epsilon) + slack + RESERVE_MM * f->truss->ground_per_mm;
    if (e->distance >= e->demand + f->lookout.margin)
        return true;
    bool is_last = f->survey->touches_up;
    double opened = is_last ? LAST_FORK_SHARE : FORK_SHARE,
           checked = is_last ? LAST_CHECKED_FORK_SHARE : CHECKED_FORK_SHARE;
    bool is_free = !has_ink || is_one_bend(f->truss, e, epsilon) ||
                   is_excused(f, e, opened * gap, opened * epsilon);
    if (is_free)
        e->demand = pk_min(e->demand, kept_distance(f, e));
    else if (!is_excused(f, e, checked * gap, checked * epsilon))
        e->need = PK_GAP_SHARE * gap;
    if (is_last && e->need > 0 &&
        is_excused(f, e, FORK_MOUTH_SHARE * gap, FORK_MOUTH_SHARE * epsilon))
        e->need += STRAYING_MM * f->truss->ground_per_mm;
    double at_rest = f->survey->touches_up ? kept_distance(f, e) / KEPT_SHARE : 0;
    if (f->survey->touches_up && at_rest >= e->need)
        e->demand = pk_min(e->demand, at_rest);
    return !is_free || !has_ink;
}

/* Where the nearest place on a line is excused, one a little further along it may not be. */
static void look_beside(finder *f, const pk_encounter *nearest, bool ahead, double reach) {
    const pk_truss *truss = f->truss;
    pk_point place = place_of(f, nearest->post);
    for (uint32_t p = ahead ? nearest->to : nearest->from;; p = ahead ? p + 1 : p - 1) {
        pk_point way = pk_sub(place, place_of(f, p));
        pk_encounter e = {nearest->post, p, p, 0, pk_unit(way), pk_norm(way), .kind = PK_OF_LINES};
        if (e.distance >= reach || !(e.distance > 0))
            return;
        if (demand_gap(f, &e)) {
            if (e.need > 0)
                add(f, e, truss->posts.items[p].limits->min_gap);
            return;
        }
        if (ahead ? pk_ends_arc(truss, p) : pk_starts_arc(truss, p))
            return;
    }
}

static void judge(finder *f, pk_encounter e) {
    const pk_limits *limits = f->truss->posts.items[e.post].limits;
    bool is_owed = demand_gap(f, &e);
    add(f, e, limits->min_gap);
    double reach = (pk_epsilon(limits) + pk_epsilon(f->truss->posts.items[e.from].limits)) / 2;
    for (int ahead = 0; ahead < 2 && !is_owed; ahead++)
        look_beside(f, &e, ahead, reach);
}

static void meet(finder *f, uint32_t post, uint32_t beam, double reach) {
    const pk_truss *truss = f->truss;
    pk_point p = place_of(f, post), from = place_of(f, beam), to = place_of(f, beam + 1);
    const pk_joint *own = pk_joint_at(truss, post);
    if (pk_edge_distance_squared(p, from, to) >= reach * reach || own == pk_joint_at(truss, beam) ||
        own == pk_joint_at(truss, beam + 1) ||
        !(own->reach + pk_joint_at(truss, beam)->reach + pk_joint_at(truss, beam + 1)->reach > 0))
        return;
    double share = pk_edge_share(p, from, to);
    pk_point way = pk_sub(p, pk_lerp(from, to, share));
    if (pk_norm(way) > 0)
        judge(f, (pk_encounter){post, beam, beam + 1, share, pk_unit(way), .distance = pk_norm(way),
                                .kind = PK_OF_LINES});
}

typedef struct beam {
    pk_point from, to;
    pk_point way, onward; /* along it, and along the next; zero at the arc's end */
    uint32_t post;
    bool is_first;
} beam;

static beam beam_of(const finder *f, uint32_t post) {
    pk_point from = place_of(f, post), to = place_of(f, post + 1);
    return (beam){from,
                  to,
                  pk_sub(to, from),
                  pk_sub(place_of(f, post + 1 + !pk_ends_arc(f->truss, post + 1)), to),
                  post,
                  pk_starts_arc(f->truss, post)};
}

/* Only the nearest place of each stretch counts: one within a beam, or the corner after it. */
static bool faces(const beam *own, pk_point place) {
    pk_point beyond = pk_sub(place, own->to);
    return (own->is_first || pk_dot(pk_sub(place, own->from), own->way) > 0) &&
           (pk_dot(beyond, own->way) < 0 || pk_dot(beyond, own->onward) <= 0);
}

/* Among so many beams no displacement makes room, and their encounters would fill the memory. */
static bool is_in_solid_ink(const pk_grid *grid, const beam *by_cell, pk_point place,
                            double reach) {
    pk_box box = pk_box_around(place, reach);
    size_t count = 0;
    for (pk_grid_query cells = pk_grid_search(grid, box); pk_grid_next(&cells);)
        count += cells.to - cells.from;
    if (count <= MOST_BEAMS_IN_REACH)
        return false;
    count = 0;
    PK_GRID_EACH (slot, grid, box) {
        count += pk_distance_squared(by_cell[slot].from, place) < reach * reach;
        if (count > MOST_BEAMS_IN_REACH)
            return true;
    }
    return false;
}

static void meet_beams(finder *f) {
    pk_index_list beams = f->lookout.beams;
    pk_point *middles = PK_NEW(f->arena, pk_point, beams.count);
    double longest = 0;
    for (size_t b = 0; b < beams.count; b++) {
        pk_point from = place_of(f, beams.items[b]), to = place_of(f, beams.items[b] + 1);
        middles[b] = pk_lerp(from, to, 0.5);
        longest = pk_max(longest, pk_distance(from, to));
    }
    pk_grid grid = pk_grid_of_points(f->arena, middles, beams.count, f->truss->widest_gap * 0.6);
    beam *by_cell = PK_NEW(f->arena, beam, beams.count);
    for (size_t slot = 0; slot < beams.count; slot++)
        by_cell[slot] = beam_of(f, beams.items[grid.items[slot]]);
    for (size_t b = 0; b < 2 * beams.count; b++) {
        uint32_t post = beams.items[b / 2] + b % 2;
        if (b % 2 && b / 2 + 1 < beams.count && beams.items[b / 2 + 1] == post)
            continue;
        const pk_limits *limits = f->truss->posts.items[post].limits;
        double reach = (pk_widest_gap(limits) + limits->tolerance + f->truss->widest_gap) / 2 +
                       RESERVE_MM * f->truss->ground_per_mm + f->lookout.margin;
        pk_point place = place_of(f, post);
        if (is_in_solid_ink(&grid, by_cell, place, reach))
            continue;
        PK_GRID_EACH (slot, &grid, pk_box_around(place, reach + longest / 2)) {
            if (faces(&by_cell[slot], place))
                meet(f, post, by_cell[slot].post, reach);
        }
    }
}

/* Places at one length from the apex lie as far apart as on a half circle between parallel legs. */
static void meet_legs(finder *f, const pk_hairpin *hairpin) {
    const pk_stroke *stroke = &f->survey->hairpins.strokes.items[hairpin->stroke];
    const pk_limits *limits = f->truss->posts.items[hairpin->post].limits;
    double gap = hairpin->gap;
    double farthest = pk_min(LEG_GAPS * gap, pk_max(hairpin->legs - gap, gap));
    for (int step = 1; step * APEX_STEP_GAPS * gap <= farthest; step++)
        for (int side = -1; side <= 1; side += 2) {
            pk_stroke_place here =
                pk_stroke_place_at(stroke, hairpin->station + side * step * APEX_STEP_GAPS * gap);
            uint32_t post = here.share < 0.5 ? here.from : here.to;
            double length = step * APEX_STEP_GAPS * gap +
                            side * (here.share < 0.5 ? -here.share : 1 - here.share) *
                                pk_distance(pk_joint_at(f->truss, here.from)->home,
                                            pk_joint_at(f->truss, here.to)->home);
            pk_stroke_place there = pk_stroke_place_at(stroke, hairpin->station - side * length);
            double chord = gap * sin(pk_min(2 * length / gap, PK_PI / 2));
            pk_encounter e = {post,
                              there.from,
                              there.to,
                              there.share,
                              pk_scale(hairpin->across, side),
                              .need = OPEN_SHARE * chord,
                              .demand = chord,
                              .kind = PK_IN_HAIRPIN};
            pk_point foot = pk_lerp(place_of(f, there.from), place_of(f, there.to), there.share);
            /* Further out the legs may curve together, away from the apex's axis. */
            if (length > gap)
                e.normal = pk_unit(pk_sub(place_of(f, post), foot));
            e.distance = pk_dot(e.normal, pk_sub(place_of(f, post), foot));
            e.need = 2 * length < gap ? 0 : e.need;
            if (length > 0 && pk_joint_at(f->truss, post)->reach > 0)
                add(f, e, limits->min_gap * chord / gap);
        }
}

/* On a circle, a point stands out of the chord between two others by the product of its distances
 * from them, over the diameter. The chord between its neighbours is no check, but keeps a solver
 * from leaving a corner inside the curve. */
static void meet_chord(finder *f, uint32_t post, bool is_local) {
    const pk_post *posts = f->truss->posts.items;
    double radius = pk_least_radius(posts[post].limits),
           reach = is_local ? 0 : PK_CURVE_CHORD_RADII * radius;
    if (!(radius > 0 && pk_joint_at(f->truss, post)->reach > 0) || pk_starts_arc(f->truss, post) ||
        (!f->lookout.concedes_nothing && pk_concession_of(f->survey, post, posts[post].arc)))
        return;
    uint32_t from = post - 1, to = post + 1;
    while (!pk_starts_arc(f->truss, from) && posts[post].station - posts[from - 1].station < reach)
        from--;
    while (!pk_ends_arc(f->truss, to) && posts[to + 1].station - posts[post].station < reach)
        to++;
    pk_point a = place_of(f, from), p = place_of(f, post), b = place_of(f, to);
    double share = pk_edge_share(p, a, b), sag = pk_distance(p, pk_lerp(a, b, share));
    double most = pk_distance(a, p) * pk_distance(p, b) / (2 * radius);
    if (sag > 0 && sag > most - f->lookout.margin &&
        pk_min(pk_distance(a, p), pk_distance(p, b)) > reach / 8)
        PK_PUSH(f->arena, f->found,
                (pk_encounter){post, from, to, share, pk_unit(pk_sub(pk_lerp(a, b, share), p)),
                               3 * most - sag,
                               .need = is_local ? -INFINITY : (2 - CURVE_SLACK) * most,
                               .demand = 2 * most, .kind = PK_IN_CURVE, .offset = 3 * most});
}

pk_encounters pk_find_encounters(pk_arena *arena, const pk_conflict_survey *survey,
                                 pk_lookout lookout) {
    finder f = {arena, survey, survey->truss, lookout, .found = {0}};
    meet_beams(&f);
    for (size_t b = 0; b < 2 * lookout.beams.count; b++)
        meet_chord(&f, lookout.beams.items[b / 2], b % 2);
    for (size_t h = 0; !survey->touches_up && h < lookout.hairpin_count; h++)
        meet_legs(&f, &survey->hairpins.list.items[lookout.hairpins[h]]);
    return f.found;
}
