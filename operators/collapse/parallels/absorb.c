/* Carries out the plan for a bundle. A feature keeps its own vertices, and gains one only where it
 * is cut or a tie ends on it. */
#include "base/sort.h"
#include "operators/collapse/parallels/bundles.h"

enum { LENGTH, TIES };

/* A place that was cut from an edge lies on it to within this. */
static const double ROUNDING_MM = 1e-6;

typedef struct cut {
    pk_point place;
    uint32_t parted; /* the feature that is to end here, at a former bridge; or PK_NO_INDEX */
} cut;

typedef struct cutter {
    pk_view *trial;
    const pk_step_graph *graph;
    pk_arena *arena;
    double rounding;
    cut *cuts;
    pk_box_tree tree; /* of the cuts */
} cutter;

static pk_line line_of_tie(const pk_step_graph *graph, uint32_t step) {
    return graph->ties.items[step - (graph->steps.count - graph->ties.count)];
}

static void find_cuts(cutter *c, const pk_bundle *bundle) {
    c->cuts = PK_NEW(c->arena, cut, 2 * (bundle->lost.count + bundle->ties.count));
    size_t count = 0;
    for (size_t i = 0; i < 2 * bundle->lost.count; i++) {
        uint32_t arm = 2 * bundle->lost.items[i / 2] + i % 2;
        if (pk_count_kept(c->graph, pk_joint_of(c->graph, arm)))
            c->cuts[count++] = (cut){pk_start_of(c->graph, arm), PK_NO_INDEX};
    }
    for (size_t i = 0; i < bundle->ties.count; i++) {
        pk_line tie = line_of_tie(c->graph, bundle->ties.items[i]);
        c->cuts[count++] =
            (cut){tie.points[0],
                  tie.count > 1 ? PK_NO_INDEX : pk_owner_of_step(c->graph, bundle->ties.items[i])};
        c->cuts[count++] = (cut){tie.points[tie.count - 1], PK_NO_INDEX};
    }
    pk_box *boxes = PK_NEW(c->arena, pk_box, count);
    for (size_t i = 0; i < count; i++)
        boxes[i] = pk_box_around(c->cuts[i].place, c->rounding);
    c->tree = pk_box_tree_build(c->arena, boxes, count);
}

static pk_line with_cuts(const cutter *c, pk_line line) {
    pk_point_list points = {0};
    pk_queue on_edge = {0};
    for (const pk_point *p = line.points; p + 1 < line.points + line.count; p++) {
        PK_PUSH(c->arena, points, p[0]);
        PK_TREE_EACH (search, &c->tree, pk_box_of_edge(p[0], p[1]))
            if (pk_edge_distance_squared(c->cuts[search.item].place, p[0], p[1]) <=
                c->rounding * c->rounding)
                pk_queue_push(
                    c->arena, &on_edge,
                    (pk_queued){0, pk_distance(p[0], c->cuts[search.item].place), search.item});
        while (on_edge.count) {
            pk_point place = c->cuts[pk_queue_pop(&on_edge).index].place;
            if (!pk_same(place, points.items[points.count - 1]) && !pk_same(place, p[1]))
                PK_PUSH(c->arena, points, place);
        }
    }
    PK_PUSH(c->arena, points, line.points[line.count - 1]);
    return (pk_line){points.items, points.count, line.closed};
}

/* An edge is lost or kept whole. The step under its middle tells which, unless that one only
 * crosses there. */
static bool is_lost(const cutter *c, const pk_point *edge) {
    pk_point middle = pk_lerp(edge[0], edge[1], 0.5);
    double least = INFINITY;
    bool lost = false;
    PK_TREE_EACH (search, &c->graph->tree, pk_box_around(middle, c->rounding)) {
        double offset = pk_distance(middle, pk_foot_on_step(c->graph, search.item, middle)) +
                        c->rounding * fabs(pk_cross(pk_unit(pk_sub(edge[1], edge[0])),
                                                    pk_heading_of(c->graph, 2 * search.item)));
        lost = offset < least ? c->graph->steps.items[search.item].is_lost : lost;
        least = pk_min(least, offset);
    }
    return lost;
}

/* Two lines that merely share a vertex at a bridge would be read as a bridge again, so the one that
 * is joined to the other ends there. */
