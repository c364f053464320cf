#include "constraints/layer_spans.h"

static bool step(const pk_graph *graph, pk_layer_span *r) {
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

bool pk_next_layer_span(const pk_case_data *data, pk_layer_span *part) {
    const pk_feature *features = data->dataset->features;
    while (step(data->graph, part)) {
        part->layer = features[part->owner->feature].layer;
        const pk_owner *first = part->span->owners;
        while (features[first->feature].layer != part->layer)
            first++;
        if (first == part->owner)
            return true;
    }
    return false;
}

pk_line pk_layer_span_line(pk_arena *arena, const pk_case_data *data, const pk_layer_span *part) {
    const pk_arc *arc = &data->graph->arcs[part->arc];
    return arc->span_count == 1 ? arc->source.line
                                : pk_track_cut(arena, arc->source, part->from, part->to).line;
}

uint32_t pk_named_owner(const pk_dataset *dataset, const pk_span *span, const pk_owner *first) {
    const pk_feature *named = &dataset->features[first->feature];
    for (const pk_owner *own = first; own < span->owners + span->owner_count; own++) {
        const pk_feature *other = &dataset->features[own->feature];
        named = other->rule == named->rule && other->fid < named->fid ? other : named;
    }
    return (uint32_t)(named - dataset->features);
}
