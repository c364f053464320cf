#include "agents/point/points.h"

#include "operators/displace/symbols.h"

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
    PK_TREE_EACH (search, &symbols->tree, pk_box_around(place, reach)) {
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
    PK_SCRATCH_SCOPE(working->scratch);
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
    return changed ? loose : graph;
}
