/* The joints of a cluster, moved by least squares until their symbols are clear.
 *
 * A step fixes the direction of each encounter, which makes its gap a linear condition, and solves
 * for the joints' goals. What is jammed there is conceded before anything moves. Later steps
 * correct for the directions having changed, where they have. */

#include "operators/spread/elastic.h"

#include <string.h>

/* Against the weight of the dearer line. Soft conditions find out sooner which of them press, so
 * they harden from one solve to the next. */
static const double HARDNESS[] = {15, 150, 1500};
enum { FIRST_HARD_SOLVE = 2, MOST_SOLVES = 9, SOLVES_OF_A_CROWD = 4, CROWD_JOINTS = 4000 };
enum { MOST_HALVINGS = 5 };
static const double REACH_WEIGHT = 10, BANK_WEIGHT = 0.05, CURVE_WEIGHT = 30;
/* Before lesser lines concede, they may push the greater ones to which they are tied. */
static const double INSISTING_WEIGHT = 60;
/* Joints aim for this share of their reach, since a weight holds them only nearly. */
static const double AIM_SHARE = 0.96, REACH_SHARE = 0.985;
/* A gap that is nearly wide enough is worth keeping, and the line agents may finish it. */
static const double JAMMED_SHARE = 0.93;
/* After the first step only the joints that are restless move, and those this near to them. */
static const double SETTLED_MM = 0.03, NEIGHBOURHOOD_MM = 2;
static const double PRESSING_MM = 0.003;
/* Later steps only add what is still needed. If lines sprang back, contacts would come and go. */
enum { SPRINGING_STEPS = 1, MOST_STEPS = 6, MOST_CONCESSIONS = 7 };

typedef struct solver {
    pk_arena *arena;
    const pk_conflict_cluster *whole;
    const pk_truss *truss;
    pk_weighting weighting;
    pk_elastic body; /* of the part that is being solved */
    double mm;
    size_t conceded;
    bool insists; /* on a second look at a jam */
} solver;

static pk_joint *joint_of(const solver *s, pk_index_list joints, size_t i) {
    return &s->truss->joints.items[joints.items[i]];
}

/* The joints of the cluster that lie near some of them. */
static pk_conflict_cluster part_near(const solver *s, pk_index_list joints) {
    const pk_truss *truss = s->truss;
    const pk_conflict_cluster *whole = s->whole;
    pk_conflict_cluster part = {.plate = whole->plate};
    double range = NEIGHBOURHOOD_MM * s->mm;
    pk_index_list beams = pk_beams_near(s->arena, truss, joints, range);
    for (size_t b = 0; b < 2 * beams.count; b++) {
        uint32_t post = beams.items[b / 2] + b % 2, joint = truss->posts.items[post].joint;
        if ((b % 2 == 0 || pk_ends_arc(truss, post)) && pk_list_holds(whole->joints, joint))
            PK_PUSH(s->arena, part.joints, joint);
    }
    pk_index_list_settle(&part.joints);
    part.beams = pk_beams_in_reach(s->arena, truss, part.joints);
    const pk_hairpin *hairpins = whole->plate->survey.hairpins.list.items;
    for (size_t h = 0; h < whole->hairpins.count; h++)
        if (pk_list_holds(part.beams, hairpins[whole->hairpins.items[h]].post))
            PK_PUSH(s->arena, part.hairpins, whole->hairpins.items[h]);
    return part;
}

static pk_encounters encounters_of(const solver *s, const pk_conflict_cluster *part,
                                   double margin) {
    pk_encounters all =
        pk_find_encounters(s->arena, &part->plate->survey, pk_lookout_of(part, true, margin));
    const pk_post *posts = s->truss->posts.items;
    size_t count = 0;
    for (const pk_encounter *e = all.items; e < all.items + all.count; e++)
        if (pk_elastic_moves(&s->body, posts[e->post].joint) ||
            pk_elastic_moves(&s->body, posts[e->share < 0.5 ? e->from : e->to].joint))
            all.items[count++] = *e;
    all.count = count;
    return all;
}

