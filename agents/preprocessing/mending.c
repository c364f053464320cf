#include "agents/preprocessing/mending.h"

#include "geometry/index/point_table.h"
#include "operators/repair/mend.h"
#include "operators/repair/untangle.h"

static void wake(pk_scheduler *scheduler, uint32_t f, const pk_feature *mended,
                 pk_invalidity fault) {
    pk_agent agent = {&pk_mending_agents, .cause = &PK_INVALID,
                      .finding = pk_arena_printf(scheduler->scratch,
                                                 "the polygon is not valid: %s at %.0f,%.0f",
                                                 fault.reason, fault.place.x, fault.place.y),
                      .remark = mended->path_count ? "it keeps the ground that its rings enclose"
                                                   : "its rings enclose no ground"};
    pk_redrawing drawing = {f, mended->paths, mended->path_count, .fate = PK_ELIMINATED,
                            .heir = PK_NO_INDEX};
    pk_prescribe(scheduler, agent, pk_choice_of(&pk_mend_operator),
                 (pk_drawing_plan){{&drawing, 1, 1}, .needs_no_audit = true});
}

static void wake_knotted(pk_scheduler *scheduler, uint32_t f, const pk_feature *untangled,
                         pk_knots knots) {
    pk_agent agent = {
        &pk_mending_agents, .cause = &PK_SELF_CROSSINGS,
        .finding = pk_arena_printf(
            scheduler->scratch, "%zu vertices make a knot within %.1f mm of %.0f,%.0f",
            knots.vertex_count, knots.radius / scheduler->working->spec->ground_per_mm,
            knots.centre.x, knots.centre.y),
        .remark = "a knot stands for one place"};
    pk_redrawing drawing = {f, untangled->paths, untangled->path_count,
                            .parameters =
                                pk_arena_printf(scheduler->arena, "{\"knots\":%zu}", knots.count)};
    pk_choice order = pk_choice_of(&pk_untangle_operator);
    order.arguments.values[0] = (double)knots.count;
    pk_prescribe(scheduler, agent, order,
                 (pk_drawing_plan){{&drawing, 1, 1}, .needs_no_audit = true});
}

/* The source is replaced too: a spike is no cape that the map could lose, and a ring that crosses
 * itself has no area to compare. */
static void find(pk_scheduler *scheduler) {
    pk_working_map *working = scheduler->working;
    pk_dataset source = pk_dataset_copy(working->arena, working->source);
    const pk_knots *knots = pk_untangle(working->arena, working->scratch, &source, working->spec);
    pk_dataset untangled = pk_dataset_copy(working->scratch, &source);
    pk_invalidity *faults = PK_ZEROED(working->scratch, pk_invalidity, source.feature_count);
    bool *is_mended = PK_NEW(working->scratch, bool, source.feature_count);
    for (uint32_t f = 0; f < source.feature_count; f++)
        is_mended[f] = pk_mend_feature(working->arena, &source.features[f], &faults[f]);
    working->source = PK_COPY(working->arena, pk_dataset, &source, 1);
    for (uint32_t f = 0; f < source.feature_count; f++) {
        if (knots[f].count)
            wake_knotted(scheduler, f, &untangled.features[f], knots[f]);
        if (is_mended[f])
            wake(scheduler, f, &source.features[f], faults[f]);
        if (knots[f].count || is_mended[f])
            working->ledgers[f] =
                (pk_ledger){working->ledgers[f].agent_id, PK_NO_INDEX, .first = source.features[f]};
    }
}

static bool passes_a_node_twice(pk_arena *scratch, const pk_graph *graph, const pk_dataset *map,
                                uint32_t f) {
    PK_SCRATCH_SCOPE(scratch);
    pk_point_table nodes = {0};
    bool twice = false;
    for (size_t p = 0; p < map->features[f].path_count; p++) {
        pk_route route = graph->routes[f][p];
        for (size_t u = 0; u < route.use_count && map->features[f].paths[p].role >= PK_ROLE_SHELL;
             u++) {
            pk_arc_use use = route.uses[u];
            double start = use.reversed ? use.to_station : use.from_station;
            twice |= !pk_point_table_add(scratch, &nodes,
                                         pk_track_at(graph->arcs[use.arc].source, start));
        }
    }
    return twice;
}

bool pk_mend_noded_polygons(pk_scheduler *scheduler, const pk_graph *graph) {
    pk_working_map *working = scheduler->working;
    PK_SCRATCH_SCOPE(working->scratch);
    pk_dataset suspects = pk_dataset_copy(working->scratch, &working->map);
    for (uint32_t f = 0; f < suspects.feature_count; f++)
        if (!passes_a_node_twice(working->scratch, graph, &suspects, f))
            suspects.features[f].path_count = 0;
    pk_dataset noded = pk_graph_assemble(working->scratch, graph, &suspects,
                                         pk_graph_tracks(working->scratch, graph));
    bool mended = false;
    for (uint32_t f = 0; f < noded.feature_count; f++) {
        pk_feature *feature = &noded.features[f];
        pk_invalidity fault;
        if (!pk_mend_feature(working->scratch, feature, &fault))
            continue;
        for (size_t p = 0; p < feature->path_count; p++)
            feature->paths[p].line = pk_line_copy(working->arena, feature->paths[p].line);
        wake(scheduler, f, feature, fault);
        mended = true;
    }
    return mended;
}

pk_dataset pk_mended_dataset(pk_arena *arena, const pk_dataset *source) {
    pk_dataset mended = pk_dataset_copy(arena, source);
    for (size_t f = 0; f < mended.feature_count; f++)
        pk_mend_feature(arena, &mended.features[f], &(pk_invalidity){0});
    return mended;
}

const pk_agent_kind pk_mending_agents = {PK_PREPROCESSING, .find = find};
