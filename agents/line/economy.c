/* Smooth curves take more vertices than a coarse source had. Where a layer has come to have more,
 * the stretches with most to spare thin themselves, at ever greater tolerances, until it has not.
 */
#include "agents/core/kinds.h"
#include "agents/line/batches.h"
#include "agents/line/segment_agents.h"
#include "base/queue.h"
#include "geometry/thin.h"
#include "measures/shape/vertices.h"

/* Beyond the last tolerance, curves would look like polygons. A stretch keeps its ends, and one
 * tight bend holds up all of it, so each step cuts the arcs at other places. */
static const struct {
    double tolerance_epsilons;
    size_t pieces;
} STEPS[] = {{1.0 / 20, 3}, {1.0 / 14, 2}, {1.0 / 14, 1}, {1.0 / 10, 2}, {1.0 / 7, 3},
             {1.0 / 7, 1},  {1.0 / 5, 2},  {1.0 / 4, 3},  {1.0 / 4, 2},  {1.0 / 4, 1}};
/* Settling and masks add some vertices again. */
static const double AIM_SHARE = 0.98, CONTOUR_AIM_SHARE = 0.93;
/* Each step saves up to about this share. A layer that the remaining steps could not bring down to
 * its source keeps its curves. */
static const double SHARE_PER_STEP = 0.15;

typedef struct economy {
    pk_scheduler *scheduler;
    const pk_world *world;
    double *excess; /* of each layer */
} economy;

static const pk_span *span_of(const pk_world *world, pk_stretch stretch) {
    const pk_arc *arc = &world->graph->arcs[stretch.arc];
    return &arc->spans[pk_span_at(arc, (stretch.from + stretch.to) / 2)];
}

static uint32_t layer_of(const pk_world *world, pk_owner owner) {
    return world->dataset->features[owner.feature].layer;
}

/* Returns whether any layer has too many. */
static bool count_excess(economy *e, const size_t *allowed, size_t steps_left) {
    const pk_world *world = e->world;
    for (uint32_t layer = 0; layer < world->dataset->layer_count; layer++)
        e->excess[layer] = 0;
    for (size_t p = 0; p < world->map.piece_count; p++) {
        const pk_span *span = span_of(world, pk_map_piece_stretch(&world->map, p));
        for (size_t o = 0; o < span->owner_count; o++)
            e->excess[layer_of(world, span->owners[o])] += world->map.pieces[p].count;
    }
    for (uint32_t f = 0; f < world->dataset->feature_count; f++)
        for (size_t p = 0; p < world->dataset->features[f].path_count; p++)
            e->excess[world->dataset->features[f].layer] -=
                pk_max((double)world->graph->routes[f][p].use_count - 1, 0);
    bool is_over = false;
    for (uint32_t layer = 0; layer < world->dataset->layer_count; layer++) {
        e->excess[layer] -= (double)allowed[layer] *
                            (pk_holds_contours(world->spec, layer) ? CONTOUR_AIM_SHARE : AIM_SHARE);
        if (e->excess[layer] > SHARE_PER_STEP * (double)(steps_left * allowed[layer]))
            e->excess[layer] = 0;
        is_over |= e->excess[layer] > 0;
    }
    return is_over;
}

static bool is_over(const economy *e, pk_stretch stretch) {
    const pk_span *span = span_of(e->world, stretch);
    size_t o = 0;
    while (o < span->owner_count && !(e->excess[layer_of(e->world, span->owners[o])] > 0))
        o++;
    return o < span->owner_count;
}

/* What was fine in the source keeps its vertices, so the stretch ends two vertices beyond the first
 * and the last that the source lacks. It is empty if there is none. */
static pk_stretch redrawn_part(const economy *e, pk_stretch stretch) {
    if (e->scheduler->working->ledgers[span_of(e->world, stretch)->owners->feature].is_redrawn)
        return stretch;
    PK_SCRATCH_SCOPE(e->scheduler->scratch);
    pk_track source = e->world->graph->arcs[stretch.arc].source;
    pk_track now = pk_map_cut(e->scheduler->scratch, &e->world->map, stretch);
    pk_stretch part = {stretch.arc, stretch.to, stretch.from};
    for (size_t i = 1; i + 1 < now.line.count; i++)
        if (!pk_same(now.line.points[i], pk_track_at(source, now.stations[i]))) {
            part.from = pk_min(part.from, now.stations[i > 1 ? i - 2 : 0]);
            part.to = now.stations[i + 2 < now.line.count ? i + 2 : i + 1];
        }
    return part;
}

static double spare_vertices(const economy *e, pk_stretch stretch, size_t step) {
    pk_arena *scratch = e->scheduler->scratch;
    PK_SCRATCH_SCOPE(scratch);
    pk_line line = pk_map_cut(scratch, &e->world->map, stretch).line;
    const bool *keep = pk_thin_marks(
        scratch, line, STEPS[step].tolerance_epsilons * e->world->arcs[stretch.arc].epsilon, NULL);
    double spare = 0;
    for (size_t i = 0; i < line.count; i++)
        spare += !keep[i];
    return spare;
}

