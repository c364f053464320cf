/* Conflicts for which there is no room are given up, the least important first. */
#include "base/sort.h"
#include "operators/spread/cluster.h"

/* Of jammed conflicts this close together only one is conceded at a time, which may free the rest.
 */
static const double JAM_GAPS = 1.5;
static const double MARGIN_GAPS = 1;

typedef struct jam {
    const pk_encounter *encounter;
    int lesser, greater; /* priorities */
} jam;

static bool lies_inside(const pk_truss *truss, uint32_t line, uint32_t outline,
                        pk_point towards_line) {
    uint32_t beam = outline - pk_ends_arc(truss, outline);
    pk_point way = pk_sub(pk_joint_at(truss, beam + 1)->trial, pk_joint_at(truss, beam)->trial);
    return truss->posts.items[line].limits->character == PK_CHARACTER_NATURAL &&
           !pk_post_owner(truss, line)->side &&
           pk_post_owner(truss, outline)->side * pk_cross(way, towards_line) > 0;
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

/* A conflict is conceded a little beyond the jam, or the line would swell where there is just room.
 */
static void concede_along(const pk_conflict_survey *survey, uint32_t post, pk_waiver waiver,
                          double gap) {
    const pk_truss *truss = survey->truss;
    const pk_post *posts = truss->posts.items;
    for (int ahead = 0; ahead < 2; ahead++)
        for (uint32_t p = post;; p = ahead ? p + 1 : p - 1) {
            pk_concede(survey, p, waiver.arc, waiver.concession);
            if ((ahead ? pk_ends_arc(truss, p) : pk_starts_arc(truss, p)) ||
                fabs(posts[p].station - posts[post].station) > MARGIN_GAPS * gap)
                break;
        }
}

/* False if it is conceded already. */
static bool concede(const pk_conflict_survey *survey, const pk_encounter *e) {
    const pk_post *own = &survey->truss->posts.items[e->post],
                  *other = &survey->truss->posts.items[e->from];
    const uint32_t *strokes = survey->hairpins.stroke_of_arc;
    bool are_legs = e->kind != PK_IN_CURVE && strokes[own->arc] != PK_NO_POST &&
                    strokes[own->arc] == strokes[other->arc];
    pk_concession concession = are_legs && !e->concession ? PK_CONCEDES_WHITE : PK_CONCEDES_ALL;
    bool is_new = pk_concession_of(survey, e->post, other->arc) < concession;
    concede_along(survey, e->post, (pk_waiver){other->arc, concession}, e->demand);
    concede_along(survey, e->from, (pk_waiver){own->arc, concession}, e->demand);
    return is_new;
}

static bool same_lines(const pk_truss *truss, const pk_encounter *a, const pk_encounter *b) {
    const pk_post *posts = truss->posts.items;
    return (posts[a->post].arc == posts[b->post].arc && posts[a->from].arc == posts[b->from].arc) ||
           (posts[a->post].arc == posts[b->from].arc && posts[a->from].arc == posts[b->post].arc);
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
    pk_point *places = PK_NEW(arena, pk_point, jammed.count);
    for (size_t i = 0; i < jammed.count; i++) {
        places[i] = pk_joint_at(truss, jams[i].encounter->post)->home;
        PK_PUSH(arena, *freed, truss->posts.items[jams[i].encounter->post].joint);
    }
    double range = JAM_GAPS * truss->widest_gap;
    pk_grid grid = pk_grid_of_points(arena, places, jammed.count, range);
    bool *is_conceded = PK_ZEROED(arena, bool, jammed.count);
    size_t count = 0;
    for (size_t i = 0; i < jammed.count; i++) {
        bool waits = false, continues = false;
        PK_GRID_EACH (slot, &grid, pk_box_around(places[i], range)) {
            uint32_t k = grid.items[slot];
            if (is_conceded[k] && pk_distance(places[i], places[k]) < range)
                *(same_lines(truss, jams[i].encounter, jams[k].encounter) ? &continues : &waits) =
                    true;
        }
        is_conceded[i] = all || !waits;
        count += is_conceded[i] && concede(survey, jams[i].encounter) && !continues;
    }
    return count;
}
