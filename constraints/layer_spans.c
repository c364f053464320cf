#include "constraints/layer_spans.h"

static bool step(const pk_graph *graph, pk_reading *r) {
    if (r->span && ++r->owner < r->span->owners + r->span->owner_count)
        return true;
    if (r->span && ++r->span == graph->arcs[r->arc].spans + graph->arcs[r->arc].span_count) {
        r->arc++;
        r->span = NULL;
    }
    if (r->arc >= graph->arc_count)
        return false;
    r->from = r->span ? r->to : 0;
    r->span = r->span ? r->span : graph->arcs[r->arc].spans;
    r->to = r->span->to_station;
    r->owner = r->span->owners;
    return true;
}

bool pk_next_reading(const pk_edition *edition, pk_reading *reading) {
    const pk_feature *features = edition->dataset->features;
    while (step(edition->graph, reading)) {
        reading->layer = features[reading->owner->feature].layer;
        const pk_owner *first = reading->span->owners;
        while (features[first->feature].layer != reading->layer)
            first++;
        if (first == reading->owner)
            return true;
    }
    return false;
}

pk_line pk_reading_line(pk_arena *arena, const pk_edition *edition, const pk_reading *reading) {
    const pk_arc *arc = &edition->graph->arcs[reading->arc];
    return arc->span_count == 1 ? arc->source.line
                                : pk_track_cut(arena, arc->source, reading->from, reading->to).line;
}

bool pk_is_speck(const pk_limits *limits, const pk_path *path) {
    return path->line.closed && limits->too_small != PK_TOO_SMALL_KEEP &&
           fabs(pk_line_area(path->line)) < limits->min_area;
}
