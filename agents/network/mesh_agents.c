/* The meshes of a network, which give up a side if they are too narrow or too small. */
#include "agents/network/thinning.h"

#include "agents/network/mesh_sides.h"
#include "base/queue.h"
#include "base/union_find.h"
#include "measures/distance/line_distances.h"

enum { OUTSIDE };
enum { LINKS_OF_A_LONG_SIDE = 64 };

/* Faces as they are drawn, which merge as the links between them go. */
typedef struct faces {
    pk_scheduler *scheduler;
    pk_network_layer *net;
    size_t count;
    uint32_t *sets;
    uint32_t *left_of;     /* for each way */
    double *areas;         /* for each set; the outside's is infinite */
    pk_network_list *ways; /* for each set but the outside: all that were ever round it */
    size_t *listed, lists; /* for each link, the last list of sides that it was put in */
    double *long_sides; /* for each link, the length of its side, once that is known to be long */
    pk_queue queue;
} faces;

static void enqueue(faces *all, uint32_t face) {
    pk_queue_push(all->net->arena, &all->queue, (pk_queued){0, all->areas[face], face});
}

static void merge_across(faces *all, uint32_t way) {
    uint32_t a = pk_sets_find(all->sets, all->left_of[way]);
    uint32_t b = pk_sets_find(all->sets, all->left_of[way ^ 1]);
    if (a == b)
        return;
    pk_sets_join(all->sets, a, b);
    uint32_t merged = pk_sets_find(all->sets, a);
    all->areas[merged] = all->areas[a] + all->areas[b];
    bool a_has_more = all->ways[a].count > all->ways[b].count;
    pk_network_list more = all->ways[a_has_more ? a : b], fewer = all->ways[a_has_more ? b : a];
    for (size_t i = 0; merged != OUTSIDE && i < fewer.count; i++)
        PK_PUSH(all->net->arena, more, fewer.items[i]);
    all->ways[merged] = more;
    enqueue(all, merged);
}

static faces find_faces(pk_scheduler *scheduler, pk_network_layer *net) {
    pk_network_meshes meshes = pk_find_meshes(net->arena, &net->network);
    size_t count = meshes.count + 1, links = net->network.link_count;
    faces all = {.scheduler = scheduler,
                 .net = net,
                 .count = count,
                 .sets = pk_sets_create(net->arena, count),
                 .left_of = PK_ZEROED(net->arena, uint32_t, 2 * links),
                 .areas = PK_NEW(net->arena, double, count),
                 .ways = PK_ZEROED(net->arena, pk_network_list, count),
                 .listed = PK_ZEROED(net->arena, size_t, links),
                 .long_sides = PK_ZEROED(net->arena, double, links)};
    all.areas[OUTSIDE] = INFINITY;
    for (uint32_t face = 1; face < count; face++) {
        all.areas[face] = meshes.items[face - 1].area;
        all.ways[face] = meshes.items[face - 1].ways;
        for (size_t i = 0; i < all.ways[face].count; i++)
            all.left_of[all.ways[face].items[i]] = face;
    }
    for (uint32_t link = 0; link < links; link++)
        if (net->pruning.gone[link])
            merge_across(&all, 2 * link);
    return all;
}

static bool bounds(faces *all, uint32_t way, uint32_t face) {
    return (pk_sets_find(all->sets, all->left_of[way]) == face) !=
           (pk_sets_find(all->sets, all->left_of[way ^ 1]) == face);
}

typedef struct mesh {
    uint32_t face;
    pk_network_list ways;
    pk_mesh_sides sides; /* the first to go first */
    double perimeter;
} mesh;

static mesh mesh_of(faces *all, uint32_t face) {
    pk_network_layer *net = all->net;
    mesh it = {.face = face};
    all->lists++;
    for (size_t i = 0; i < all->ways[face].count; i++) {
        uint32_t way = all->ways[face].items[i];
        if (all->listed[way / 2] == all->lists || !bounds(all, way, face))
            continue;
        pk_mesh_side found = {.side = pk_side_through(net->arena, &net->pruning, way / 2)};
        for (size_t k = 0; k < found.side.ways.count; k++) {
            uint32_t along = found.side.ways.items[k];
            all->listed[along / 2] = all->lists;
            if (found.side.ways.count >= LINKS_OF_A_LONG_SIDE)
                all->long_sides[along / 2] = found.side.length;
            if (bounds(all, along, face))
                found.length_on_mesh += net->network.lengths[along / 2];
            else
                found.leaves_mesh = true;
            PK_PUSH(net->arena, it.ways, along);
        }
        it.perimeter += found.length_on_mesh;
        PK_PUSH(net->arena, it.sides, found);
    }
    it.sides = pk_order_sides(net, it.sides, it.perimeter, all->areas[face]);
    return it;
}