static double gap_at_goals(const solver *s, const pk_encounter *e) {
    pk_point foot =
        pk_lerp(pk_joint_at(s->truss, e->from)->goal, pk_joint_at(s->truss, e->to)->goal, e->share);
    return pk_dot(e->normal, pk_sub(pk_joint_at(s->truss, e->post)->goal, foot)) + e->offset;
}

static double weight_of_gap(const solver *s, const pk_encounter *e) {
    const pk_post *posts = s->truss->posts.items;
    double weight = pk_max(pk_weight_of(&s->weighting, posts[e->post].limits->priority),
                           pk_weight_of(&s->weighting, posts[e->from].limits->priority));
    if (s->insists && e->need > 0)
        weight = pk_min(weight * INSISTING_WEIGHT, s->weighting.heaviest);
    weight *= e->need > 0 && pk_is_axis_and_bank(s->truss, e) ? BANK_WEIGHT : 1;
    weight *= e->kind == PK_IN_CURVE ? CURVE_WEIGHT : 1;
    return weight * pk_post_length(s->truss, e->post) / s->mm;
}

static void ask_for_gap(const solver *s, pk_least_squares *system, const pk_encounter *e,
                        double hardness) {
    const pk_post *own = &s->truss->posts.items[e->post], *from = &s->truss->posts.items[e->from],
                  *to = &s->truss->posts.items[e->to];
    pk_point foot = pk_lerp(pk_elastic_rest(&s->body, from->joint),
                            pk_elastic_rest(&s->body, to->joint), e->share);
    double at_rest = pk_dot(e->normal, pk_sub(pk_elastic_rest(&s->body, own->joint), foot));
    pk_elastic_ask(&s->body, system,
                   (pk_pull[]){{own->joint, e->normal},
                               {from->joint, pk_scale(e->normal, e->share - 1)},
                               {to->joint, pk_scale(e->normal, -e->share)}},
                   3, (e->demand - e->offset - at_rest) / s->mm, hardness * weight_of_gap(s, e));
}

static void ask_for_reach(const solver *s, pk_least_squares *system, uint32_t at, double hardness) {
    const pk_joint *joint = &s->truss->joints.items[at];
    pk_point out = pk_unit(pk_sub(joint->goal, joint->home)), rest = pk_elastic_rest(&s->body, at);
    double weight = hardness * REACH_WEIGHT * s->weighting.heaviest,
           most = AIM_SHARE * joint->reach;
    pk_elastic_ask(&s->body, system, &(pk_pull){at, out}, 1,
                   (most - pk_dot(out, pk_sub(rest, joint->home))) / s->mm, weight);
    /* The limit is a circle. On its tangent alone a joint would slide far along its line. */
    double excess = 1 - most / pk_distance(joint->goal, joint->home);
    if (excess > 0)
        pk_elastic_ask(&s->body, system, &(pk_pull){at, pk_left_of(out)}, 1,
                       pk_dot(pk_left_of(out), pk_sub(joint->goal, rest)) / s->mm, weight * excess);
}

/* Adds the conditions that the goals break, or meet by less than `slack`. */
static void ask_for_room(const solver *s, pk_least_squares *system, pk_encounters encounters,
                         double hardness, double slack) {
    for (pk_encounter *e = encounters.items; encounters.count--; e++) {
        e->presses = gap_at_goals(s, e) < e->demand + slack;
        if (e->presses)
            ask_for_gap(s, system, e, hardness);
    }
    for (size_t j = 0; j < s->body.joints.count; j++) {
        const pk_joint *joint = joint_of(s, s->body.joints, j);
        if (pk_distance(joint->goal, joint->home) > AIM_SHARE * joint->reach - slack)
            ask_for_reach(s, system, s->body.joints.items[j], hardness);
    }
}

static void set_goals(const solver *s, const double *shifts) {
    for (size_t j = 0; j < s->body.joints.count; j++)
        joint_of(s, s->body.joints, j)->goal =
            pk_add_scaled(pk_elastic_rest(&s->body, s->body.joints.items[j]),
                          (pk_point){shifts[2 * j], shifts[2 * j + 1]}, s->mm);
}

