/* Features and the places where they meet form a graph. The cut edges are the doomed features in
 * its minimum spanning forest, once the branches that lead nowhere are pruned. */
#include "measures/network/cut_edges.h"

#include "base/sort.h"
#include "base/union_find.h"

typedef struct contact {
    pk_point place;
    uint32_t layer, feature;
    uint32_t meeting; /* numbered after the features, in the order of their places */
    double cost;
} contact;

typedef PK_LIST(contact) contacts;

static int by_place(const void *one, const void *other) {
    const contact *a = one, *b = other;
    return a->layer != b->layer ? PK_COMPARE(a->layer, b->layer)
                                : pk_point_order(a->place, b->place);
}

static int by_cost(const void *one, const void *other) {
    const contact *a = one, *b = other;
    if (a->cost != b->cost)
        return PK_COMPARE(a->cost, b->cost);
    return a->meeting != b->meeting ? PK_COMPARE(a->meeting, b->meeting)
                                    : PK_COMPARE(a->feature, b->feature);
}

static contacts list_vertices(pk_arena *arena, const pk_dataset *dataset) {
    contacts all = {0};
    for (uint32_t f = 0; f < dataset->feature_count; f++) {
        const pk_feature *feature = &dataset->features[f];
        for (size_t p = 0; p < feature->path_count; p++) {
            const pk_path *path = &feature->paths[p];
            for (size_t i = 0; path->role == PK_ROLE_LINE && i < path->line.count; i++)
                PK_PUSH(arena, all, (contact){path->line.points[i], feature->layer, f, 0, 0});
        }
    }
    return all;
}

/* `node_count` counts features and meetings. */
static contacts find_contacts(pk_arena *arena, const pk_dataset *dataset, uint32_t *node_count) {
    contacts all = list_vertices(arena, dataset), shared = {0};
    *node_count = (uint32_t)dataset->feature_count;
    PK_SORT(all, by_place);
    for (size_t first = 0, end = 0; first < all.count; first = end) {
        while (end < all.count && by_place(&all.items[first], &all.items[end]) == 0)
            all.items[end++].meeting = *node_count;
        for (size_t i = first; end - first > 1 && i < end; i++)
            PK_PUSH(arena, shared, all.items[i]);
        *node_count += end - first > 1;
    }
    return shared;
}

const uint32_t *pk_line_components(pk_arena *arena, const pk_dataset *dataset) {
    uint32_t node_count = 0;
    contacts found = find_contacts(arena, dataset, &node_count);
    uint32_t *sets = pk_sets_create(arena, node_count);
    for (size_t i = 0; i < found.count; i++)
        pk_sets_join(sets, found.items[i].feature, found.items[i].meeting);
    for (size_t f = 0; f < dataset->feature_count; f++)
        sets[f] = pk_sets_find(sets, f);
    return sets;
}

/* The exclusive or of a node's neighbours is the neighbour itself once only one is left. */
typedef struct forest {
    uint32_t *degrees, *neighbours;
} forest;

static forest span(pk_arena *arena, contacts sorted, uint32_t *pieces, uint32_t node_count) {
    forest trees = {PK_ZEROED(arena, uint32_t, node_count), PK_ZEROED(arena, uint32_t, node_count)};
    uint32_t *sets = pk_sets_create(arena, node_count);
    for (size_t i = 0; i < sorted.count; i++) {
        const contact *link = &sorted.items[i];
        uint32_t a = pk_sets_find(sets, link->feature), b = pk_sets_find(sets, link->meeting);
        bool were_apart =
            pieces[a] != pieces[b] && pieces[a] != PK_NO_COMPONENT && pieces[b] != PK_NO_COMPONENT;
        if (a == b || (were_apart && link->cost > 0))
            continue;
        pk_sets_join(sets, a, b);
        pieces[a] = pieces[b] = pieces[a] < pieces[b] ? pieces[a] : pieces[b];
        trees.degrees[link->feature]++;
        trees.degrees[link->meeting]++;
        trees.neighbours[link->feature] ^= link->meeting;
        trees.neighbours[link->meeting] ^= link->feature;
    }
    return trees;
}

const bool *pk_find_cut_edges(pk_arena *arena, const pk_dataset *dataset, const bool *doomed,
                              const uint32_t *pieces) {
    size_t feature_count = dataset->feature_count;
    uint32_t node_count = 0;
    contacts found = find_contacts(arena, dataset, &node_count);
    double *costs = PK_NEW(arena, double, feature_count);
    for (size_t f = 0; f < feature_count; f++)
        costs[f] = doomed[f] ? pk_feature_length(&dataset->features[f]) : 0;
    for (size_t i = 0; i < found.count; i++)
        found.items[i].cost = costs[found.items[i].feature];
    PK_SORT(found, by_cost);
    uint32_t *piece_of_set = PK_NEW(arena, uint32_t, node_count);
    for (size_t n = 0; n < node_count; n++)
        piece_of_set[n] = n < feature_count ? pieces[n] : PK_NO_COMPONENT;
    forest trees = span(arena, found, piece_of_set, node_count);

    for (uint32_t first = 0; first < node_count; first++)
        for (uint32_t n = first; trees.degrees[n] == 1 && (n >= feature_count || doomed[n]);) {
            uint32_t next = trees.neighbours[n];
            trees.degrees[n] = 0;
            trees.degrees[next]--;
            trees.neighbours[next] ^= n;
            n = next;
        }
    bool *needed = PK_NEW(arena, bool, feature_count);
    for (size_t f = 0; f < feature_count; f++)
        needed[f] = doomed[f] && trees.degrees[f] > 0;
    return needed;
}
