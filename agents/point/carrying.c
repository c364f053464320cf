#include "agents/point/carrying.h"

#include "agents/point/points.h"

/* A line further away than this has no pull. */
static const double PULL_MM = 2;

/* The nearest place on a feature's line; `place` itself if none is within reach. */
static pk_approach foot_on(const pk_proximity *lines, uint32_t feature, pk_point place,
                           double reach) {
    pk_approach nearest = {.distance = reach, .there = place};
    for (pk_box_search search = pk_box_tree_search(&lines->tree, pk_box_around(place, reach));
         pk_box_tree_next(&search);) {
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

pk_carriage pk_carry(const pk_working_map *working, const pk_proximity *before,
                     const pk_proximity *after, const pk_symbol *symbol) {
    double mm = working->spec->ground_per_mm;
    pk_point place = symbol->place;
    pk_carriage stays = {place, PK_NO_INDEX, false};
    pk_approach was = pk_approach_nearest(before, (pk_line){&place, 1, false}, PULL_MM * mm);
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

/* Whether a point can go wherever the lines of a span may. */
static bool follows(const pk_working_map *working, const pk_symbol *symbol, const pk_span *span) {
    bool yields = false, keeps_up = false;
    for (size_t o = 0; o < span->owner_count; o++) {
        const pk_limits *line = pk_feature_limits(working, span->owners[o].feature);
        yields |= line->priority >= symbol->limits->priority;
        keeps_up |= pk_max(line->max_shift, line->max_loss) <= symbol->limits->max_shift;
    }
    return symbol->limits->symbol_size > 0 && yields && keeps_up;
}

/* A pin where a span ends stays: a feature ends or turns back there, and must still meet it. */
static bool is_needed(const pk_working_map *working, const pk_symbols *symbols, const pk_arc *arc,
                      double station) {
    size_t span = pk_span_at(arc, station);
    if (station == (span ? arc->spans[span - 1].to_station : 0))
        return true;
    pk_point place = pk_track_at(arc->source, station);
    double reach = PK_ON_LINE_MM * working->spec->ground_per_mm;
    size_t followers = 0;
    for (pk_box_search search = pk_box_tree_search(&symbols->tree, pk_box_around(place, reach));
         pk_box_tree_next(&search);) {
        const pk_symbol *symbol = &symbols->items[search.item];
        if (pk_distance(symbol->place, place) > reach)
            continue;
        if (!follows(working, symbol, &arc->spans[span]))
            return true;
        followers++;
    }
    return !followers;
}

const pk_graph *pk_unpin_points(pk_working_map *working, const pk_graph *graph) {
    if (!pk_rules_draw_symbols(working->spec))
        return graph;
    pk_arena_mark mark = pk_arena_here(working->scratch);
    pk_symbols symbols = pk_list_symbols(working);
    pk_graph *loose = PK_COPY(working->arena, pk_graph, graph, 1);
    loose->arcs = PK_COPY(working->arena, pk_arc, graph->arcs, graph->arc_count);
    bool changed = false;
    for (size_t a = 0; a < graph->arc_count; a++) {
        const pk_arc *arc = &graph->arcs[a];
        double *pins = loose->arcs[a].pins = PK_NEW(working->arena, double, arc->pin_count);
        size_t count = 0;
        for (size_t i = 0; i < arc->pin_count; i++)
            if (is_needed(working, &symbols, arc, arc->pins[i]))
                pins[count++] = arc->pins[i];
        loose->arcs[a].pin_count = count;
        changed |= count < arc->pin_count;
    }
    pk_arena_rewind(working->scratch, mark);
    return changed ? loose : graph;
}