/* Sets the goals to some shifts, and returns what the strain and the broken conditions cost. */
static double cost_at(const solver *s, pk_encounters encounters, const double *shifts) {
    set_goals(s, shifts);
    double broken = 0;
    for (size_t j = 0; j < s->body.joints.count; j++) {
        const pk_joint *joint = joint_of(s, s->body.joints, j);
        double excess = pk_max(pk_distance(joint->goal, joint->home) - AIM_SHARE * joint->reach, 0);
        broken += REACH_WEIGHT * s->weighting.heaviest * excess * excess;
    }
    for (const pk_encounter *e = encounters.items; encounters.count--; e++) {
        double lack = e->demand - gap_at_goals(s, e);
        if (lack > 0)
            broken += weight_of_gap(s, e) * lack * lack;
    }
    return pk_least_squares_cost(&s->body.system, shifts) +
           HARDNESS[FIRST_HARD_SOLVE] * broken / (s->mm * s->mm);
}

/* Moves `shifts`, and the goals, towards `solution` as far as that lowers the cost. Whole steps
 * overshoot where lines are jammed, and leave them jagged. Returns the whole step's length. */
static double descend(const solver *s, pk_encounters encounters, double *shifts, double *solution) {
    size_t count = 2 * s->body.joints.count;
    double farthest = 0, before = cost_at(s, encounters, shifts);
    for (size_t i = 0; i < count; i++)
        farthest = pk_max(farthest, fabs(solution[i] - shifts[i]));
    for (int halving = 0; cost_at(s, encounters, solution) > before && halving < MOST_HALVINGS;
         halving++)
        for (size_t i = 0; i < count; i++)
            solution[i] = (solution[i] + shifts[i]) / 2;
    memcpy(shifts, solution, count * sizeof *shifts);
    return farthest;
}

/* Newton's method: conditions join and leave from one solve to the next. */
static void find_goals(const solver *s, pk_encounters encounters) {
    pk_index_list joints = s->body.joints;
    double *shifts = PK_NEW(s->arena, double, 2 * joints.count),
           *solution = PK_NEW(s->arena, double, 2 * joints.count);
    for (size_t j = 0; j < joints.count; j++) {
        pk_point shift =
            pk_sub(joint_of(s, joints, j)->goal, pk_elastic_rest(&s->body, joints.items[j]));
        shifts[2 * j] = shift.x / s->mm;
        shifts[2 * j + 1] = shift.y / s->mm;
    }
    pk_elimination_order order = {PK_NEW(s->arena, int, 2 * joints.count), 0};
    size_t first = s->body.has_set ? FIRST_HARD_SOLVE : 0;
    for (size_t solve = first;
         solve < (joints.count < CROWD_JOINTS ? MOST_SOLVES : SOLVES_OF_A_CROWD); solve++) {
        PK_SCRATCH_SCOPE(s->arena);
        pk_least_squares system = pk_least_squares_copy(&s->body.system);
        double hardness = HARDNESS[solve < FIRST_HARD_SOLVE ? solve : FIRST_HARD_SOLVE];
        ask_for_room(s, &system, encounters, hardness, solve == first ? PRESSING_MM * s->mm : 0);
        if (!pk_least_squares_solve(&system, &order, solution))
            return;
        if (solve < FIRST_HARD_SOLVE)
            set_goals(s, memcpy(shifts, solution, 2 * joints.count * sizeof *shifts));
        else if (descend(s, encounters, shifts, solution) < PRESSING_MM)
            return;
    }
}

/* Solves a part, and returns those of its encounters that are jammed, at the start of the room that
 * it took. */
