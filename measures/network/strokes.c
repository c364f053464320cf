#include "measures/network/strokes.h"

#include "base/sort.h"
#include "base/union_find.h"

static const double MOST_DEFLECTION_RADIANS = PK_PI / 4;
/* Two lines that meet more sharply than this are the prongs of a fork, and no bend of one line. */
static const double CUSP_RADIANS = 3 * PK_PI / 4;

/* The reasons for which two ways of a node are one line, the strongest first. */
typedef enum bond { STRAIGHT_ON, ONLY_SEQUEL, CHANGES_RANK, NO_BOND } bond;

typedef struct pairing {
    bond bond;
    double deflection;
    uint32_t ways[2];
} pairing;

typedef struct builder {
    pk_arena *arena;
    const pk_network *network;
    const double *ranks;
    double sight;
    uint32_t *partners; /* for each way, the one that leaves its node on the same route */
    PK_LIST(pairing) pairings;
} builder;

/* The first vertex that lies further than `sight` along a way, or its last. */
static pk_point seen_along(const pk_network *network, uint32_t way, double sight) {
    pk_line line = network->links[way / 2].line;
    pk_point at = network->nodes.items[network->node_of[way]].place;
    for (size_t i = 1; i < line.count && sight >= 0; i++) {
        pk_point next = line.points[way % 2 ? line.count - 1 - i : i];
        sight -= pk_distance(at, next);
        at = next;
    }
    return at;
}

static double deflection(const builder *b, const pk_node *node, const uint32_t *ways,
                         double sight) {
    return fabs(pk_turn(seen_along(b->network, ways[0], sight), node->place,
                        seen_along(b->network, ways[1], sight)));
}

/* A road that turns at a junction with lesser ones, as in a hairpin, is still one road. */
static bool outrank_the_rest(const builder *b, const pk_node *node, const uint32_t *ways) {
    size_t peers = 0;
    for (size_t i = 0; i < node->degree; i++)
        peers += b->ranks[node->ways[i] / 2] >= b->ranks[ways[0] / 2];
    return peers == 2;
}

static bond bond_of(const builder *b, const pk_node *node, const pairing *pair) {
    bool is_straight = node->is_bridge ? pk_way_across(b->network, pair->ways[0]) == pair->ways[1]
                                       : pair->deflection <= MOST_DEFLECTION_RADIANS;
    if (b->ranks[pair->ways[0] / 2] != b->ranks[pair->ways[1] / 2])
        return is_straight ? CHANGES_RANK : NO_BOND;
    if (is_straight)
        return STRAIGHT_ON;
    return !node->is_bridge && outrank_the_rest(b, node, pair->ways) &&
                   deflection(b, node, pair->ways, 0) < CUSP_RADIANS
               ? ONLY_SEQUEL
               : NO_BOND;
}

static int strongest_first(const void *one, const void *other) {
    const pairing *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->bond, b->bond), PK_COMPARE(a->deflection, b->deflection),
                      PK_COMPARE(a->ways[0], b->ways[0]), PK_COMPARE(a->ways[1], b->ways[1]));
}

static void pair_ways(builder *b, const pk_node *node) {
    b->pairings.count = 0;
    for (size_t i = 0; i < node->degree; i++) {
        b->partners[node->ways[i]] = PK_NO_WAY;
        for (size_t k = 0; k < i; k++) {
            pairing pair = {.ways = {node->ways[k], node->ways[i]}};
            pair.deflection = deflection(b, node, pair.ways, b->sight);
            pair.bond = bond_of(b, node, &pair);
            if (pair.bond != NO_BOND)
                PK_PUSH(b->arena, b->pairings, pair);
        }
    }
    PK_SORT(b->pairings, strongest_first);
    for (size_t i = 0; i < b->pairings.count; i++) {
        const uint32_t *ways = b->pairings.items[i].ways;
        if (b->partners[ways[0]] == PK_NO_WAY && b->partners[ways[1]] == PK_NO_WAY) {
            b->partners[ways[0]] = ways[1];
            b->partners[ways[1]] = ways[0];
        }
    }
}

static uint32_t onward(const builder *b, uint32_t way) {
    uint32_t next = b->partners[way ^ 1];
    return next != PK_NO_WAY && b->ranks[next / 2] == b->ranks[way / 2] ? next : PK_NO_WAY;
}

