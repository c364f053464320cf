#include "audit/building_matching.h"

#include "base/sort.h"
#include "constraints/buildings/buildings.h"
#include "model/attributes/fields.h"

/* What speaks against a pair, as shares of the distance that a building may move. */
static const double TURN_COST = 2, SIZE_COST = 0.4, BEHIND_COST = 2, OTHER_CLASS_COST = 1;
/* A building that strays is to be reported as shifted, not as invented. */
static const double REACH_LIMITS = 2;
enum { MOST_CANDIDATES = 8 };

typedef struct pair {
    double cost;
    uint32_t source, result;
} pair;

typedef PK_LIST(pair) pair_list;

typedef struct matcher {
    pk_arena *arena;
    pk_comparison *comparison;
    bool *const *linked;
    pk_map_buildings before, after;
} matcher;

static int cheapest_first(const void *one, const void *other) {
    const pair *a = one, *b = other;
    return PK_IN_TURN(PK_COMPARE(a->cost, b->cost), PK_COMPARE(a->source, b->source),
                      PK_COMPARE(a->result, b->result));
}

static void add_link(const matcher *m, uint32_t source, uint32_t result) {
    PK_PUSH(m->arena, m->comparison->links, (pk_link){source, result, pk_by_geometry});
    m->linked[0][source] = m->linked[1][result] = true;
}

/* The share of the fields that both have in which they differ. */
static double disagreement(const matcher *m, uint32_t source, uint32_t result) {
    const pk_attributes *before = m->comparison->source_attributes,
                        *after = m->comparison->result_attributes;
    uint32_t layer = m->comparison->source->features[source].layer;
    double shared = 0, differing = 0;
    PK_SCRATCH_SCOPE(m->arena);
    for (size_t i = 0; before && after && i < before->layers[layer].field_count; i++) {
        size_t field = pk_field_find(after, layer, before->layers[layer].fields[i].name);
        shared += field != PK_NO_FIELD;
        differing +=
            field != PK_NO_FIELD && !pk_datums_agree(before->fetch(m->arena, before, source, i),
                                                     after->fetch(m->arena, after, result, field));
    }
    return differing / pk_max(shared, 1);
}

static double cost_of(const matcher *m, const pk_barriers *lines, size_t source, size_t result,
                      double farthest) {
    pk_placed was = m->before.placed.items[source], is = m->after.placed.items[result];
    uint32_t feature = m->before.features.items[source];
    const pk_limits *limits = &lines->spec->limits[m->comparison->source->features[feature].rule];
    return pk_distance(was.place, is.place) / farthest +
           TURN_COST * fabs(pk_turn_between_axes(was.solid->box.axis, is.solid->box.axis)) +
           SIZE_COST * fabs(log(pk_max(is.solid->area, limits->min_area) /
                                pk_max(was.solid->area, limits->min_area))) +
           BEHIND_COST * pk_is_behind_barrier(lines, was.place, is.place) +
           OTHER_CLASS_COST * (2 + BEHIND_COST) *
               disagreement(m, feature, m->after.features.items[result]);
}

static void add_candidates(const matcher *m, const pk_barriers *lines, size_t result,
                           pair_list *all) {
    const pk_comparison *comparison = m->comparison;
    uint32_t feature = m->after.features.items[result],
             layer = comparison->result->features[feature].layer;
    const pk_limits *limits = &comparison->spec->limits[comparison->layer_rules[layer]];
    double farthest = pk_max(pk_farthest_shift(limits), pk_least_building_side(limits));
    pair_list own = {0};
    PK_TREE_EACH (search, &m->before.tree,
                  pk_placed_box(m->after.placed.items[result], REACH_LIMITS * farthest)) {
        uint32_t source = m->before.features.items[search.item];
        if (comparison->source->features[source].layer == layer)
            PK_PUSH(m->arena, own,
                    (pair){cost_of(m, lines, search.item, result, farthest), source, feature});
    }
    PK_SORT(own, cheapest_first);
    for (size_t i = 0; i < own.count && i < MOST_CANDIDATES; i++)
        PK_PUSH(m->arena, *all, own.items[i]);
}

/* One that has no partner to itself shares its likeliest. */
static void pair_off(const matcher *m) {
    const pk_comparison *comparison = m->comparison;
    pair_list pairs = {0};
    pk_barriers lines = {0};
    for (size_t r = 0, indexed = SIZE_MAX; r < m->after.features.count; r++) {
        uint32_t feature = m->after.features.items[r],
                 layer = comparison->result->features[feature].layer;
        if (m->linked[1][feature])
            continue;
        if (layer != indexed)
            lines = pk_barriers_of(m->arena, comparison->spec, comparison->source,
                                   comparison->source, layer, NULL);
        indexed = layer;
        add_candidates(m, &lines, r, &pairs);
    }
    PK_SORT(pairs, cheapest_first);
    for (int shares = 0; shares < 2; shares++)
        for (const pair *own = pairs.items; own < pairs.items + pairs.count; own++)
            if (!m->linked[1][own->result] && (shares || !m->linked[0][own->source]))
                add_link(m, own->source, own->result);
}

/* A building that is left over was merged if a building or a built-up area covers it. */
static void link_covered(const matcher *m) {
    const pk_comparison *comparison = m->comparison;
    pk_dataset solids = pk_dataset_copy(m->arena, comparison->result);
    for (size_t f = 0; f < solids.feature_count; f++)
        solids.features[f].path_count *= solids.features[f].is_solid;
    pk_proximity edges = pk_proximity_of_all(m->arena, &solids);
    for (size_t s = 0; s < m->before.features.count; s++) {
        uint32_t source = m->before.features.items[s];
        const pk_feature_edge *over = m->linked[0][source] || comparison->excused[source]
                                          ? NULL
                                          : pk_covering(&edges, m->before.placed.items[s].place);
        if (over)
            add_link(m, source, over->feature);
    }
}

/* In a layer that gets blocks, an area is one unless it stems from an area of the source. */
static void mark_solids(pk_arena *arena, const pk_comparison *comparison) {
    const pk_dataset *source = comparison->source;
    bool *is_old = PK_ZEROED(arena, bool, comparison->result->feature_count);
    for (const pk_link *link = comparison->links.items;
         link < comparison->links.items + comparison->links.count; link++)
        is_old[link->result] |= !source->features[link->source].is_solid;
    for (size_t f = 0; f < comparison->result->feature_count; f++) {
        pk_feature *own = &comparison->result->features[f];
        own->is_solid = !is_old[f] && pk_has_only_rings(own) &&
                        (comparison->spec->limits[own->rule].is_building ||
                         pk_takes_blocks(comparison->spec, source->layer_count, own->layer));
    }
}

void pk_match_buildings(pk_arena *arena, pk_comparison *comparison, bool *const linked[2]) {
    matcher m = {arena, comparison, linked,
                 .before = pk_buildings_of_map(arena, comparison->spec, comparison->source)};
    for (size_t f = 0; f < comparison->result->feature_count; f++) {
        pk_feature *own = &comparison->result->features[f];
        own->rule = comparison->layer_rules[own->layer];
        own->is_solid = comparison->spec->limits[own->rule].is_building && pk_has_only_rings(own);
    }
    m.after = pk_buildings_of_map(arena, comparison->spec, comparison->result);
    pair_off(&m);
}

void pk_match_merged_buildings(pk_arena *arena, pk_comparison *comparison, bool *const linked[2]) {
    mark_solids(arena, comparison);
    link_covered(
        &(matcher){arena, comparison, linked,
                   .before = pk_buildings_of_map(arena, comparison->spec, comparison->source)});
}
