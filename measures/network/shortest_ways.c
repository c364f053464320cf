#include "measures/network/shortest_ways.h"

#include "base/queue.h"

uint32_t *pk_shortest_ways(pk_arena *arena, const pk_network *network, const double *costs,
                           const bool *starts) {
    uint32_t *before = PK_NEW(arena, uint32_t, network->link_count);
    bool *seen = PK_COPY(arena, bool, starts, network->link_count);
    pk_queue queue = {0};
    for (uint32_t link = 0; link < network->link_count; link++) {
        before[link] = PK_NO_WAY;
        if (starts[link])
            pk_queue_push(arena, &queue, (pk_queued){0, 0, link});
    }
    while (queue.count) {
        pk_queued at = pk_queue_pop(&queue);
        for (uint32_t way = 2 * at.index; way < 2 * at.index + 2; way++) {
            const pk_node *node = &network->nodes.items[network->node_of[way]];
            for (size_t i = 0; i < node->degree; i++) {
                uint32_t next = node->ways[i] / 2;
                if (seen[next] || (node->is_bridge && node->ways[i] != pk_way_across(network, way)))
                    continue;
                seen[next] = true;
                before[next] = at.index;
                pk_queue_push(arena, &queue, (pk_queued){0, at.key + costs[next], next});
            }
        }
    }
    return before;
}
