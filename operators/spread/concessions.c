/* Conflicts for which there is no room are given up, the least important first. */
#include "base/sort.h"
#include "operators/spread/cluster.h"

/* Of jammed conflicts this close together only one is conceded at a time, which may free the rest. */
static const double JAM_GAPS = 1.5;

typedef struct jam {
    const pk_encounter *encounter;
    int lesser, greater; /* priorities */
} jam;

static bool lies_inside(const pk_truss *truss, uint32_t line, uint32_t outline, pk_point towards_line) {
    uint32_t beam = outline - pk_ends_arc(truss, outline);
    pk_point way = pk_sub(pk_joint_at(truss, beam + 1)->trial, pk_joint_at(truss, beam)->trial);
    return truss->posts.items[line].limits->character == PK_CHARACTER_NATURAL &&
           !pk_post_owner(truss, line)->side && pk_post_owner(truss, outline)->side * pk_cross(way, towards_line) > 0;
}

bool pk_is_axis_and_bank(const pk_truss *truss, const pk_encounter *e) {
    return lies_inside(truss, e->post, e->from, e->normal) ||
           lies_inside(truss, e->from, e->post, pk_scale(e->normal, -1));
}

static int least_important_first(const void *one, const void *other) {
    const jam *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->lesser, b->lesser), PK_COMPARE(a->greater, b->greater),
                      PK_COMPARE(a->encounter->distance / a->encounter->need,
                                 b->encounter->distance / b->encounter->need),
                      PK_COMPARE(a->encounter, b->encounter));
}

static bool is_near_arc(const pk_truss *truss, uint32_t post, uint32_t arc, double gap) {
    pk_point p = pk_joint_at(truss, post)->home;
    PK_GRID_EACH (slot, &truss->beams, pk_box_around(p, gap + truss->longest_beam)) {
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
static void concede_along(pk_arena *arena, const pk_conflict_survey *survey, uint32_t post, pk_waiver waiver, double gap,
                          pk_index_list *freed) {
    const pk_truss *truss = survey->truss;
    const pk_post *posts = truss->posts.items;
    for (int ahead = 0; ahead < 2; ahead++)
        for (uint32_t p = post;; p = ahead ? p + 1 : p - 1) {
            pk_concede(survey, p, waiver.arc, waiver.concession);
            PK_PUSH(arena, *freed, posts[p].joint);
            if ((ahead ? pk_ends_arc(truss, p) : pk_starts_arc(truss, p)) ||
                (fabs(posts[p].station - posts[post].station) > gap / 2 && !is_near_arc(truss, p, waiver.arc, gap)))
                break;
        }
}

static void concede(pk_arena *arena, const pk_conflict_survey *survey, const pk_encounter *e, pk_index_list *freed) {
    const pk_post *own = &survey->truss->posts.items[e->post], *other = &survey->truss->posts.items[e->from];
    const uint32_t *strokes = survey->hairpins.stroke_of_arc;
    bool are_legs = strokes[own->arc] != PK_NO_POST && strokes[own->arc] == strokes[other->arc];
    pk_concession concession = are_legs && !e->concession ? PK_CONCEDES_WHITE : PK_CONCEDES_ALL;
    if (pk_concession_of(survey, e->post, other->arc) >= concession)
        return;
    double gap = pk_max(pk_gap_between(own->limits, other->limits), e->demand);
    concede_along(arena, survey, e->post, (pk_waiver){other->arc, concession}, gap, freed);
    concede_along(arena, survey, e->from, (pk_waiver){own->arc, concession}, gap, freed);
}

size_t pk_concede_jams(pk_arena *arena, const pk_conflict_survey *survey, pk_encounters jammed,
                       bool all, pk_index_list *freed) {
    const pk_truss *truss = survey->truss;
    jam *jams = PK_NEW(arena, jam, jammed.count);
    for (size_t i = 0; i < jammed.count; i++) {
        const pk_encounter *e = &jammed.items[i];
        int one = truss->posts.items[e->post].limits->priority,
            other = truss->posts.items[e->from].limits->priority;
        jams[i] = (jam){e, one < other ? one : other, one < other ? other : one};
        jams[i].lesser = pk_is_axis_and_bank(truss, e) ? INT32_MIN : jams[i].lesser;
    }
    qsort(jams, jammed.count, sizeof *jams, least_important_first);
    size_t count = 0;
    for (const jam *own = jams; own < jams + jammed.count; own++) {
        uint32_t joint = truss->posts.items[own->encounter->post].joint;
        bool waits = false;
        for (size_t k = 0; k < freed->count && !waits && !all; k++)
            waits = pk_distance_squared(truss->joints.items[freed->items[k]].home, truss->joints.items[joint].home) <
                    pow(JAM_GAPS * truss->widest_gap, 2);
        size_t before = freed->count;
        if (!waits)
            concede(arena, survey, own->encounter, freed);
        count += freed->count > before;
    }
    for (size_t i = 0; i < jammed.count; i++)
        PK_PUSH(arena, *freed, truss->posts.items[jammed.items[i].post].joint);
    pk_index_list_settle(freed);
    return count;
}