static pk_feature parted_at_new_junctions(const cutter *c, uint32_t feature, pk_feature own) {
    pk_path_list paths = {0};
    for (const pk_path *path = own.paths; path < own.paths + own.path_count; path++) {
        pk_line line = path->line;
        for (size_t from = 0, to = 1; to < line.count; to++) {
            bool ends = to + 1 == line.count;
            PK_TREE_EACH (search, &c->tree, pk_box_around(line.points[to], 0))
                ends |= c->cuts[search.item].parted == feature;
            if (!ends)
                continue;
            PK_PUSH(c->arena, paths,
                    (pk_path){{line.points + from, to - from + 1,
                               line.closed && to - from + 1 == line.count},
                              PK_ROLE_LINE});
            from = to;
        }
    }
    own.paths = paths.items;
    own.path_count = paths.count;
    return own;
}

static void redraw(const cutter *c, uint32_t feature) {
    pk_working_map *working = c->trial->working;
    pk_feature own = working->map.features[feature];
    own.paths = PK_COPY(c->arena, pk_path, own.paths, own.path_count);
    pk_line_list lost = {0};
    bool is_cut = false;
    for (pk_path *path = own.paths; path < own.paths + own.path_count; path++) {
        size_t count = path->line.count;
        path->line = with_cuts(c, path->line);
        is_cut |= path->line.count > count;
        for (pk_point *p = path->line.points; p + 1 < path->line.points + path->line.count; p++)
            if (is_lost(c, p))
                PK_PUSH(c->arena, lost, (pk_line){p, 2, false});
    }
    pk_feature rest = parted_at_new_junctions(
        c, feature, pk_trim(working->arena, c->arena, &own, lost.items, lost.count));
    if (!lost.count && !is_cut && rest.path_count == own.path_count)
        return;
    if (!rest.path_count) {
        pk_change_retire(c->trial, feature, PK_ELIMINATED, PK_NO_INDEX);
        return;
    }
    pk_revision *revision = pk_change_redraw(c->trial, feature, rest.paths, rest.path_count);
    revision->left_out =
        (pk_feature){.paths = PK_NEW(c->arena, pk_path, lost.count), .path_count = lost.count};
    for (size_t i = 0; i < lost.count; i++)
        revision->left_out.paths[i] = (pk_path){lost.items[i], PK_ROLE_LINE};
    revision->lost_length += pk_feature_length(&revision->left_out);
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    const pk_bundle *bundle = trial->subject;
    const pk_step_graph *graph = bundle->graph;
    pk_working_map *working = trial->working;
    for (size_t i = 0; i < bundle->crossed.count; i++)
        pk_object_at(trial, pk_box_around(pk_middle_of_step(graph, bundle->crossed.items[i]), 0));
    if (bundle->crossed.count)
        return "a new junction would lie across a line that has to stay";
    cutter c = {trial, graph, working->scratch,
                .rounding = ROUNDING_MM * working->spec->ground_per_mm};
    find_cuts(&c, bundle);
    trial->needs_no_audit = !bundle->ties.count;
    for (size_t i = 0; i < bundle->features.count; i++) {
        trial->needs_no_audit &= !working->ledgers[bundle->features.items[i]].is_redrawn;
        redraw(&c, bundle->features.items[i]);
    }
    for (size_t i = 0; i < bundle->ties.count; i++) {
        pk_line tie = line_of_tie(graph, bundle->ties.items[i]);
        if (tie.count < 2)
            continue;
        uint32_t owner = pk_owner_of_step(graph, bundle->ties.items[i]);
        pk_path path = {pk_line_copy(working->arena, tie), PK_ROLE_LINE};
        pk_follow_direction(working, owner, path.line);
        pk_change_add(trial, graph->net->layer, owner, &path, 1);
    }
    arguments->values[LENGTH] = pk_lost_length(bundle);
    arguments->values[TIES] = (double)bundle->ties.count;
    trial->remark = "the greatest line stays, and what hung on the others is joined to it";
    return NULL;
}

const pk_operator pk_absorb_operator = {
    .name = "absorb",
    .summary = "Leaves out the stretches that lie on a greater line, and joins the rest to it",
    .action = "let the greatest line stand for those beside it",
    .parameters = {{"length", PK_QUANTITY_LENGTH, .meaning = "Of the lines that are left out"},
                   {"ties", PK_QUANTITY_COUNT, .meaning = "The junctions that are made"}},
    .result_count = 2,
    .kinds = PK_FOR_BUNDLE,
    .apply = apply,
};
