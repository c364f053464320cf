/* Conflicts for which there is no room are given up, the least important first. */
#include "base/sort.h"
#include "operators/spread/cluster.h"

/* Jams this close together are conceded one at a time, since that may free the rest. */
static const double JAM_GAPS = 1.5;
static const double MARGIN_GAPS = 1;
/* A bundle that lacks room for more lines than this is left as it is. */
static const double HOPELESS_LINES = 1, ABREAST_COSINE = 0.94;

typedef struct jam {
    const pk_encounter *encounter;
    int lesser, greater; /* priorities */
    bool is_conceded;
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

/* It goes a little beyond the jam, or the line would swell where there is just room. */
static void concede_along(const pk_conflict_survey *survey, uint32_t post, pk_grant grant,
                          double gap) {
    const pk_truss *truss = survey->truss;
    const pk_post *posts = truss->posts.items;
    for (int ahead = 0; ahead < 2; ahead++)
        for (uint32_t p = post;; p = ahead ? p + 1 : p - 1) {
            pk_concede(survey, p, grant.arc, grant.concession);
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
    concede_along(survey, e->post, (pk_grant){other->arc, concession}, e->demand);
    concede_along(survey, e->from, (pk_grant){own->arc, concession}, e->demand);
    return is_new;
}

static bool same_lines(const pk_truss *truss, const pk_encounter *a, const pk_encounter *b) {
    const pk_post *posts = truss->posts.items;
    return (posts[a->post].arc == posts[b->post].arc && posts[a->from].arc == posts[b->from].arc) ||
           (posts[a->post].arc == posts[b->from].arc && posts[a->from].arc == posts[b->post].arc);
}

typedef struct jam_index {
    const pk_truss *truss;
    jam *jams;
    pk_point *places;
    pk_grid grid;
    double range;
} jam_index;

static bool is_near_a_concession(const jam_index *index, size_t at) {
    PK_GRID_EACH (slot, &index->grid, pk_box_around(index->places[at], index->range)) {
        uint32_t other = index->grid.items[slot];
        if (index->jams[other].is_conceded &&
            pk_distance(index->places[at], index->places[other]) < index->range)
            return true;
    }
    return false;
}

/* Two lines concede as far as they are jammed. If the pair changed on the way, a bundle would come
 * out as a braid. False if they had conceded already. */
static bool concede_stretch(pk_arena *arena, const pk_conflict_survey *survey,
                            const jam_index *index, uint32_t first) {
    pk_index_list stretch = {0};
    PK_PUSH(arena, stretch, first);
    index->jams[first].is_conceded = true;
    bool is_new = false;
    for (size_t next = 0; next < stretch.count; next++) {
        const pk_encounter *own = index->jams[stretch.items[next]].encounter;
        pk_point place = index->places[stretch.items[next]];
        is_new |= concede(survey, own);
        PK_GRID_EACH (slot, &index->grid, pk_box_around(place, index->range)) {
            uint32_t k = index->grid.items[slot];
            if (!index->jams[k].is_conceded &&
                pk_distance(place, index->places[k]) < index->range &&
                same_lines(index->truss, own, index->jams[k].encounter)) {
                index->jams[k].is_conceded = true;
                PK_PUSH(arena, stretch, k);
            }
        }
    }
    return is_new;
}

size_t pk_concede_jams(pk_arena *arena, const pk_conflict_survey *survey, pk_encounters jammed,
                       bool all, pk_index_list *freed) {
    const pk_truss *truss = survey->truss;
    jam_index index = {truss, PK_NEW(arena, jam, jammed.count),
                       PK_NEW(arena, pk_point, jammed.count),
                       .range = JAM_GAPS * truss->widest_gap};
    for (size_t i = 0; i < jammed.count; i++) {
        const pk_encounter *e = &jammed.items[i];
        int one = truss->posts.items[e->post].limits->priority,
            other = truss->posts.items[e->from].limits->priority;
        index.jams[i] = (jam){e, one < other ? one : other, one < other ? other : one, false};
        index.jams[i].lesser = pk_is_axis_and_bank(truss, e) ? INT32_MIN : index.jams[i].lesser;
    }
    qsort(index.jams, jammed.count, sizeof(jam), least_important_first);
    for (size_t i = 0; i < jammed.count; i++) {
        index.places[i] = pk_joint_at(truss, index.jams[i].encounter->post)->home;
        PK_PUSH(arena, *freed, truss->posts.items[index.jams[i].encounter->post].joint);
    }
    index.grid = pk_grid_of_points(arena, index.places, jammed.count, index.range);
    size_t count = 0;
    for (uint32_t i = 0; i < jammed.count; i++)
        if (!index.jams[i].is_conceded && (all || !is_near_a_concession(&index, i)))
            count += concede_stretch(arena, survey, &index, i);
    return count;
}

/* Whether the other line is one of the same priority, but not of the same stroke, that runs beside
 * the post. `across` is the normal of the first such. */
static bool is_abreast(const pk_conflict_survey *survey, const pk_encounter *e, pk_point *across) {
    const pk_post *own = &survey->truss->posts.items[e->post],
                  *other = &survey->truss->posts.items[e->from];
    const uint32_t *strokes = survey->hairpins.stroke_of_arc;
    if (!(e->need > 0) || e->kind != PK_OF_LINES || e->from == e->to || own->arc == other->arc ||
        own->limits->priority != other->limits->priority ||
        (strokes[own->arc] != PK_NO_POST && strokes[own->arc] == strokes[other->arc]))
        return false;
    *across = pk_norm(*across) > 0 ? *across : e->normal;
    return fabs(pk_dot(*across, e->normal)) > ABREAST_COSINE;
}

/* Of the encounters of one post: the gaps that the lines abreast need, against the width that they
 * have with the outer two moved as far as they may. */
static bool is_hopeless(const pk_conflict_survey *survey, const pk_encounter *first,
                        const pk_encounter *end) {
    pk_point across = {0};
    double reach = pk_joint_at(survey->truss, first->post)->reach, room[2] = {reach, reach};
    double need = 0, widest = 0;
    for (const pk_encounter *e = first; e < end; e++) {
        if (!is_abreast(survey, e, &across))
            continue;
        double *own = &room[pk_dot(across, e->normal) > 0];
        *own = pk_max(*own, e->distance + pk_joint_at(survey->truss, e->from)->reach);
        need += e->need;
        widest = pk_max(widest, e->need);
    }
    return need - room[0] - room[1] > HOPELESS_LINES * widest;
}

bool pk_concede_bundles(const pk_conflict_survey *survey, pk_encounters all) {
    bool is_new = false;
    for (const pk_encounter *first = all.items, *end = first; first < all.items + all.count;
         first = end) {
        while (end < all.items + all.count && end->post == first->post)
            end++;
        pk_point across = {0};
        if (!is_hopeless(survey, first, end))
            continue;
        for (const pk_encounter *e = first; e < end; e++)
            is_new |= is_abreast(survey, e, &across) && concede(survey, e);
    }
    return is_new;
}
