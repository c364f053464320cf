/* What lies on or beside a line keeps its place there when the line moves. */
#include "constraints/findings.h"
#include "operators/displace/setting.h"
#include "operators/spread/cluster.h"

static pk_finding evaluate_followers(const pk_view *view) {
    const pk_followers *followers = view->subject;
    const pk_moving_plate *plate = followers->plate;
    double lag = 0;
    for (size_t j = 0; j < plate->truss.joints.count; j++) {
        const pk_joint *joint = &plate->truss.joints.items[j];
        lag = pk_max(lag,
                     pk_distance(view->before ? joint->trial : joint->place, followers->goals[j]));
    }
    for (size_t i = 0; i < plate->points.count; i++)
        lag = pk_max(lag, pk_lag_of_points(view->working, plate, plate->points.items[i],
                                           pk_view_feature(view, plate->points.items[i])));
    double lag_mm = pk_view_mm(view, lag);
    return (pk_finding){true, lag_mm > 0, lag_mm, 0, .satisfaction = pk_clamp(1 - lag_mm, 0, 1)};
}

static pk_finding evaluate(pk_arena *arena, const pk_view *view) {
    if (view->kind == PK_FOR_FOLLOWERS)
        return evaluate_followers(view);
    const pk_point_setting *setting = view->subject;
    const pk_feature *feature = pk_view_feature(view, setting->symbol->feature);
    pk_carriage carriage = setting->carriage;
    if (carriage.line == PK_NO_INDEX || !feature->path_count)
        return (pk_finding){0};
    double away_mm = pk_view_mm(
        view, pk_distance(*feature->paths[setting->symbol->path].line.points, carriage.place));
    return (pk_finding){true,
                        away_mm > 0,
                        away_mm,
                        0,
                        pk_clamp(1 - away_mm, 0, 1),
                        .reason = pk_arena_printf(arena, "%s, %s which it lies, has moved",
                                                  pk_feature_label(view->working, carriage.line),
                                                  carriage.is_on_line ? "on" : "beside")};
}

/* A symbol that is crowded as well is left to `displace`, which starts from the same place. */
static void propose(const pk_view *view, pk_proposals *proposals) {
    const pk_point_setting *setting = view->subject;
    if (view->kind == PK_FOR_FOLLOWERS)
        pk_propose_all(view, proposals);
    else if (!pk_spot_at(&setting->task.bars, setting->symbol->place).bar)
        pk_propose_operator(proposals, &pk_carry_operator, NULL);
}

static const pk_feature_edge *line_under(const pk_case *subject, const pk_proximity *lines,
                                         const pk_limits *point, pk_point place) {
    double reach = PK_ON_LINE_MM * subject->spec->ground_per_mm;
    PK_TREE_EACH (search, &lines->tree, pk_box_around(place, reach)) {
        const pk_feature_edge *edge = &lines->edges.items[search.item];
        const pk_limits *line = pk_limits_of(subject, subject->source, edge->feature);
        if (pk_limits_overprint(point, line) && line->priority >= point->priority &&
            subject->lineage.heirs[edge->feature].count &&
            pk_edge_distance_squared(place, edge->from, edge->to) < reach * reach)
            return edge;
    }
    return NULL;
}

/* A point that lay on a line which it overprints is still under the ink of that layer. */
static void judge(const pk_case *subject, pk_findings *findings, const pk_proximity lines[2],
                  uint32_t f) {
    const pk_feature *was = &subject->source->dataset->features[f];
    uint32_t heir = subject->lineage.heirs[f].features[0];
    const pk_feature *is = &subject->map->dataset->features[heir];
    const pk_feature_edge *under = line_under(
        subject, &lines[0], pk_limits_of(subject, subject->source, f), *was->paths->line.points);
    if (!under || is->path_count != 1 || is->paths->role != PK_ROLE_POINT)
        return;
    const pk_limits *limits = pk_limits_of(subject, subject->source, under->feature);
    double mm = subject->spec->ground_per_mm,
           limit = pk_max(limits->line_width / 2, PK_ON_LINE_MM * mm);
    pk_point place = *is->paths->line.points;
    double least = 2 * pk_farthest_shift(limits) + 2 * limit;
    PK_TREE_EACH (search, &lines[1].tree, pk_box_around(place, least)) {
        const pk_feature_edge *edge = &lines[1].edges.items[search.item];
        if (subject->map->dataset->features[edge->feature].layer == limits->layer)
            least = pk_min(least, sqrt(pk_edge_distance_squared(place, edge->from, edge->to)));
    }
    pk_note_items(findings, &PK_OFFSET, is->layer, 1);
    if (least > limit)
        pk_note_fault(findings, &PK_OFFSET,
                      (pk_fault){place, .value = least / mm, .limit = limit / mm, .unit = "mm",
                                 .feature = heir,
                                 .other = subject->lineage.heirs[under->feature].features[0],
                                 .reason = "the point has left the line on which it lay"});
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *source = subject->source->dataset;
    pk_proximity lines[2] = {0};
    for (uint32_t f = 0; f < source->feature_count; f++) {
        const pk_feature *own = &source->features[f];
        if (own->path_count != 1 || own->paths->role != PK_ROLE_POINT ||
            !subject->lineage.heirs[f].count ||
            !pk_limits_of(subject, subject->source, f)->clear_of)
            continue;
        for (size_t k = 0; k < 2; k++)
            if (!lines[k].tree.nodes)
                lines[k] = pk_index_lines(arena, k ? subject->map->dataset : source);
        judge(subject, findings, lines, f);
    }
}

const pk_constraint PK_OFFSET = {
    .name = "offset",
    .element = "relative positional accuracy",
    .unit = "count",
    .items = "points on lines",
    .weight = PK_WARNS,
    .audit = inspect,
    .compares = true,
    .fault = "the line that it follows has moved",
    .family = PK_FAMILY_SHAPE,
    .kinds = PK_FOR_POINT | PK_FOR_FOLLOWERS,
    .rule = "priority",
    .says = {.value = "the line %s mm from where it was"},
    .evaluate = evaluate,
    .propose = propose,
};
