#include "operators/spread/elastic.h"

#include <limits.h>

#include "base/sort.h"

/* Lengths in millimetres. A shift dies away along a line over about the greatest of them. */
typedef struct stiffness {
    double stretch, turn, bend;
} stiffness;

static const stiffness STRAIGHT = {1.5, 1.5, 2.2}, CURVED = {1, 1, 0.8}, APEX = {0.3, 0.3, 0.25};
/* Arms that do not continue each other may change their angle more freely. */
static const double FORK_BEND_MM = 0.45, STRAIGHT_COSINE = -0.85;
/* A built line is half as straight if it leaves the chord between its neighbourhood's ends by so
 * much. */
static const double NEIGHBOURHOOD_MM = 1.2, HALF_STRAIGHT_MM = 0.07;
static const double APEX_GAPS = 1.1;
/* A priority weighs so much more than the next lower, within what doubles can hold apart. */
static const double PRIORITY_RATIO = 40, PRIORITY_RANGE = 1000;
/* Shorter beams count as this long, or they would be stiffer than the solver can bear. */
static const double SHORTEST_BEAM_MM = 0.04;
static const double SHEET_EDGE_WEIGHT = 1e4, TIE_WEIGHT = 1e6;
enum { MOST_ARMS = 12, ENTRIES_PER_JOINT = 48 };

typedef struct assembler {
    pk_elastic body;
    bool *is_at_apex; /* for each joint that moves */
} assembler;

/* One way out of a joint. */
typedef struct arm {
    uint32_t joint; /* at its far end */
    pk_point heading;
    double length_mm, weight;
    stiffness stiff;
    const pk_limits *limits;
} arm;

pk_weighting pk_weighting_of(pk_arena *arena, const pk_truss *truss, pk_index_list joints) {
    pk_weighting weighting = {0};
    for (size_t j = 0; j < joints.count; j++)
        PK_EACH_POST (post, truss, joints.items[j]) {
            int own = truss->posts.items[post].limits->priority;
            size_t at = 0;
            while (at < weighting.priorities.count && weighting.priorities.items[at] != own)
                at++;
            if (at == weighting.priorities.count)
                PK_PUSH(arena, weighting.priorities, own);
        }
    for (weighting.ratio = PRIORITY_RATIO;
         pk_weight_of(&weighting, INT_MAX) > PRIORITY_RANGE * weighting.ratio;)
        weighting.ratio = 1 + (weighting.ratio - 1) * 0.9;
    weighting.heaviest = pk_weight_of(&weighting, INT_MAX) / weighting.ratio;
    return weighting;
}

double pk_weight_of(const pk_weighting *weighting, int priority) {
    double weight = 1;
    for (size_t i = 0; i < weighting->priorities.count; i++)
        weight *= weighting->priorities.items[i] < priority ? weighting->ratio : 1;
    return weight;
}

void pk_elastic_ask(const pk_elastic *body, pk_least_squares *system, const pk_pull *pulls,
                    size_t count, double value, double weight) {
    pk_term terms[6];
    size_t used = 0;
    for (const pk_pull *pull = pulls; pull < pulls + count; pull++) {
        const pk_joint *joint = &body->truss->joints.items[pull->joint];
        int first = 2 * (int)body->slots[pull->joint];
        if (!pk_elastic_moves(body, pull->joint)) {
            value -=
                pk_dot(pull->factors, pk_sub(joint->goal, pk_elastic_rest(body, pull->joint))) /
                body->truss->ground_per_mm;
            continue;
        }
        if (pull->factors.x != 0)
            terms[used++] = (pk_term){first, pull->factors.x};
        if (pull->factors.y != 0)
            terms[used++] = (pk_term){first + 1, pull->factors.y};
    }
    pk_add_equation(system, terms, used, value, weight);
}

