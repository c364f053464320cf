#include "measures/network/network.h"

/* Keeps the face on the left. */
static uint32_t *next_ways(pk_arena *arena, const pk_network *network) {
    uint32_t *next = PK_NEW(arena, uint32_t, 2 * network->link_count);
    for (size_t n = 0; n < network->nodes.count; n++) {
        const pk_node *node = &network->nodes.items[n];
        for (size_t i = 0; i < node->degree; i++)
            next[node->ways[i] ^ 1] = node->ways[(i + node->degree - 1) % node->degree];
    }
    return next;
}

static pk_point start_of(const pk_network *network, uint32_t way) {
    return network->nodes.items[network->node_of[way]].place;
}

pk_network_meshes pk_find_meshes(pk_arena *arena, const pk_network *network) {
    size_t count = 2 * network->link_count;
    const uint32_t *next = next_ways(arena, network);
    uint32_t *walk_of = PK_ZEROED(arena, uint32_t, count);
    pk_network_meshes meshes = {0};
    for (uint32_t first = 0; first < count; first++) {
        pk_network_mesh mesh = {.box = pk_box_empty()};
        for (uint32_t way = first; !walk_of[way]; way = next[way]) {
            walk_of[way] = first + 1;
            PK_PUSH(arena, mesh.ways, way);
        }
        /* A dead end is walked both ways, and is no side of the mesh. */
        size_t walked = mesh.ways.count;
        mesh.ways.count = 0;
        for (size_t i = 0; i < walked; i++) {
            uint32_t way = mesh.ways.items[i];
            if (walk_of[way ^ 1] == first + 1)
                continue;
            pk_line line = network->links[way / 2].line;
            pk_point origin = start_of(network, first);
            mesh.area += (way % 2 ? -1 : 1) * pk_line_area(line) +
                         pk_cross(pk_sub(start_of(network, way), origin),
                                  pk_sub(start_of(network, way ^ 1), origin)) /
                             2;
            mesh.box = pk_box_union(mesh.box, pk_line_box(line));
            mesh.ways.items[mesh.ways.count++] = way;
        }
        if (mesh.area > 0)
            PK_PUSH(arena, meshes, mesh);
    }
    return meshes;
}
