#include "agents/selection/objects.h"

#include "base/sort.h"
#include "base/union_find.h"
#include "geometry/graph/piece_index.h"
#include "geometry/index/box_tree.h"

typedef struct grouping {
    const pk_working_map *working;
    pk_group_key key;
} grouping;

static bool are_alike(const void *context, uint32_t one, uint32_t other) {
    const grouping *by = context;
    return pk_features_share_key(by->working, &by->key, one, other);
}

static uint32_t *group_lines(pk_network_layer *net, bool by_sides) {
    const pk_network *network = &net->network;
    grouping by = {net->working,
                   pk_group_key_of(net->arena, net->working->attributes, net->rules, net->layer)};
    if (by.key.field_count || !by_sides)
        return pk_connected_groups(net->arena, network, net->lines.feature_count, are_alike, &by);
    uint32_t *sets = pk_sets_create(net->arena, net->lines.feature_count);
    pk_network_list met = {0};
    for (size_t n = 0; n < network->nodes.count; n++) {
        pk_features_at(net->arena, network, n, &met);
        if (met.count == 2 && net->ranks[met.items[0]] == net->ranks[met.items[1]])
            pk_sets_join(sets, met.items[0], met.items[1]);
    }
    return sets;
}

static void take_in(pk_objects *objects, pk_object *object, uint32_t f) {
    const pk_feature *feature = &objects->working->map.features[f];
    PK_PUSH(objects->net->arena, object->features, f);
    object->is_line = objects->net->ways[f].count > 0;
    object->rank = pk_max(object->rank, pk_feature_rank(objects->working, f));
    for (const pk_path *path = feature->paths; path < feature->paths + feature->path_count;
         path++) {
        pk_box box = pk_line_box(path->line);
        object->corner =
            (pk_point){pk_min(object->corner.x, box.west), pk_min(object->corner.y, box.south)};
        if (path->role >= PK_ROLE_SHELL)
            object->size += (path->role == PK_ROLE_HOLE ? -1 : 1) * fabs(pk_line_area(path->line));
    }
}

static int by_corner(const void *one, const void *other) {
    const pk_object *a = one, *b = other;
    return PK_IN_TURN(pk_point_order(a->corner, b->corner), PK_COMPARE(a->size, b->size),
                      PK_COMPARE(a->features.items[0], b->features.items[0]));
}

/* Link by link, so that the sums do not depend on the order of the rows. */
static void measure_lines(pk_objects *objects) {
    const pk_network *network = &objects->net->network;
    for (size_t i = 0; i < network->link_count; i++)
        for (size_t k = 0; k < network->links[i].feature_count; k++) {
            uint32_t set = pk_sets_find(objects->sets, network->links[i].features[k]);
            objects->list.items[objects->object_of[set]].size += network->lengths[i];
        }
}

/* From 0 to 1. It settles ties, which the points of one side of the map would else always lose. */
static double lot_of(uint32_t index) {
    const uint32_t golden = 2654435769U;
    return (double)(index * golden) / UINT32_MAX;
}

static bool outranks(const pk_object *all, uint32_t one, uint32_t other) {
    return all[one].rank != all[other].rank ? all[one].rank > all[other].rank
                                            : lot_of(one) > lot_of(other);
}

static bool is_point(const pk_objects *objects, const pk_object *object) {
    return objects->working->map.features[object->features.items[0]].paths[0].role == PK_ROLE_POINT;
}

static void measure_isolation(pk_objects *objects) {
    pk_object *all = objects->list.items;
    pk_box *boxes = PK_NEW(objects->net->arena, pk_box, objects->list.count);
    for (size_t i = 0; i < objects->list.count; i++)
        boxes[i] = pk_box_around(all[i].corner, 0);
    pk_box_tree tree = pk_box_tree_build(objects->net->arena, boxes, objects->list.count);
    for (uint32_t i = 0; i < objects->list.count; i++) {
        if (!is_point(objects, &all[i]))
            continue;
        pk_box whole = tree.nodes[0].box;
        double widest = hypot(whole.east - whole.west, whole.north - whole.south);
        double nearest = INFINITY, reach = widest / (double)objects->list.count;
        for (bool done = false; !done;) {
            pk_box_search search = pk_box_tree_search(&tree, pk_box_around(all[i].corner, reach));
            while (nearest > 0 && pk_box_tree_next(&search))
                if (outranks(all, search.item, i))
                    nearest = pk_min(nearest, pk_distance(all[i].corner, all[search.item].corner));
            done = nearest <= reach || reach >= widest;
            reach *= 2;
        }
        all[i].size = nearest * (1 + 1e-9 * lot_of(i));
    }
}