static pk_encounters solve_part(solver *s, const pk_conflict_cluster *part, bool has_set) {
    pk_arena_mark mark = pk_arena_here(s->arena);
    s->body = pk_elastic_of(s->arena, part, &s->weighting, has_set);
    double margin = (has_set ? 0.3 : 1) * s->truss->greatest_reach;
    pk_encounters all = encounters_of(s, part, margin);
    if (!has_set && !s->insists && pk_concede_bundles(&part->plate->survey, all)) {
        s->conceded++;
        all = encounters_of(s, part, margin);
    }
    find_goals(s, all);
    pk_encounters jammed = {0};
    for (pk_encounter *e = all.items; all.count--; e++) {
        e->distance = gap_at_goals(s, e);
        if (e->presses && e->need > 0 && e->distance < JAMMED_SHARE * e->need)
            PK_PUSH(s->arena, jammed, *e);
    }
    if (!jammed.count)
        pk_arena_rewind(s->arena, mark);
    return jammed;
}

static void aim(solver *s, pk_conflict_cluster part, bool has_set) {
    PK_SCRATCH_SCOPE(s->arena);
    for (int round = 1; part.joints.count; round++) {
        s->insists = round > 1;
        pk_encounters jammed = solve_part(s, &part, has_set);
        pk_index_list freed = {0};
        /* What is jammed is looked at closely first. */
        for (size_t i = 0; round == 1 && i < jammed.count; i++)
            PK_PUSH(s->arena, freed, s->truss->posts.items[jammed.items[i].post].joint);
        if (round <= MOST_CONCESSIONS && !freed.count)
            s->conceded += pk_concede_jams(s->arena, &part.plate->survey, jammed,
                                           round == MOST_CONCESSIONS, &freed);
        part = part_near(s, freed);
    }
}

/* Takes the joints to their goals, and lists those that have moved more than a little. */
static pk_index_list advance(const solver *s) {
    pk_index_list moving = {0}, restless = {0};
    pk_point_list before = {0};
    for (size_t j = 0; j < s->whole->joints.count; j++) {
        pk_joint *joint = joint_of(s, s->whole->joints, j);
        if (pk_same(joint->goal, joint->trial))
            continue;
        PK_PUSH(s->arena, moving, s->whole->joints.items[j]);
        PK_PUSH(s->arena, before, joint->trial);
        if (pk_distance(joint->goal, joint->trial) > SETTLED_MM * s->mm)
            PK_PUSH(s->arena, restless, s->whole->joints.items[j]);
        double away = pk_distance(joint->home, joint->goal), most = REACH_SHARE * joint->reach;
        joint->trial = away > most ? pk_lerp(joint->home, joint->goal, most / away) : joint->goal;
    }
    pk_untangle_steps(s->arena, s->truss, moving, before.items,
                      pk_beams_near(s->arena, s->truss, moving, 2 * s->truss->greatest_reach));
    for (size_t j = 0; j < moving.count; j++)
        joint_of(s, moving, j)->goal = joint_of(s, moving, j)->trial;
    return restless;
}

/* Of the joints that have moved, those at encounters that still fall short. */
static pk_index_list short_of_room(const solver *s, pk_index_list restless) {
    pk_conflict_cluster part = part_near(s, restless);
    pk_encounters all =
        pk_find_encounters(s->arena, &part.plate->survey, pk_lookout_of(&part, true, 0));
    pk_index_list joints = {0};
    for (const pk_encounter *e = all.items; all.count--; e++)
        if (pk_is_conflict(e) && pk_is_in_cluster(s->whole, e))
            PK_PUSH(s->arena, joints, s->truss->posts.items[e->post].joint);
    return joints;
}

size_t pk_spread_joints(pk_arena *arena, const pk_conflict_cluster *cluster) {
    PK_SCRATCH_SCOPE(arena);
    const pk_truss *truss = &cluster->plate->truss;
    solver s = {arena, cluster, truss, pk_weighting_of(arena, truss, cluster->joints),
                .mm = truss->ground_per_mm};
    pk_conflict_cluster part = cluster->held.count ? part_near(&s, cluster->held) : *cluster;
    for (int step = 0; step < MOST_STEPS && part.joints.count; step++) {
        aim(&s, part, step >= SPRINGING_STEPS);
        part = part_near(&s, short_of_room(&s, advance(&s)));
    }
    return s.conceded;
}
