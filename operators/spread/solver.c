/* The joints of a cluster, moved by least squares until their symbols are clear. */
#include <stdio.h>
#include "base/sort.h"
#include "measures/symbols/tangles.h"
#include "operators/spread/cluster.h"
#include "operators/spread/elastic.h"

/* Against the weight of the dearer line; a limit weighs more again. */
static const double CONFLICT_WEIGHT = 3000, REACH_WEIGHT = 30;
/* Joints aim for this share of their reach, since a weight holds them only nearly. */
static const double REACH_SHARE = 0.96;
/* Encounters are found anew after a step of at most this share of the widest gap. */
static const double STEP_GAPS = 0.35;
static const double SETTLED_MM = 0.01, PRESSING_MM = 0.002;
/* Of jammed conflicts this close together only the least important is conceded at a time. */
static const double JAM_GAPS = 2;
/* A gap that is nearly wide enough is worth keeping, and the line agents may finish it. */
static const double JAMMED_SHARE = 0.92;
enum { MOST_STEPS = 8, MOST_SOLVES = 6, MOST_CONCESSIONS = 5, MOST_HALVINGS = 4 };

typedef struct solver {
    pk_arena *arena;
    const pk_conflict_cluster *cluster;
    const pk_conflict_survey *survey;
    pk_truss *truss;
    pk_elastic body;
    double mm;
    double heaviest; /* of the lines' weights */
} solver;

static pk_joint *joint_in(const solver *s, size_t slot) {
    return &s->truss->joints.items[s->body.joints.items[slot]];
}

static pk_point goal_of(const solver *s, const pk_point *goals, uint32_t post) {
    uint32_t joint = s->truss->posts.items[post].joint;
    return pk_elastic_moves(&s->body, joint) ? goals[s->body.slots[joint]]
                                             : s->truss->joints.items[joint].place;
}

static bool can_move(const solver *s, const pk_encounter *e) {
    const pk_post *posts = s->truss->posts.items;
    return pk_elastic_moves(&s->body, posts[e->post].joint) ||
           pk_elastic_moves(&s->body, posts[e->share < 0.5 ? e->from : e->to].joint);
}

static pk_encounters encounters_of(const solver *s, bool at_trial, double margin) {
    pk_encounters all =
        pk_find_encounters(s->arena, s->survey, pk_lookout_of(s->cluster, at_trial, margin));
    size_t count = 0;
    for (size_t i = 0; i < all.count; i++)
        if (can_move(s, &all.items[i]))
            all.items[count++] = all.items[i];
    all.count = count;
    return all;
}

static void ask_for_gap(const solver *s, pk_least_squares *system, const pk_encounter *e) {
    const pk_post *posts = s->truss->posts.items;
    pk_point foot = pk_lerp(pk_joint_at(s->truss, e->from)->rest, pk_joint_at(s->truss, e->to)->rest,
                            e->share);
    double at_rest = pk_dot(e->normal, pk_sub(pk_joint_at(s->truss, e->post)->rest, foot));
    double weight = pk_max(pk_elastic_weight(&s->body, posts[e->post].limits),
                           pk_elastic_weight(&s->body, posts[e->from].limits));
    pk_elastic_ask(&s->body, system,
                   (pk_pull[]){{posts[e->post].joint, e->normal},
                               {posts[e->from].joint, pk_scale(e->normal, e->share - 1)},
                               {posts[e->to].joint, pk_scale(e->normal, -e->share)}},
                   3, (e->demand - at_rest) / s->mm,
                   CONFLICT_WEIGHT * weight * pk_post_length(s->truss, e->post) / s->mm);
}

/* Adds the conditions that `goals` break, or only just meet. Returns a hash of which they are. */
static uint64_t ask_for_room(const solver *s, pk_least_squares *system, pk_encounters encounters,
                             const pk_point *goals, double slack) {
    uint64_t hash = 0;
    for (size_t i = 0; i < encounters.count + s->body.joints.count; i++) {
        bool presses = false;
        if (i < encounters.count) {
            const pk_encounter *e = &encounters.items[i];
            pk_point foot = pk_lerp(goal_of(s, goals, e->from), goal_of(s, goals, e->to), e->share);
            presses = pk_dot(e->normal, pk_sub(goal_of(s, goals, e->post), foot)) < e->demand + slack;
            if (presses)
                ask_for_gap(s, system, e);
        } else {
            size_t slot = i - encounters.count;
            const pk_joint *joint = joint_in(s, slot);
            pk_point way = pk_sub(goals[slot], joint->home), out = pk_unit(way);
            presses = pk_norm(way) > REACH_SHARE * joint->reach - slack;
            if (presses)
                pk_elastic_ask(&s->body, system, &(pk_pull){s->body.joints.items[slot], out}, 1,
                               (REACH_SHARE * joint->reach - pk_dot(out, pk_sub(joint->rest, joint->home))) / s->mm,
                               REACH_WEIGHT * CONFLICT_WEIGHT * s->heaviest);
        }
        hash = presses ? hash * 0x100000001B3U + i + 1 : hash;
    }
    return hash;
}

