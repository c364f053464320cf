#include "constraints/effective_limits.h"

static void add_bounds(pk_limits *limits, const pk_limits *other) {
    for (const pk_bound *bound = other->bounds; bound < other->bounds + other->bound_count;
         bound++) {
        const pk_bound *held = pk_limits_bound(limits, bound->measure, bound->family);
        if (held)
            limits->bounds[held - limits->bounds] =
                (pk_bound){bound->measure, bound->family, pk_max(held->least, bound->least),
                           pk_min(held->most, bound->most)};
        else if (limits->bound_count < PK_MAX_BOUNDS)
            limits->bounds[limits->bound_count++] = *bound;
    }
}

void pk_limits_tighten(pk_limits *limits, const pk_limits *other) {
    pk_limits both = other->priority > limits->priority ? *other : *limits;
    const pk_limits *wider = pk_epsilon(other) > pk_epsilon(limits) ? other : limits;
    both.line_width = wider->line_width;
    both.min_gap = wider->min_gap;
    both.tolerance = wider->tolerance;
    both.max_shift = pk_min(limits->max_shift, other->max_shift);
    both.max_displacement = pk_min(limits->max_displacement, other->max_displacement);
    both.pixel_size = pk_max(limits->pixel_size, other->pixel_size);
    both.min_radius = pk_max(limits->min_radius, other->min_radius);
    both.max_loss = pk_min(limits->max_loss, other->max_loss);
    both.keep_critical_points = limits->keep_critical_points || other->keep_critical_points;
    if (limits->character == PK_CHARACTER_BUILT || other->character == PK_CHARACTER_BUILT)
        both.character = PK_CHARACTER_BUILT;
    for (size_t f = 0; f < PK_FAMILY_COUNT; f++)
        both.hard[f] = limits->hard[f] || other->hard[f];
    add_bounds(&both, other->priority > limits->priority ? limits : other);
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

static void note_epsilon(pk_arena *arena, pk_effective_limits *effective, double epsilon) {
    for (size_t i = 0; i < effective->epsilons.count; i++)
        if (effective->epsilons.items[i] == epsilon)
            return;
    PK_PUSH(arena, effective->epsilons, epsilon);
}

static void compare_layers(pk_effective_limits *effective, const pk_limits *const *of_layer,
                           size_t count) {
    effective->pairs_differ = effective->epsilons.count > 1;
    effective->has_loners = effective->epsilons.count == 1;
    for (size_t one = 0; one < count; one++)
        for (size_t other = 0; of_layer[one] && other <= one; other++) {
            double gap = of_layer[other] ? pk_stated_gap(of_layer[one], of_layer[other]) : NAN;
            effective->pairs_differ |= !isnan(gap);
            effective->has_loners &= !of_layer[other] || gap < 0;
        }
}

/* Lines that need not mind each other are surveyed a few at a time, in little memory. */
static void add_beats(pk_arena *arena, pk_effective_limits *effective, double epsilon) {
    const double longest_epsilons = 20000;
    const pk_graph *graph = effective->graph;
    for (pk_beat beat = {.epsilon = epsilon}; beat.end_arc < graph->arc_count;
         beat.first_arc = beat.end_arc) {
        double length = 0;
        while (beat.end_arc < graph->arc_count &&
               !(effective->has_loners && length > longest_epsilons * epsilon))
            length += pk_arc_length(&graph->arcs[beat.end_arc++]);
        PK_PUSH(arena, effective->beats, beat);
    }
}

pk_effective_limits pk_effective_limits_of(pk_arena *arena, const pk_graph *graph,
                                           const pk_dataset *dataset, const pk_spec *spec) {
    pk_effective_limits effective = {.graph = graph,
                                     .limits = PK_NEW(arena, const pk_limits **, graph->arc_count)};
    int *priorities = PK_NEW(arena, int, graph->arc_count);
    const pk_limits **of_layer = PK_ZEROED(arena, const pk_limits *, dataset->layer_count + 1);
    for (size_t a = 0; a < graph->arc_count; a++) {
        const pk_arc *arc = &graph->arcs[a];
        effective.limits[a] = PK_NEW(arena, const pk_limits *, arc->span_count);
        for (size_t s = 0; s < arc->span_count; s++) {
            effective.limits[a][s] = limits_of_span(arena, &arc->spans[s], dataset, spec);
            note_epsilon(arena, &effective, pk_epsilon(effective.limits[a][s]));
            effective.widest_gap =
                pk_max(effective.widest_gap, pk_widest_gap(effective.limits[a][s]));
            priorities[a] = s && priorities[a] > effective.limits[a][s]->priority
                                ? priorities[a]
                                : effective.limits[a][s]->priority;
            of_layer[effective.limits[a][s]->layer] = effective.limits[a][s];
        }
        effective.priorities = priorities[a] != *priorities ? priorities : effective.priorities;
    }
    compare_layers(&effective, of_layer, dataset->layer_count);
    for (size_t e = 0; e < effective.epsilons.count; e++)
        add_beats(arena, &effective, effective.epsilons.items[e]);
    return effective;
}
