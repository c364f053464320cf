#include "measures/symbols/hairpins.h"

#include "base/sort.h"

/* In gaps, one gap's length from the apex: legs are at most so far apart, and the apex stands at
 * least so far out. A half circle that just fits has 0.99 and 0.71. */
static const double WIDEST_GAPS = 1.25, SHALLOWEST_GAPS = 0.6;
/* Of the angle between two arms that continue each other: 135 degrees. */
static const double STRAIGHT_COSINE = -0.7;
enum { MOST_ARMS = 8 };

static pk_point heading_from(const pk_truss *truss, uint32_t end) {
    uint32_t next = pk_starts_arc(truss, end) ? end + 1 : end - 1;
    return pk_unit(pk_sub(pk_joint_at(truss, next)->home, pk_joint_at(truss, end)->home));
}

/* How well two arms continue each other; 0 if they do not. A sharp turn is a hairpin only if it is
 * one feature, or if the other arms are lesser ways. */
static double continuation(const pk_truss *truss, const uint32_t *arms, size_t count, size_t i,
                           size_t k) {
    const pk_limits *one = truss->posts.items[arms[i]].limits,
                    *other = truss->posts.items[arms[k]].limits;
    if (one->layer != other->layer)
        return 0;
    double cosine = pk_dot(heading_from(truss, arms[i]), heading_from(truss, arms[k]));
    bool leads = true;
    for (size_t third = 0; third < count; third++) {
        const pk_limits *rest = truss->posts.items[arms[third]].limits;
        leads &= third == i || third == k || rest->layer != one->layer ||
                 rest->line_width < pk_min(one->line_width, other->line_width);
    }
    if (pk_post_owner(truss, arms[i])->feature == pk_post_owner(truss, arms[k])->feature)
        return 8 - cosine;
    return leads ? 4 - cosine : cosine < STRAIGHT_COSINE ? -cosine : 0;
}

static size_t end_number(const pk_truss *truss, uint32_t post) {
    return 2 * (size_t)truss->posts.items[post].arc + pk_ends_arc(truss, post);
}

static void pair_arms(const pk_truss *truss, uint32_t joint, uint32_t *partners) {
    uint32_t arms[MOST_ARMS];
    size_t count = 0;
    PK_EACH_POST (post, truss, joint) {
        if (count < MOST_ARMS && pk_is_built_line(truss, post))
            arms[count++] = post;
    }
    for (size_t pairs = count / 2; pairs; pairs--) {
        double best = 0;
        uint32_t one = 0, other = 0;
        for (size_t i = 0; i < count; i++)
            for (size_t k = 0; k < i && partners[end_number(truss, arms[i])] == PK_NO_POST; k++) {
                double own = partners[end_number(truss, arms[k])] == PK_NO_POST
                                 ? continuation(truss, arms, count, i, k)
                                 : 0;
                one = own > best ? arms[i] : one;
                other = own > best ? arms[k] : other;
                best = pk_max(best, own);
            }
        if (best > 0) {
            partners[end_number(truss, one)] = other;
            partners[end_number(truss, other)] = one;
        }
    }
}

static void add_stroke(pk_arena *arena, const pk_truss *truss, const uint32_t *partners,
                       uint32_t start, pk_hairpins *all) {
    pk_index_list posts = {0};
    while (start != PK_NO_POST && all->stroke_of_arc[truss->posts.items[start].arc] == PK_NO_POST) {
        uint32_t arc = truss->posts.items[start].arc, post = start;
        all->stroke_of_arc[arc] = (uint32_t)all->strokes.count;
        for (uint32_t k = 0; k < truss->first_post[arc + 1] - truss->first_post[arc]; k++) {
            post = pk_starts_arc(truss, start) ? start + k : start - k;
            PK_PUSH(arena, posts, post);
        }
        start = partners[end_number(truss, post)];
    }
    pk_track track = pk_track_with_room(arena, posts.count, false);
    for (size_t i = 0; i < posts.count; i++) {
        pk_point home = pk_joint_at(truss, posts.items[i])->home;
        pk_track_append(&track, home,
                        i ? track.stations[i - 1] + pk_distance(track.line.points[i - 1], home)
                          : 0);
    }
    PK_PUSH(arena, all->strokes, (pk_stroke){posts.items, track});
}