/* Where the joints would go if the encounters kept their directions. Newton's method, for which
 * conditions join and leave until the same ones press. */
static bool find_goals(const solver *s, pk_encounters encounters, pk_point *goals) {
    size_t count = s->body.joints.count;
    double *shifts = PK_NEW(s->arena, double, 2 * count);
    pk_least_squares ordered = pk_least_squares_copy(&s->body.system);
    ask_for_room(s, &ordered, encounters, goals, PRESSING_MM * s->mm);
    pk_least_squares_order(&ordered);
    uint64_t pressing = 0;
    for (int solve = 0; solve < MOST_SOLVES; solve++) {
        PK_SCRATCH_SCOPE(s->arena);
        pk_least_squares system = solve ? pk_least_squares_copy(&s->body.system) : ordered;
        system.ranks = ordered.ranks;
        uint64_t now = solve ? ask_for_room(s, &system, encounters, goals, 0) : 1;
        if (now == pressing)
            break;
        pressing = now;
        if (!pk_least_squares_solve(&system, shifts))
            return false;
        double farthest = 0;
        for (size_t j = 0; j < count; j++) {
            pk_point goal = pk_add_scaled(joint_in(s, j)->rest, (pk_point){shifts[2 * j], shifts[2 * j + 1]}, s->mm);
            farthest = pk_max(farthest, pk_distance(goal, goals[j]));
            goals[j] = goal;
        }
        if (farthest < PRESSING_MM * s->mm)
            break;
    }
    return true;
}

static pk_point within(pk_point centre, double radius, pk_point p) {
    double distance = pk_distance(centre, p);
    return distance > radius ? pk_lerp(centre, p, radius / distance) : p;
}

/* Beams that have come to cross go back, by halves, to where they were. */
static void untangle(const solver *s, const pk_point *before) {
    for (int round = 0; round < 4 * MOST_HALVINGS; round++) {
        PK_SCRATCH_SCOPE(s->arena);
        pk_index_list tangled = pk_find_tangled_beams(s->arena, s->truss, s->cluster->beams);
        if (!tangled.count)
            return;
        for (size_t i = 0; i < 2 * tangled.count; i++) {
            uint32_t joint = s->truss->posts.items[tangled.items[i / 2] + i % 2].joint;
            pk_point *trial = &s->truss->joints.items[joint].trial;
            if (pk_elastic_moves(&s->body, joint))
                *trial = pk_lerp(before[s->body.slots[joint]], *trial, round < MOST_HALVINGS ? 0.5 : 0);
        }
    }
}

/* Returns how far the joints have moved at most. */
static double step(const solver *s) {
    PK_SCRATCH_SCOPE(s->arena);
    size_t count = s->body.joints.count;
    double longest = STEP_GAPS * s->truss->widest_gap, farthest = 0;
    pk_point *before = PK_NEW(s->arena, pk_point, count);
    for (size_t j = 0; j < count; j++)
        before[j] = joint_in(s, j)->trial;
    pk_point *goals = PK_COPY(s->arena, pk_point, before, count);
    if (!find_goals(s, encounters_of(s, true, longest), goals))
        return 0;
    for (size_t j = 0; j < count; j++) {
        pk_joint *joint = joint_in(s, j);
        joint->trial = within(joint->home, 0.985 * joint->reach, within(before[j], longest, goals[j]));
    }
    untangle(s, before);
    for (size_t j = 0; j < count; j++)
        farthest = pk_max(farthest, pk_distance(before[j], joint_in(s, j)->trial));
    return farthest;
}

typedef struct jam {
    pk_encounter encounter;
    int lesser, greater; /* priorities */
} jam;

static int least_important_first(const void *one, const void *other) {
    const jam *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->lesser, b->lesser), PK_COMPARE(a->greater, b->greater),
                      PK_COMPARE(a->encounter.distance / a->encounter.need,
                                 b->encounter.distance / b->encounter.need),
                      PK_COMPARE(a->encounter.post, b->encounter.post),
                      PK_COMPARE(a->encounter.from, b->encounter.from));
}

