#include "operators/displace/setting.h"

/* A line further away than this has no pull. */
static const double PULL_MM = 2;

/* The nearest place on a feature's line; `place` itself if none is within reach. */
static pk_approach foot_on(const pk_proximity *lines, uint32_t feature, pk_point place,
                           double reach) {
    pk_approach nearest = {.distance = reach, .there = place};
    PK_TREE_EACH (search, &lines->tree, pk_box_around(place, reach)) {
        const pk_feature_edge *edge = &lines->edges.items[search.item];
        if (edge->feature != feature)
            continue;
        pk_approach way = pk_approach_edge(place, place, edge);
        nearest = way.distance < nearest.distance ? way : nearest;
        search.box = pk_box_around(place, nearest.distance);
    }
    return nearest;
}

/* A vertex is still on the line after a change of coordinate system; a place between two is not. */
static pk_point at_vertex_if_near(pk_approach foot, double reach) {
    pk_point from = foot.edge->from, to = foot.edge->to;
    pk_point vertex = pk_distance(from, foot.there) <= pk_distance(to, foot.there) ? from : to;
    return pk_distance(vertex, foot.there) <= reach ? vertex : foot.there;
}

/* A lesser line that the symbol overprints, such as a contour under a town, has no say. */
static pk_approach nearest_leader(const pk_working_map *working, const pk_proximity *lines,
                                  const pk_symbol *symbol, double reach) {
    pk_approach nearest = {.distance = reach};
    PK_TREE_EACH (search, &lines->tree, pk_box_around(symbol->place, reach)) {
        const pk_feature_edge *edge = &lines->edges.items[search.item];
        const pk_limits *limits = pk_feature_limits(working, edge->feature);
        if (pk_limits_overprint(symbol->limits, limits) &&
            limits->priority < symbol->limits->priority)
            continue;
        pk_approach way = pk_approach_edge(symbol->place, symbol->place, edge);
        nearest = way.distance <= nearest.distance ? way : nearest;
        search.box = pk_box_around(symbol->place, nearest.distance);
    }
    return nearest;
}

pk_carriage pk_carry(const pk_working_map *working, const pk_proximity *before,
                     const pk_proximity *after, const pk_symbol *symbol) {
    double mm = working->spec->ground_per_mm;
    pk_point place = symbol->place;
    pk_carriage stays = {place, PK_NO_INDEX, false};
    pk_approach was = nearest_leader(working, before, symbol, PULL_MM * mm);
    if (!was.edge)
        return stays;
    uint32_t line = was.edge->feature;
    stays.is_on_line = was.distance < PK_ON_LINE_MM * mm;
    pk_approach is = foot_on(after, line, was.there, stays.is_on_line ? INFINITY : PULL_MM * mm);
    if (!is.edge || is.distance < PK_ON_LINE_MM * mm / 1000)
        return stays;
    if (stays.is_on_line) {
        double slack = pk_min(symbol->limits->tolerance, symbol->limits->max_shift - is.distance);
        return (pk_carriage){at_vertex_if_near(is, slack), line, true};
    }
    pk_point step = pk_scale(pk_sub(is.there, was.there), 1 - was.distance / (PULL_MM * mm));
    if (pk_norm(step) <= symbol->limits->tolerance ||
        pk_feature_limits(working, line)->priority < symbol->limits->priority)
        return stays;
    return (pk_carriage){pk_add(place, step), line, false};
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    pk_point_setting setting = *(const pk_point_setting *)trial->subject;
    const pk_symbol *symbol = setting.symbol;
    pk_point place = setting.carriage.place;
    if (!setting.carriage.is_on_line) {
        pk_spot spot = pk_find_spot(&setting, place, INFINITY);
        if (spot.shortfall != 0 ||
            pk_distance(spot.place, symbol->place) <= symbol->limits->tolerance)
            return NULL;
        place = spot.place;
    }
    arguments->values[0] = pk_distance(symbol->place, place);
    pk_change_symbol(trial, symbol, place);
    trial->remark =
        setting.carriage.is_on_line ? "it stays on the line" : "it keeps its place by the line";
    return NULL;
}

const pk_operator pk_carry_operator = {
    .name = "carry",
    .summary = "Moves a point with the line that it lies on or beside",
    .action = "carry it along",
    .parameters = {{"distance", PK_QUANTITY_LENGTH, .meaning = "How far it moved"}},
    .result_count = 1,
    .kinds = PK_FOR_POINT,
    .apply = apply,
};