static pk_network_stroke stroke_through(const builder *b, uint32_t link, bool *taken) {
    uint32_t back = 2 * link + 1;
    for (uint32_t way = onward(b, back); way != PK_NO_WAY && way / 2 != link; way = onward(b, way))
        back = way;
    pk_network_stroke stroke = {.rank = b->ranks[link]};
    for (uint32_t way = back ^ 1; way != PK_NO_WAY && !taken[way / 2]; way = onward(b, way)) {
        taken[way / 2] = true;
        PK_PUSH(b->arena, stroke.ways, way);
        stroke.length += b->network->lengths[way / 2];
    }
    return stroke;
}

static int greatest_first(const void *one, const void *other) {
    const pk_network_stroke *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(b->rank, a->rank), PK_COMPARE(b->route_length, a->route_length),
                      PK_COMPARE(b->length, a->length),
                      PK_COMPARE(a->ways.items[0], b->ways.items[0]));
}

/* The stroke of the same rank into which a way runs straight on, as at a switch; or PK_NO_WAY. */
static uint32_t sequel_of(const builder *b, uint32_t way, const uint32_t *stroke_of) {
    const pk_node *node = &b->network->nodes.items[b->network->node_of[way]];
    uint32_t sequel = PK_NO_WAY;
    for (size_t i = 0; i < node->degree; i++) {
        uint32_t other = node->ways[i];
        if (b->ranks[other / 2] == b->ranks[way / 2] && stroke_of[other / 2] < sequel &&
            deflection(b, node, (uint32_t[]){way, other}, b->sight) <= MOST_DEFLECTION_RADIANS)
            sequel = stroke_of[other / 2];
    }
    return sequel;
}

/* A line that ends in a switch goes on as the one that it joins, which therefore comes next. */
static pk_network_strokes with_sequels_next(const builder *b, pk_network_strokes sorted) {
    uint32_t *stroke_of = PK_NEW(b->arena, uint32_t, b->network->link_count);
    for (uint32_t s = 0; s < sorted.count; s++)
        for (size_t i = 0; i < sorted.items[s].ways.count; i++)
            stroke_of[sorted.items[s].ways.items[i] / 2] = s;
    bool *taken = PK_ZEROED(b->arena, bool, sorted.count);
    pk_network_strokes order = {0};
    for (size_t s = 0, next = 0; s < sorted.count; s++) {
        if (!taken[s])
            PK_PUSH(b->arena, order, sorted.items[s]);
        for (taken[s] = true; next < 2 * order.count; next++) {
            pk_network_list ways = order.items[next / 2].ways;
            uint32_t sequel =
                sequel_of(b, next % 2 ? ways.items[ways.count - 1] ^ 1 : ways.items[0], stroke_of);
            if (sequel != PK_NO_WAY && !taken[sequel]) {
                taken[sequel] = true;
                PK_PUSH(b->arena, order, sorted.items[sequel]);
            }
        }
    }
    return order;
}

pk_network_strokes pk_find_strokes(pk_arena *arena, const pk_network *network, const double *ranks,
                                   double sight) {
    size_t count = network->link_count;
    builder b = {arena, network, ranks, sight, .partners = PK_NEW(arena, uint32_t, 2 * count)};
    for (size_t n = 0; n < network->nodes.count; n++)
        pair_ways(&b, &network->nodes.items[n]);
    uint32_t *routes = pk_sets_create(arena, count);
    for (uint32_t way = 0; way < 2 * count; way++)
        if (b.partners[way] != PK_NO_WAY)
            pk_sets_join(routes, way / 2, b.partners[way] / 2);
    double *route_lengths = PK_ZEROED(arena, double, count);
    for (uint32_t link = 0; link < count; link++)
        route_lengths[pk_sets_find(routes, link)] += network->lengths[link];
    bool *taken = PK_ZEROED(arena, bool, count);
    pk_network_strokes strokes = {0};
    for (uint32_t link = 0; link < count; link++) {
        if (taken[link])
            continue;
        pk_network_stroke stroke = stroke_through(&b, link, taken);
        stroke.route_length = route_lengths[pk_sets_find(routes, link)];
        PK_PUSH(arena, strokes, stroke);
    }
    PK_SORT(strokes, greatest_first);
    return with_sequels_next(&b, strokes);
}