static size_t edge_at(pk_track track, double station, double *share) {
    size_t to = 1 + pk_count_below(track.stations + 1, track.line.count - 2, station);
    double length = track.stations[to] - track.stations[to - 1];
    *share = length > 0 ? pk_clamp((station - track.stations[to - 1]) / length, 0, 1) : 0;
    return to - 1;
}

pk_stroke_place pk_stroke_place_at(const pk_stroke *stroke, double station) {
    double share = 0;
    size_t edge = edge_at(stroke->track, station, &share);
    return (pk_stroke_place){stroke->posts[edge], stroke->posts[edge + 1], share};
}

pk_point pk_stroke_point_at(const pk_stroke *stroke, double station) {
    double share = 0;
    const pk_point *ends = stroke->track.line.points + edge_at(stroke->track, station, &share);
    return pk_lerp(ends[0], ends[1], share);
}

/* Its width is infinite if the line makes no hairpin there. */
static pk_hairpin bend_at(const pk_truss *truss, const pk_hairpins *all, uint32_t s, size_t i) {
    const pk_stroke *stroke = &all->strokes.items[s];
    pk_hairpin bend = {s,
                       stroke->track.stations[i],
                       stroke->posts[i],
                       pk_least_gap(truss->posts.items[stroke->posts[i]].limits),
                       INFINITY,
                       .legs = 0};
    bend.legs = pk_min(bend.station, pk_track_last(stroke->track) - bend.station);
    if (bend.legs < bend.gap)
        return bend;
    pk_point apex = stroke->track.line.points[i];
    pk_point before = pk_stroke_point_at(stroke, bend.station - bend.gap),
             after = pk_stroke_point_at(stroke, bend.station + bend.gap);
    pk_point axis = pk_sub(apex, pk_lerp(before, after, 0.5));
    if (pk_norm(axis) < SHALLOWEST_GAPS * bend.gap ||
        pk_distance(before, after) > WIDEST_GAPS * bend.gap)
        return bend;
    bend.width = pk_distance(before, after);
    bend.turns_left = pk_cross(axis, pk_sub(after, before)) > 0;
    bend.across = pk_scale(pk_left_of(pk_unit(axis)), bend.turns_left ? 1 : -1);
    return bend;
}

/* Of bends in a row that turn one way, the narrowest is the apex. */
static void add_hairpins(pk_arena *arena, const pk_truss *truss, pk_hairpins *all, uint32_t s) {
    size_t first = all->list.count;
    for (size_t i = 0; i < all->strokes.items[s].track.line.count; i++) {
        pk_hairpin bend = bend_at(truss, all, s, i);
        pk_hairpin *last = all->list.count > first ? &all->list.items[all->list.count - 1] : NULL;
        if (isinf(bend.width))
            continue;
        if (!last || last->turns_left != bend.turns_left || bend.station - last->station > bend.gap)
            PK_PUSH(arena, all->list, bend);
        else if (bend.width < last->width)
            *last = bend;
    }
    for (size_t i = first + 1; i < all->list.count; i++) {
        pk_hairpin *next = &all->list.items[i];
        next->legs = pk_min(next->legs, next->station - next[-1].station);
        next[-1].legs = pk_min(next[-1].legs, next->station - next[-1].station);
    }
}

pk_hairpins pk_find_hairpins(pk_arena *arena, const pk_truss *truss) {
    size_t arc_count = truss->graph->arc_count;
    pk_hairpins all = {.stroke_of_arc = PK_NEW(arena, uint32_t, arc_count)};
    uint32_t *partners = PK_NEW(arena, uint32_t, 2 * arc_count);
    for (size_t a = 0; a < arc_count; a++)
        all.stroke_of_arc[a] = partners[2 * a] = partners[2 * a + 1] = PK_NO_POST;
    for (uint32_t j = 0; j < truss->joints.count; j++)
        if (truss->posts.items[truss->joints.items[j].first_post].next_at_joint != PK_NO_POST)
            pair_arms(truss, j, partners);
    /* Strokes that have an end come first; the rest are rings. */
    for (int rings = 0; rings < 2; rings++)
        for (size_t end = 0; end < 2 * arc_count; end++) {
            uint32_t post = truss->first_post[end / 2 + end % 2] - end % 2;
            if (all.stroke_of_arc[end / 2] == PK_NO_POST && pk_is_built_line(truss, post) &&
                (rings || partners[end] == PK_NO_POST))
                add_stroke(arena, truss, partners, post, &all);
        }
    for (uint32_t s = 0; s < all.strokes.count; s++)
        add_hairpins(arena, truss, &all, s);
    return all;
}
