/* From a truss to the features that run along it. */
#include "base/sort.h"
#include "operators/spread/cluster.h"

pk_index_list pk_owners_of_arcs(pk_arena *arena, const pk_graph *graph, pk_index_list arcs) {
    pk_index_list owners = {0};
    for (size_t a = 0; a < arcs.count; a++) {
        const pk_arc *arc = &graph->arcs[arcs.items[a]];
        for (const pk_span *span = arc->spans; span < arc->spans + arc->span_count; span++)
            for (size_t o = 0; o < span->owner_count; o++)
                PK_PUSH(arena, owners, span->owners[o].feature);
    }
    pk_index_list_settle(&owners);
    return owners;
}

pk_index_list pk_arcs_of_joints(pk_arena *arena, const pk_truss *truss, pk_index_list joints,
                                bool moved_only) {
    pk_index_list arcs = {0};
    for (size_t j = 0; j < joints.count; j++) {
        const pk_joint *joint = &truss->joints.items[joints.items[j]];
        if (moved_only && pk_same(joint->trial, joint->place))
            continue;
        PK_EACH_POST (post, truss, joints.items[j]) {
            uint32_t arc = truss->posts.items[post].arc;
            if (!arcs.count || arcs.items[arcs.count - 1] != arc)
                PK_PUSH(arena, arcs, arc);
        }
    }
    pk_index_list_settle(&arcs);
    return arcs;
}

/* A feature with the arcs of its routes, as a graph of its own. */
static pk_graph excerpt_of(pk_arena *arena, const pk_moving_plate *plate, uint32_t feature,
                           pk_index_list *arcs) {
    size_t path_count = plate->dataset.features[feature].path_count;
    pk_route *routes = PK_COPY(arena, pk_route, plate->graph.routes[feature], path_count);
    for (const pk_route *route = routes; route < routes + path_count; route++)
        for (size_t u = 0; u < route->use_count; u++)
            PK_PUSH(arena, *arcs, route->uses[u].arc);
    pk_index_list_settle(arcs);
    pk_graph graph = {PK_NEW(arena, pk_arc, arcs->count), arcs->count,
                      .routes = PK_COPY(arena, pk_route *, &routes, 1)};
    for (size_t a = 0; a < arcs->count; a++)
        graph.arcs[a] = plate->graph.arcs[arcs->items[a]];
    for (pk_route *route = routes; route < routes + path_count; route++) {
        route->uses = PK_COPY(arena, pk_arc_use, route->uses, route->use_count);
        for (size_t u = 0; u < route->use_count; u++)
            route->uses[u].arc = pk_place_in_list(*arcs, route->uses[u].arc);
    }
    return graph;
}

/* Those paths that are as they were keep their points. */
static const pk_path *paths_of(pk_working_map *working, const pk_moving_plate *plate,
                               uint32_t feature, const pk_track *given) {
    const pk_feature *now = &working->map.features[feature];
    pk_path *paths = PK_COPY(working->scratch, pk_path, now->paths, now->path_count);
    PK_SCRATCH_SCOPE(working->scratch);
    pk_index_list arcs = {0};
    pk_graph graph = excerpt_of(working->scratch, plate, feature, &arcs);
    pk_track *tracks = PK_NEW(working->scratch, pk_track, arcs.count);
    for (size_t a = 0; a < arcs.count; a++)
        tracks[a] = given ? given[arcs.items[a]]
                          : pk_truss_track(working->scratch, &plate->truss, arcs.items[a]);
    pk_dataset alone = {.features = &plate->dataset.features[feature], .feature_count = 1};
    const pk_path *drawn =
        pk_graph_assemble(working->scratch, &graph, &alone, tracks).features->paths;
    for (size_t p = 0; p < now->path_count; p++)
        if (drawn[p].role != PK_ROLE_POINT && !pk_same_line(drawn[p].line, paths[p].line))
            paths[p].line = pk_line_copy(working->arena, drawn[p].line);
    return paths;
}

void pk_redraw_arcs(pk_view *trial, const pk_moving_plate *plate, pk_index_list arcs,
                    const pk_track *tracks) {
    pk_index_list owners = pk_owners_of_arcs(trial->working->scratch, &plate->graph, arcs);
    /* A building that claims room is moved by its block. */
    for (size_t i = 0; i < owners.count; i++)
        if (!trial->working->map.features[owners.items[i]].is_solid)
            pk_change_redraw(trial, owners.items[i],
                             paths_of(trial->working, plate, owners.items[i], tracks),
                             plate->dataset.features[owners.items[i]].path_count);
}
