#include "base/union_find.h"
#include "measures/network/network.h"

void pk_features_at(pk_arena *arena, const pk_network *network, size_t node,
                    pk_network_list *features) {
    features->count = 0;
    if (network->nodes.items[node].is_bridge)
        return;
    for (size_t i = 0; i < network->nodes.items[node].degree; i++) {
        const pk_network_link *link = &network->links[network->nodes.items[node].ways[i] / 2];
        for (size_t k = 0; k < link->feature_count; k++)
            PK_PUSH(arena, *features, link->features[k]);
    }
}

bool pk_ends_at(const pk_feature *feature, pk_point place) {
    bool ends = false;
    for (size_t p = 0; p < feature->path_count; p++) {
        pk_line line = feature->paths[p].line;
        if (pk_same(line.points[0], place))
            return false;
        ends |= pk_same(line.points[line.count - 1], place);
    }
    return ends;
}

bool pk_is_outlet(const pk_dataset *dataset, pk_network_list met, pk_point place, uint32_t *sets,
                  uint32_t set) {
    bool fed = false, drains = false;
    for (size_t i = 0; i < met.count; i++) {
        bool own = pk_sets_find(sets, met.items[i]) == set;
        bool ends = pk_ends_at(&dataset->features[met.items[i]], place);
        if (!own && !ends)
            return false;
        fed |= !own;
        drains |= !ends;
    }
    return fed && drains;
}

uint32_t *pk_connected_groups(pk_arena *arena, const pk_network *network, size_t feature_count,
                              pk_belong_together *together, const void *context) {
    uint32_t *groups = pk_sets_create(arena, feature_count);
    pk_network_list met = {0};
    for (size_t n = 0; n < network->nodes.count; n++) {
        pk_features_at(arena, network, n, &met);
        for (size_t i = 1; i < met.count; i++)
            for (size_t k = 0; k < (together ? i : 1); k++)
                if (pk_sets_find(groups, met.items[i]) != pk_sets_find(groups, met.items[k]) &&
                    (!together || together(context, met.items[k], met.items[i])))
                    pk_sets_join(groups, met.items[i], met.items[k]);
    }
    return groups;
}
