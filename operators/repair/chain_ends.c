/* Only free ends snap, so a run of pieces that are shorter than the tolerance does not shrink. */
#include "operators/repair/chain.h"

#include "base/union_find.h"
#include "geometry/index/grid.h"
#include "geometry/index/point_table.h"

typedef struct snapper {
    const pk_chain_options *options;
    pk_chain_ends ends;
    pk_grid grid;
    uint32_t *clusters;
    uint32_t *targets; /* for each cluster, the end to which its members move */
} snapper;

static bool is_free(const snapper *s, uint32_t end) {
    return s->ends.next[end] == end;
}

static bool may_snap(const snapper *s, uint32_t end, uint32_t other) {
    return pk_distance(s->ends.places[end], s->ends.places[other]) <= s->options->snap &&
           pk_ends_alike(s->options, end, other);
}

/* A joint that exists draws the free ends to it; otherwise the lowest end does. */
static void offer_target(snapper *s, uint32_t end, uint32_t target) {
    uint32_t *held = &s->targets[pk_sets_find(s->clusters, end)];
    if (is_free(s, target) != is_free(s, *held)
            ? is_free(s, *held)
            : pk_point_order(s->ends.places[target], s->ends.places[*held]) < 0)
        *held = target;
}

static void look_around(snapper *s, uint32_t end, bool clustered) {
    PK_GRID_EACH (slot, &s->grid, pk_box_around(s->ends.places[end], s->options->snap)) {
        uint32_t other = s->grid.items[slot];
        if (!may_snap(s, end, other))
            continue;
        if (!clustered && is_free(s, other))
            pk_sets_join(s->clusters, end, other);
        if (clustered &&
            (is_free(s, other) || !pk_same(s->ends.places[other], s->ends.places[end ^ 1])))
            offer_target(s, end, other);
    }
}

static pk_point *snapped(pk_arena *arena, pk_chain_ends ends, size_t count,
                         const pk_chain_options *options) {
    pk_point *places = PK_COPY(arena, pk_point, ends.places, count);
    PK_SCRATCH_SCOPE(arena);
    snapper s = {options, ends, pk_grid_of_points(arena, ends.places, count, options->snap),
                 pk_sets_create(arena, count), pk_sets_create(arena, count)};
    for (int clustered = 0; clustered < 2; clustered++)
        for (uint32_t end = 0; end < count; end++)
            if (is_free(&s, end))
                look_around(&s, end, clustered);
    for (uint32_t end = 0; end < count; end++) {
        uint32_t target = s.targets[pk_sets_find(s.clusters, end)];
        if (target != end && may_snap(&s, end, target))
            places[end] = ends.places[target];
    }
    return places;
}

pk_chain_ends pk_gather_ends(pk_arena *arena, const pk_line *pieces, size_t count,
                             const pk_chain_options *options) {
    pk_chain_ends ends = {.places = PK_NEW(arena, pk_point, 2 * count)};
    for (size_t i = 0; i < count; i++) {
        ends.places[2 * i] = pieces[i].points[0];
        ends.places[2 * i + 1] = pieces[i].points[pieces[i].count - 1];
    }
    ends.next = pk_link_coincident(arena, ends.places, 2 * count);
    if (options->snap > 0 && count) {
        ends.places = snapped(arena, ends, 2 * count, options);
        ends.next = pk_link_coincident(arena, ends.places, 2 * count);
    }
    return ends;
}
