#include "constraints/effective_limits.h"

static void add_caps(pk_limits *limits, const pk_limits *other) {
    for (const pk_cap *cap = other->caps; cap < other->caps + other->cap_count; cap++) {
        const pk_cap *held = pk_limits_cap(limits, cap->gauge, cap->family);
        if (held)
            limits->caps[held - limits->caps] =
                (pk_cap){cap->gauge, cap->family, pk_max(held->least, cap->least),
                         pk_min(held->most, cap->most)};
        else if (limits->cap_count < PK_MAX_CAPS)
            limits->caps[limits->cap_count++] = *cap;
    }
}

void pk_limits_tighten(pk_limits *limits, const pk_limits *other) {
    pk_limits both = other->priority > limits->priority ? *other : *limits;
    const pk_limits *wider = pk_epsilon(other) > pk_epsilon(limits) ? other : limits;
    both.line_width = wider->line_width;
    both.min_gap = wider->min_gap;
    both.tolerance = wider->tolerance;
    both.max_shift = pk_min(limits->max_shift, other->max_shift);
    both.max_loss = pk_min(limits->max_loss, other->max_loss);
    both.keep_critical_points = limits->keep_critical_points || other->keep_critical_points;
    if (limits->character == PK_CHARACTER_BUILT || other->character == PK_CHARACTER_BUILT)
        both.character = PK_CHARACTER_BUILT;
    for (size_t f = 0; f < PK_FAMILY_COUNT; f++)
        both.hard[f] = limits->hard[f] || other->hard[f];
    add_caps(&both, other->priority > limits->priority ? limits : other);
    *limits = both;
}

static const pk_limits *limits_of_span(pk_arena *arena, const pk_span *span,
                                       const pk_dataset *dataset, const pk_spec *spec) {
    const pk_limits *limits = &spec->limits[dataset->features[span->owners[0].feature].rule];
    for (size_t i = 1; i < span->owner_count; i++) {
        const pk_limits *other = &spec->limits[dataset->features[span->owners[i].feature].rule];
        if (other == limits)
            continue;
        pk_limits *both = PK_COPY(arena, pk_limits, limits, 1);
        pk_limits_tighten(both, other);
        limits = both;
    }
    return limits;
}

static void note_epsilon(pk_arena *arena, pk_governance *governance, double epsilon) {
    for (size_t i = 0; i < governance->epsilons.count; i++)
        if (governance->epsilons.items[i] == epsilon)
            return;
    PK_PUSH(arena, governance->epsilons, epsilon);
}

pk_governance pk_govern(pk_arena *arena, const pk_graph *graph, const pk_dataset *dataset,
                        const pk_spec *spec) {
    pk_governance governance = {.graph = graph,
                                .limits = PK_NEW(arena, const pk_limits **, graph->arc_count)};
    for (size_t a = 0; a < graph->arc_count; a++) {
        const pk_arc *arc = &graph->arcs[a];
        governance.limits[a] = PK_NEW(arena, const pk_limits *, arc->span_count);
        for (size_t s = 0; s < arc->span_count; s++) {
            governance.limits[a][s] = limits_of_span(arena, &arc->spans[s], dataset, spec);
            note_epsilon(arena, &governance, pk_epsilon(governance.limits[a][s]));
        }
    }
    return governance;
}