static bool is_near_arc(const solver *s, uint32_t post, uint32_t arc, double gap) {
    const pk_truss *truss = s->truss;
    pk_point p = pk_joint_at(truss, post)->home;
    PK_GRID_EACH (slot, &truss->beams, pk_box_around(p, gap)) {
        uint32_t beam = truss->beams.items[slot];
        const pk_post *other = &truss->posts.items[beam];
        if (other->arc == arc && !pk_ends_arc(truss, beam) &&
            (arc != truss->posts.items[post].arc ||
             fabs(other->along - truss->posts.items[post].along) > 2 * gap) &&
            pk_edge_distance_squared(p, pk_joint_at(truss, beam)->home,
                                     pk_joint_at(truss, beam + 1)->home) < gap * gap)
            return true;
    }
    return false;
}

/* A conflict is conceded along its whole length, or the line would swell where there is room. */
static void concede_along(const solver *s, uint32_t post, uint32_t arc, double gap,
                          pk_concession concession) {
    const pk_post *posts = s->truss->posts.items;
    pk_concede(s->survey, post, arc, concession);
    for (int ahead = 0; ahead < 2; ahead++)
        for (uint32_t p = post; !(ahead ? pk_ends_arc(s->truss, p) : pk_starts_arc(s->truss, p));) {
            p = ahead ? p + 1 : p - 1;
            pk_concede(s->survey, p, arc, concession);
            if (fabs(posts[p].station - posts[post].station) > gap && !is_near_arc(s, p, arc, gap))
                break;
        }
}

static void concede(const solver *s, const pk_encounter *e) {
    const pk_post *own = &s->truss->posts.items[e->post], *other = &s->truss->posts.items[e->from];
    const uint32_t *strokes = s->survey->hairpins.stroke_of_arc;
    bool are_legs = strokes[own->arc] != PK_NO_POST && strokes[own->arc] == strokes[other->arc];
    pk_concession concession =
        are_legs && !pk_concession_of(s->survey, e->post, other->arc) ? PK_CONCEDES_WHITE : PK_CONCEDES_ALL;
    double gap = pk_max(pk_gap_between(own->limits, other->limits), e->demand);
    concede_along(s, e->post, other->arc, gap, concession);
    concede_along(s, e->from, own->arc, gap, concession);
}

/* Returns how many conflicts it has conceded. */
static size_t concede_jams(const solver *s, bool all) {
    PK_SCRATCH_SCOPE(s->arena);
    pk_encounters left = encounters_of(s, true, 0);
    PK_LIST(jam) jams = {0};
    for (const pk_encounter *e = left.items; left.count--; e++) {
        int one = s->truss->posts.items[e->post].limits->priority,
            other = s->truss->posts.items[e->from].limits->priority;
        if (e->distance < JAMMED_SHARE * e->need)
            PK_PUSH(s->arena, jams, (jam){*e, one < other ? one : other, one < other ? other : one});
    }
    PK_SORT(jams, least_important_first);
    pk_point_list conceded = {0};
    for (const jam *own = jams.items; jams.count--; own++) {
        pk_point place = pk_joint_at(s->truss, own->encounter.post)->trial;
        bool waits = false;
        for (size_t k = 0; k < conceded.count && !waits && !all; k++)
            waits = pk_distance(conceded.items[k], place) < JAM_GAPS * s->truss->widest_gap;
        if (waits)
            continue;
        concede(s, &own->encounter);
        PK_PUSH(s->arena, conceded, place);
    }
    return conceded.count;
}

size_t pk_spread_joints(pk_arena *arena, const pk_conflict_cluster *cluster) {
    PK_SCRATCH_SCOPE(arena);
    pk_moving_plate *plate = cluster->plate;
    solver s = {arena, cluster, &plate->survey, &plate->truss,
                pk_elastic_of(arena, &plate->survey, cluster->joints, cluster->hairpins.items,
                              cluster->hairpins.count, plate->slots),
                .mm = plate->truss.ground_per_mm};
    s.heaviest = pow(s.body.priority_ratio, (double)s.body.priorities.count - 1);
    size_t conceded = 0;
    for (int round = 0;; round++) {
        for (int steps = 0; steps < MOST_STEPS && step(&s) > SETTLED_MM * s.mm;)
            steps++;
        size_t more = round < MOST_CONCESSIONS ? concede_jams(&s, round + 1 == MOST_CONCESSIONS) : 0;
        if (getenv("PKD")) fprintf(stderr, "joints %zu round %d conceded %zu\n", cluster->joints.count, round, more);
        if (!more)
            return conceded;
        conceded += more;
    }
}