static double straightness(const pk_truss *truss, uint32_t beam) {
    const pk_post *posts = truss->posts.items;
    double reach = NEIGHBOURHOOD_MM * truss->ground_per_mm, farthest = 0;
    uint32_t first = beam, last = beam + 1;
    while (!pk_starts_arc(truss, first) && posts[beam].station - posts[first].station < reach)
        first--;
    while (!pk_ends_arc(truss, last) && posts[last].station - posts[beam].station < reach)
        last++;
    for (uint32_t p = first + 1; p < last; p++)
        farthest = pk_max(farthest, pk_edge_distance_squared(pk_joint_at(truss, p)->home,
                                                             pk_joint_at(truss, first)->home,
                                                             pk_joint_at(truss, last)->home));
    return 1 / (1 + farthest / pow(HALF_STRAIGHT_MM * truss->ground_per_mm, 2));
}

static bool is_at_apex(const assembler *a, uint32_t post) {
    uint32_t joint = a->body.truss->posts.items[post].joint;
    return pk_elastic_moves(&a->body, joint) && a->is_at_apex[a->body.slots[joint]];
}

static stiffness stiffness_of(const assembler *a, uint32_t beam) {
    const pk_truss *truss = a->body.truss;
    const pk_limits *limits = truss->posts.items[beam].limits;
    if (limits->character != PK_CHARACTER_BUILT)
        return CURVED;
    if (is_at_apex(a, beam) && is_at_apex(a, beam + 1))
        return APEX;
    double share = straightness(truss, beam);
    return (stiffness){CURVED.stretch + share * (STRAIGHT.stretch - CURVED.stretch),
                       CURVED.turn + share * (STRAIGHT.turn - CURVED.turn),
                       CURVED.bend + share * (STRAIGHT.bend - CURVED.bend)};
}

static size_t list_arms(const assembler *a, uint32_t joint, arm *arms) {
    const pk_truss *truss = a->body.truss;
    size_t count = 0;
    PK_EACH_POST (post, truss, joint) {
        for (int ahead = 0; ahead < 2 && count < MOST_ARMS; ahead++) {
            if (ahead ? pk_ends_arc(truss, post) : pk_starts_arc(truss, post))
                continue;
            uint32_t far = ahead ? post + 1 : post - 1, beam = ahead ? post : far;
            pk_point way = pk_sub(pk_elastic_rest(&a->body, truss->posts.items[far].joint),
                                  pk_elastic_rest(&a->body, joint));
            const pk_limits *limits = truss->posts.items[beam].limits;
            arms[count++] = (arm){truss->posts.items[far].joint,
                                  pk_unit(way),
                                  pk_max(pk_norm(way) / truss->ground_per_mm, SHORTEST_BEAM_MM),
                                  pk_weight_of(a->body.weighting, limits->priority),
                                  stiffness_of(a, beam),
                                  limits};
        }
    }
    return count;
}

static void keep_beam(pk_elastic *body, uint32_t joint, const arm *own) {
    pk_point ways[] = {own->heading, pk_left_of(own->heading)};
    double lengths[] = {own->stiff.stretch, own->stiff.turn};
    for (size_t k = 0; k < 2; k++)
        pk_elastic_ask(body, &body->system,
                       (pk_pull[]){{own->joint, ways[k]}, {joint, pk_scale(ways[k], -1)}}, 2, 0,
                       own->weight * lengths[k] * lengths[k] / own->length_mm);
}

/* Two arms turn by the same angle. */
static void keep_angle(pk_elastic *body, uint32_t joint, const arm *one, const arm *other,
                       bool is_junction) {
    double bend = pk_min(one->stiff.bend, other->stiff.bend);
    if (is_junction && (one->limits->layer != other->limits->layer ||
                        pk_dot(one->heading, other->heading) > STRAIGHT_COSINE))
        bend = pk_min(bend, FORK_BEND_MM);
    pk_point first = pk_scale(pk_left_of(one->heading), 1 / one->length_mm),
             second = pk_scale(pk_left_of(other->heading), -1 / other->length_mm);
    pk_elastic_ask(body, &body->system,
                   (pk_pull[]){{one->joint, first},
                               {other->joint, second},
                               {joint, pk_scale(pk_add(first, second), -1)}},
                   3, 0,
                   pk_min(one->weight, other->weight) * bend * bend * bend * bend * 2 /
                       (one->length_mm + other->length_mm));
}

