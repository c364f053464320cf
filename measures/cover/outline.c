#include "measures/cover/outline.h"

#include "geometry/ring_tracing.h"

pk_faces pk_faces_of_layer(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset,
                           uint32_t layer) {
    pk_dataset *own = PK_NEW(arena, pk_dataset, 1);
    *own = pk_dataset_copy(arena, dataset);
    own->plates = NULL;
    for (size_t f = 0; f < own->feature_count; f++)
        if (own->features[f].layer != layer || !pk_has_only_rings(&own->features[f]))
            own->features[f].path_count = 0;
    pk_graph graph = pk_graph_build(arena, scratch, own);
    return pk_faces_build(arena, own, PK_COPY(arena, pk_graph, &graph, 1));
}

pk_path_list pk_outline_of(pk_arena *arena, const pk_faces *faces, uint32_t layer, double epsilon) {
    const pk_graph *graph = faces->graph;
    bool *is_closed = PK_ZEROED(arena, bool, graph->arc_count);
    pk_regions gaps = pk_find_regions(arena, faces, layer, false);
    for (const pk_region *gap = gaps.items; gaps.count--; gap++)
        for (size_t i = 0; i < gap->arcs.count && pk_is_sliver(gap, epsilon); i++)
            is_closed[gap->arcs.items[i]] = true;
    pk_borders borders = {0};
    for (size_t bank = 0; bank < 2 * graph->arc_count; bank++)
        if (faces->items[faces->of_bank[bank]].parts.count &&
            !faces->items[faces->of_bank[bank ^ 1]].parts.count && !is_closed[bank / 2])
            PK_PUSH(arena, borders, (pk_border){graph->arcs[bank / 2].source.line, bank % 2});
    return borders.count ? pk_trace_polygons(arena, borders, false) : (pk_path_list){0};
}