/* NULL if the rules do not list `simplify` there, or fix its tolerance. */
static const pk_choice *order_for(const economy *e, pk_stretch stretch, size_t step) {
    const pk_limits *limits = pk_limits_at(&e->world->effective, stretch.arc, stretch.from);
    const pk_choice *listed = pk_listed(limits->operators[PK_CLASS_D], &pk_simplify_operator);
    if (!listed || !isnan(*listed->arguments.values))
        return NULL;
    pk_choice *order = PK_COPY(e->scheduler->scratch, pk_choice, listed, 1);
    order->arguments.values[0] =
        STEPS[step].tolerance_epsilons * e->world->arcs[stretch.arc].epsilon;
    return order;
}

static pk_agent_list agents_for(economy *e, size_t step) {
    pk_arena *scratch = e->scheduler->scratch;
    const pk_map *map = &e->world->map;
    PK_LIST(pk_reach) reaches = {0};
    pk_queue queue = {0};
    for (uint32_t arc = 0; arc < e->world->graph->arc_count; arc++)
        for (size_t p = map->first_piece[arc], end = p; p < map->first_piece[arc + 1]; p = end) {
            end += STEPS[step].pieces;
            end = end < map->first_piece[arc + 1] ? end : map->first_piece[arc + 1];
            pk_stretch own = {arc, pk_map_piece_stretch(map, p).from,
                              pk_map_piece_stretch(map, end - 1).to};
            if (!is_over(e, own))
                continue;
            own = pk_map_to_vertices(map, own);
            own.to = pk_min(own.to, own.from + pk_arc_length(&e->world->graph->arcs[arc]));
            own = redrawn_part(e, own);
            if (!(own.from < own.to))
                continue;
            double spare = spare_vertices(e, own, step);
            if (spare == 0)
                continue;
            pk_queue_push(scratch, &queue, (pk_queued){0, -spare, (uint32_t)reaches.count});
            /* A neighbour may drop an end, and the stretch then reaches to the next vertex. */
            PK_PUSH(scratch, reaches,
                    (pk_reach){own, own.from - map->piece_length, own.to + map->piece_length});
        }
    pk_agent_list agents = {0};
    while (queue.count) {
        pk_queued next = pk_queue_pop(&queue);
        pk_stretch own = reaches.items[next.index].stretch;
        if (!is_over(e, own))
            continue;
        pk_index_list along = {0};
        pk_segments_along(scratch, e->scheduler, own, &along);
        const pk_choice *order = order_for(e, own, step);
        if (!along.count || !order)
            continue;
        /* About half of what could go does. */
        const pk_span *span = span_of(e->world, own);
        for (size_t o = 0; o < span->owner_count; o++)
            e->excess[layer_of(e->world, span->owners[o])] += next.key / 2;
        PK_PUSH(scratch, agents,
                (pk_agent){&pk_economy_agents,
                           e->world->segments.items[along.items[along.count / 2]].id, PK_CLASS_D,
                           order, .reaches = &reaches.items[next.index], .reach_count = 1,
                           .cause = &PK_VERTICES});
    }
    return agents;
}

static void find(pk_scheduler *scheduler) {
    const pk_working_map *working = scheduler->working;
    size_t *allowed = pk_vertices_by_layer(scheduler->scratch, working->source);
    /* What has collapsed into a layer brings its vertices along. */
    for (size_t f = working->source->feature_count; f < working->map.feature_count; f++) {
        const pk_feature *origin = &working->source->features[pk_original_of(working, (uint32_t)f)];
        if (origin->layer != working->map.features[f].layer)
            allowed[working->map.features[f].layer] +=
                pk_count_vertices(origin->paths, origin->path_count);
    }
    economy e = {scheduler, scheduler->world,
                 PK_NEW(scheduler->scratch, double, working->map.layer_count)};
    uint32_t edits_before = scheduler->world->surveyed_at = scheduler->world->edit_count;
    for (size_t step = 0;
         step < PK_COUNT(STEPS) && count_excess(&e, allowed, PK_COUNT(STEPS) - step); step++) {
        PK_SCRATCH_SCOPE(scheduler->scratch);
        pk_wake_side_by_side(scheduler, agents_for(&e, step), NULL);
        pk_wake_side_by_side(scheduler, agents_for(&e, step), NULL);
    }
    /* A pocket that was just too small to count may now be just large enough. */
    if (scheduler->world->edit_count > edits_before)
        pk_group_agents.find(scheduler);
}

const pk_agent_kind pk_economy_agents = {PK_ON_THE_GRAPH, .find = find,
                                         .strategy = pk_best_allowed};
