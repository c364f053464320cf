#include "operators/true_source.h"

#include "measures/shape/islets.h"
#include "operators/merge/rights.h"
#include "operators/repair/drawing.h"

static bool stems_from(const pk_view *view, uint32_t feature, uint32_t ancestor) {
    uint32_t origin = pk_view_lineage(view, feature).origin;
    const pk_feature *source = view->working->source->features;
    /* A line that was added within its layer stands for all the lines there, as a median does. */
    if (origin != PK_NO_INDEX &&
        (origin == ancestor || (source[origin].layer == source[ancestor].layer &&
                                source[origin].layer == pk_view_feature(view, feature)->layer)))
        return true;
    /* Ground passes between the polygons of a layer, as it may have on the sheet that is taken
     * over. */
    if (source[ancestor].layer == pk_view_feature(view, feature)->layer &&
        source[ancestor].paths->role == PK_ROLE_SHELL &&
        (pk_view_lineage(view, ancestor).gives_ground ||
         pk_is_coverage(view->working->spec, source[ancestor].layer) ||
         (view->kind == PK_FOR_DRAWING &&
          ((const pk_drawing_plan *)view->subject)->needs_no_audit)))
        return true;
    while (ancestor != feature && ancestor != PK_NO_INDEX)
        ancestor = pk_view_lineage(view, ancestor).heir;
    return ancestor == feature;
}

static void add_runs_in(pk_arena *arena, pk_line line, pk_box box, pk_line_list *runs) {
    line = pk_line_with_an_edge(arena, line);
    for (size_t from = 0, to = 0; from + 1 < line.count; from = ++to) {
        while (to + 1 < line.count &&
               pk_boxes_meet(box, pk_box_of_edge(line.points[to], line.points[to + 1])))
            to++;
        if (to > from)
            PK_PUSH(arena, *runs, (pk_line){line.points + from, to - from + 1, false});
    }
}

pk_edge_index pk_source_within(pk_arena *arena, const pk_view *view, uint32_t feature, pk_box box,
                               pk_line_list *lines) {
    pk_found_paths found = {0};
    pk_path_index_find(arena, &view->working->owed_paths, box, &found);
    for (size_t i = 0; i < found.count; i++) {
        if (!stems_from(view, feature, found.items[i]->feature))
            continue;
        add_runs_in(arena, pk_path_near(arena, found.items[i], box), box, lines);
    }
    return pk_edge_index_build_far(
        arena, lines->items, lines->count,
        pk_epsilon(&view->working->spec->limits[pk_view_feature(view, feature)->rule]));
}

double pk_shift_leeway(const pk_spec *spec, const pk_feature *feature, const pk_feature *ancestor,
                       bool is_amalgam) {
    const pk_limits *limits = &spec->limits[ancestor->rule];
    pk_role was = ancestor->path_count ? ancestor->paths->role : PK_ROLE_LINE,
            is = feature->paths->role;
    double within = pk_layer_spec_of(spec, feature->layer)->merge_within;
    double leeway = is_amalgam && is == PK_ROLE_SHELL && within > 0
                        ? pk_merge_reach(within, &spec->limits[feature->rule])
                        : 0;
    if (pk_may_be_typified(limits, feature))
        leeway = pk_max(leeway, sqrt(limits->min_area));
    if (was == PK_ROLE_SHELL && is == PK_ROLE_POINT && limits->to_point)
        return sqrt(limits->min_area / PK_PI);
    if (was == PK_ROLE_SHELL && is == PK_ROLE_LINE && limits->to_line)
        return limits->min_width;
    const pk_aggregation *cluster = &pk_layer_spec_of(spec, ancestor->layer)->aggregation;
    return was == PK_ROLE_POINT && is != was && cluster->into == feature->layer
               ? pk_max(leeway, cluster->within)
               : leeway;
}

/* Appends the vertices of a source line between two feet on it, unless that is a long detour. */
static void add_way(pk_arena *arena, pk_line line, const pk_edge *from, const pk_edge *to,
                    double longest, pk_point_list *points) {
    size_t first = (from->vertex < to->vertex ? from->vertex : to->vertex) + 1,
           count = (from->vertex < to->vertex ? to->vertex : from->vertex) + 1 - first;
    bool wraps = pk_same(*line.points, line.points[line.count - 1]) && 2 * count >= line.count - 1;
    if (!count || wraps || pk_line_length((pk_line){line.points + first, count, false}) > longest)
        return;
    for (size_t k = 0; k < count; k++)
        PK_PUSH(arena, *points,
                line.points[from->vertex < to->vertex ? first + k : first + count - 1 - k]);
}

pk_line pk_source_of_line(pk_arena *arena, const pk_view *view, uint32_t feature, pk_line line,
                          pk_point offset) {
    const pk_feature *own = pk_view_feature(view, feature),
                     *source = view->working->source->features;
    uint32_t origin = pk_view_lineage(view, feature).origin;
    if (origin != PK_NO_INDEX && source[origin].layer != own->layer)
        return line;
    const pk_limits *limits = &view->working->spec->limits[own->rule];
    double epsilon = pk_epsilon(limits);
    pk_line samples = pk_line_densify(arena, line, epsilon / 4);
    for (size_t i = 0; i < samples.count; i++)
        samples.points[i] = pk_sub(samples.points[i], offset);
    pk_line_list lines = {0};
    pk_edge_index edges = pk_source_within(
        arena, view, feature,
        pk_box_grown(pk_line_box(samples), pk_farthest_shift(limits) + epsilon), &lines);
    pk_point_list points = {0};
    const pk_edge *last = NULL;
    for (size_t i = 0; i < samples.count && edges.edge_count; i++) {
        const pk_edge *edge = pk_edge_index_nearest(&edges, samples.points[i], last).edge;
        size_t count = points.count;
        if (last && last->line == edge->line && edge->line < lines.count)
            add_way(arena, lines.items[edge->line], last, edge, 2 * epsilon, &points);
        bool jumps = !last || (points.count == count &&
                               (last->line != edge->line || last->vertex != edge->vertex));
        if (jumps && last)
            PK_PUSH(arena, points, pk_nearest_on(last, samples.points[i - 1]));
        if (jumps || i + 1 == samples.count)
            PK_PUSH(arena, points, pk_nearest_on(edge, samples.points[i]));
        last = edge;
    }
    return points.count > 1 ? (pk_line){points.items, points.count, line.closed} : line;
}
