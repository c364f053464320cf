#include "operators/select/coincidence.h"

#include "model/clearance.h"

enum { PROBES_PER_RESOLUTION = 2 };

static bool gives_way(const pk_limits *own, const pk_limits *other) {
    return own->drop_coincident && own->priority < other->priority &&
           !pk_limits_overprint(own, other);
}

pk_proximity pk_find_greater_lines(const pk_network_layer *net, const bool *absent) {
    const pk_spec *spec = net->working->spec;
    bool *is_used = PK_ZEROED(net->arena, bool, spec->limit_count);
    bool *is_greater = PK_ZEROED(net->arena, bool, spec->limit_count);
    for (size_t f = 0; f < net->lines.feature_count; f++)
        is_used[net->lines.features[f].rule] |= net->ways[f].count > 0;
    for (size_t own = 0; own < spec->limit_count; own++)
        for (size_t other = 0; is_used[own] && other < spec->limit_count; other++)
            is_greater[other] |= gives_way(&spec->limits[own], &spec->limits[other]);
    pk_dataset lines = pk_dataset_copy(net->arena, &net->working->map);
    for (size_t f = 0; f < lines.feature_count; f++) {
        pk_feature *own = &lines.features[f];
        if (own->path_count && (own->layer == net->layer || own->paths->role != PK_ROLE_LINE ||
                                !is_greater[own->rule] || (absent && absent[f])))
            own->path_count = 0;
    }
    return pk_proximity_of_all(net->arena, &lines);
}

static uint32_t greater_line_at(const pk_network_layer *net, const pk_proximity *greater,
                                const pk_network_link *link, pk_point place, double reach) {
    PK_TREE_EACH (search, &greater->tree, pk_box_around(place, reach)) {
        const pk_feature_edge *edge = &greater->edges.items[search.item];
        bool yields = pk_edge_distance_squared(place, edge->from, edge->to) <= reach * reach;
        for (size_t k = 0; yields && k < link->feature_count; k++)
            yields = gives_way(pk_feature_limits(net->working, link->features[k]),
                               pk_feature_limits(net->working, edge->feature));
        if (yields)
            return edge->feature;
    }
    return PK_NO_INDEX;
}

bool pk_may_give_way(const pk_network_layer *net, uint32_t link) {
    for (size_t k = 0; k < net->network.links[link].feature_count; k++)
        if (!pk_feature_limits(net->working, net->network.links[link].features[k])->drop_coincident)
            return false;
    return true;
}

pk_coincidence pk_measure_coincidence(const pk_network_layer *net, const pk_proximity *greater,
                                      uint32_t link, double resolutions) {
    PK_SCRATCH_SCOPE(net->arena);
    const pk_network_link *own = &net->network.links[link];
    pk_coincidence found = {0, PK_NO_INDEX};
    double reach =
        resolutions * pk_feature_limits(net->working, own->features[0])->selection.resolution;
    if (!(reach > 0))
        return found;
    pk_line line = pk_line_densify(net->arena, own->line, reach / PROBES_PER_RESOLUTION);
    for (const pk_point *p = line.points; p + 1 < line.points + line.count; p++) {
        uint32_t other = greater_line_at(net, greater, own, pk_lerp(p[0], p[1], 0.5), reach);
        if (other != PK_NO_INDEX)
            found = (pk_coincidence){found.length + pk_distance(p[0], p[1]), other};
    }
    return found;
}