static const char *why_it_goes(const pk_network_layer *net, const mesh *it, size_t index) {
    const pk_mesh_side *side = &it->sides.items[index];
    bool longer = pk_drops_longer(net, &side->side);
    if (it->sides.count == 1)
        return "the loop leads nowhere";
    for (const pk_mesh_side *other = side + 1; other < it->sides.items + it->sides.count; other++) {
        if (longer ? other->side.length <= side->side.length
                   : other->side.length >= side->side.length)
            continue;
        return other->lowest_rank > side->lowest_rank || other->highest_rank > side->highest_rank
                   ? "it is of lower rank than the side that would go by length"
                   : "the side that would go by length carries a through route";
    }
    return longer ? "it is the longest side that can go" : "it is the shortest side that can go";
}

static pk_spare_side spare_side(const pk_network_layer *net, const mesh *it, size_t index) {
    const pk_mesh_side *side = &it->sides.items[index];
    double min_mesh = pk_least_limit_along(net, side->side.ways, offsetof(pk_limits, min_mesh));
    /* What goes with it must be no more than a mesh may lose. */
    bool passes = side->side.length - side->length_on_mesh >
                  pk_min(it->perimeter, min_mesh > 0 ? 2 * sqrt(min_mesh) : INFINITY);
    return (pk_spare_side){side->side, 0, passes ? "it only passes the mesh, by a bridge" : NULL,
                           why_it_goes(net, it, index)};
}

static void wake(faces *all, const mesh *it, pk_network_part part) {
    pk_network_list dropped = pk_wake_network_part(all->scheduler, &part, it->ways);
    for (size_t i = 0; i < dropped.count; i++)
        merge_across(all, dropped.items[i]);
}

static void open_narrow(faces *all, const mesh *it) {
    pk_network_layer *net = all->net;
    if (it->sides.count < 2 || it->sides.count > 3)
        return;
    const pk_live_side *first = &it->sides.items[0].side;
    pk_network_part part = {
        net, .most_cover = pk_least_limit_along(net, first->ways, offsetof(pk_limits, loop_cover))};
    if (part.most_cover == 0 || (it->sides.count == 3 && !pk_drops_longer(net, first)))
        return;
    double width =
        pk_least_limit_along(net, first->ways, offsetof(pk_limits, selection.resolution));
    pk_line line = pk_side_line(net->arena, &net->network, first);
    for (size_t i = 1; i < it->sides.count; i++) {
        pk_line other = pk_side_line(net->arena, &net->network, &it->sides.items[i].side);
        part.cover = pk_max(part.cover, pk_share_in_buffer(net->arena, line, other, width));
    }
    PK_PUSH(net->arena, part.sides, spare_side(net, it, 0));
    wake(all, it, part);
}

/* A side is tried only if those before it have to stay, and never goes in place of one of lower
 * rank. */
static void open_small(faces *all, const mesh *it) {
    pk_network_part part = {all->net, .area = all->areas[it->face]};
    double rank = INFINITY;
    for (size_t i = 0; i < it->sides.count; i++) {
        pk_spare_side spare = spare_side(all->net, it, i);
        spare.least_area =
            pk_least_limit_along(all->net, spare.side.ways, offsetof(pk_limits, min_mesh));
        if (it->sides.items[i].lowest_rank > rank)
            spare.refusal = "it outranks a side that has to stay";
        if (part.area < spare.least_area)
            rank = pk_min(rank, it->sides.items[i].lowest_rank);
        PK_PUSH(all->net->arena, part.sides, spare);
    }
    if (it->ways.count)
        wake(all, it, part);
}

/* No side of such a mesh may go. A pile of tracks has very many, and each would walk them all. */
static bool is_only_passed(faces *all, uint32_t face) {
    double perimeter = 0, shortest_side = INFINITY;
    for (size_t i = 0; i < all->ways[face].count; i++) {
        uint32_t way = all->ways[face].items[i];
        if (!bounds(all, way, face))
            continue;
        perimeter += all->net->network.lengths[way / 2];
        shortest_side = pk_min(shortest_side, all->long_sides[way / 2]);
    }
    return shortest_side > 2 * perimeter;
}

/* The smallest first. A face that has grown takes a new turn. */
static void wake_meshes(faces *all, double below_area, void (*open)(faces *, const mesh *)) {
    all->queue.count = 0;
    for (uint32_t face = 1; face < all->count; face++)
        enqueue(all, face);
    while (all->queue.count && all->queue.items[0].key < below_area) {
        pk_queued next = pk_queue_pop(&all->queue);
        if (pk_sets_find(all->sets, next.index) != next.index ||
            all->areas[next.index] != next.key || is_only_passed(all, next.index))
            continue;
        mesh it = mesh_of(all, next.index);
        open(all, &it);
    }
}

void pk_open_meshes(pk_scheduler *scheduler, pk_network_layer *net) {
    double area = pk_greatest_line_limit(net->working, net->layer, offsetof(pk_limits, min_mesh));
    double cover =
        pk_greatest_line_limit(net->working, net->layer, offsetof(pk_limits, loop_cover));
    faces all = find_faces(scheduler, net);
    if (cover > 0)
        wake_meshes(&all, INFINITY, open_narrow);
    wake_meshes(&all, area, open_small);
}