pk_objects pk_find_objects(pk_network_layer *net, bool by_sides) {
    const pk_dataset *map = &net->working->map;
    pk_objects objects = {.working = net->working,
                          .net = net,
                          .sets = group_lines(net, by_sides),
                          .object_of = PK_NEW(net->arena, uint32_t, map->feature_count)};
    for (uint32_t f = 0; f < map->feature_count; f++) {
        if (map->features[f].layer != net->layer || !map->features[f].path_count)
            continue;
        uint32_t set = pk_sets_find(objects.sets, f);
        if (set == f) {
            objects.object_of[f] = (uint32_t)objects.list.count;
            PK_PUSH(net->arena, objects.list,
                    (pk_object){.rank = -INFINITY, .corner = {INFINITY, INFINITY}});
        }
        take_in(&objects, &objects.list.items[objects.object_of[set]], f);
    }
    if (!objects.list.count)
        return objects;
    measure_lines(&objects);
    qsort(objects.list.items, objects.list.count, sizeof(pk_object), by_corner);
    for (uint32_t i = 0; i < objects.list.count; i++)
        for (size_t k = 0; k < objects.list.items[i].features.count; k++)
            objects.object_of[objects.list.items[i].features.items[k]] = i;
    measure_isolation(&objects);
    return objects;
}

double pk_min_length_of(const pk_working_map *working, const pk_object *object) {
    double least = object->is_line ? INFINITY : 0;
    for (size_t i = 0; i < object->features.count; i++) {
        const pk_limits *limits = pk_feature_limits(working, object->features.items[i]);
        least = pk_min(least, limits->too_small == PK_TOO_SMALL_KEEP ? 0 : limits->min_length);
    }
    return least;
}

bool pk_is_stranded(const pk_working_map *working, uint32_t feature) {
    return pk_joining_of(working->attributes, pk_original_of(working, feature)) == PK_STRANDED;
}

bool pk_has_stranded(const pk_working_map *working, uint32_t layer) {
    for (uint32_t f = 0; f < working->map.feature_count; f++)
        if (working->map.features[f].layer == layer && working->map.features[f].path_count &&
            pk_is_stranded(working, f))
            return true;
    return false;
}

static bool is_other(const pk_objects *objects, const pk_object *object, uint32_t feature) {
    const pk_object *its = &objects->list.items[objects->object_of[feature]];
    return its != object && !its->gone;
}

static void note_contact(pk_objects *objects, const pk_object *object, uint32_t node,
                         pk_footprint *found) {
    pk_network_layer *net = objects->net;
    pk_network_list all = {0}, met = {0};
    pk_features_at(net->arena, &net->network, node, &all);
    size_t known = found->neighbours.count;
    for (size_t i = 0; i < all.count; i++) {
        if (is_other(objects, object, all.items[i]))
            PK_PUSH(net->arena, found->neighbours, objects->object_of[all.items[i]]);
        if (!objects->list.items[objects->object_of[all.items[i]]].gone)
            PK_PUSH(net->arena, met, all.items[i]);
    }
    uint32_t own = object->features.items[0];
    found->contacts += found->neighbours.count > known;
    found->is_outlet |= pk_feature_limits(net->working, own)->character == PK_CHARACTER_NATURAL &&
                        pk_is_outlet(&net->lines, met, net->network.nodes.items[node].place,
                                     objects->sets, pk_sets_find(objects->sets, own));
}

pk_footprint pk_footprint_of(pk_objects *objects, const pk_object *object) {
    pk_network_layer *net = objects->net;
    pk_index_list ways = {0}, nodes = {0};
    for (size_t i = 0; i < object->features.count; i++) {
        pk_network_list own = net->ways[object->features.items[i]];
        for (size_t k = 0; k < own.count; k++) {
            const pk_network_link *link = &net->network.links[own.items[k] / 2];
            bool shared = false;
            for (size_t f = 0; f < link->feature_count; f++)
                shared |= is_other(objects, object, link->features[f]);
            if (!shared)
                PK_PUSH(net->arena, ways, own.items[k]);
            PK_PUSH(net->arena, nodes, net->network.node_of[own.items[k]]);
            PK_PUSH(net->arena, nodes, net->network.node_of[own.items[k] ^ 1]);
        }
    }
    pk_index_list_settle(&ways);
    pk_index_list_settle(&nodes);
    pk_footprint found = {.ways = {ways.items, ways.count, ways.capacity}};
    for (size_t i = 0; i < nodes.count; i++)
        note_contact(objects, object, nodes.items[i], &found);
    return found;
}