static void keep_joint(assembler *a, uint32_t joint) {
    pk_elastic *body = &a->body;
    const pk_joint *own = &body->truss->joints.items[joint];
    arm arms[MOST_ARMS];
    size_t count = list_arms(a, joint, arms);
    double weight = 0;
    for (size_t i = 0; i < count; i++) {
        weight += arms[i].weight * arms[i].length_mm / 2;
        if (arms[i].joint > joint)
            keep_beam(body, joint, &arms[i]);
        for (size_t k = 0; k < i; k++)
            keep_angle(body, joint, &arms[i], &arms[k], count > 2);
    }
    for (int axis = 0; own->tie && axis < 2; axis++)
        pk_elastic_ask(body, &body->system,
                       (pk_pull[]){{joint, {axis, !axis}}, {own->tie - 1, {-axis, -!axis}}}, 2, 0,
                       TIE_WEIGHT * body->weighting->heaviest);
    pk_elastic_ask(body, &body->system, &(pk_pull){joint, {1, 0}}, 1, 0,
                   weight * (own->keeps_x ? SHEET_EDGE_WEIGHT : 1));
    pk_elastic_ask(body, &body->system, &(pk_pull){joint, {0, 1}}, 1, 0,
                   weight * (own->keeps_y ? SHEET_EDGE_WEIGHT : 1));
}

static void mark_apex(assembler *a, const pk_hairpins *all, const pk_hairpin *hairpin) {
    const pk_stroke *stroke = &all->strokes.items[hairpin->stroke];
    pk_track track = stroke->track;
    double reach = APEX_GAPS * hairpin->gap;
    for (size_t i = pk_count_below(track.stations, track.line.count, hairpin->station - reach);
         i < track.line.count && track.stations[i] <= hairpin->station + reach; i++) {
        uint32_t joint = a->body.truss->posts.items[stroke->posts[i]].joint;
        if (pk_elastic_moves(&a->body, joint))
            a->is_at_apex[a->body.slots[joint]] = true;
    }
}

/* The joints that move, and those next to them, whose angles hold the rim smooth. */
static pk_index_list with_rim(pk_arena *arena, const pk_truss *truss, pk_index_list joints) {
    pk_index_list all = {0};
    for (size_t j = 0; j < joints.count; j++)
        PK_EACH_POST (post, truss, joints.items[j]) {
            for (uint32_t p = post - !pk_starts_arc(truss, post);
                 p <= post + !pk_ends_arc(truss, post); p++)
                PK_PUSH(arena, all, truss->posts.items[p].joint);
        }
    pk_index_list_settle(&all);
    return all;
}

pk_elastic pk_elastic_of(pk_arena *arena, const pk_conflict_cluster *part,
                         const pk_weighting *weighting, bool has_set) {
    const pk_moving_plate *plate = part->plate;
    const pk_hairpins *hairpins = &plate->survey.hairpins;
    assembler a = {{&plate->truss, part->joints, plate->slots, weighting, has_set,
                    pk_least_squares_of(arena, 2 * (int)part->joints.count)},
                   PK_ZEROED(arena, bool, part->joints.count)};
    for (uint32_t j = 0; j < part->joints.count; j++)
        plate->slots[part->joints.items[j]] = j;
    for (size_t h = 0; h < part->hairpins.count; h++)
        mark_apex(&a, hairpins, &hairpins->list.items[part->hairpins.items[h]]);
    pk_index_list all = with_rim(arena, &plate->truss, part->joints);
    pk_least_squares_reserve(&a.body.system, ENTRIES_PER_JOINT * all.count);
    for (size_t j = 0; j < all.count; j++)
        keep_joint(&a, all.items[j]);
    pk_least_squares_compact(&a.body.system);
    return a.body;
}
