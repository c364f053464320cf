/* What thinning a network must not do: cut it, or leave a settlement without its road. */
#include "base/union_find.h"
#include "constraints/findings.h"
#include "measures/network/network.h"

typedef struct inspector {
    pk_arena *arena;
    const pk_case *subject;
    pk_findings *findings;
    uint32_t layer;
    pk_feature_range before, after;
} inspector;

static bool both_wanted(const void *lineage, uint32_t one, uint32_t other) {
    return !pk_is_unwanted(lineage, one) && !pk_is_unwanted(lineage, other);
}

/* The connected piece of the result that a source feature went into, or PK_NO_FEATURE. */
static uint32_t piece_of(const inspector *in, uint32_t *pieces, uint32_t feature) {
    pk_relatives heirs = in->subject->lineage.heirs[feature];
    for (size_t k = 0; k < heirs.count && !in->subject->lineage.excused[feature]; k++)
        if (heirs.features[k] >= in->after.from && heirs.features[k] < in->after.to &&
            in->subject->map->dataset->features[heirs.features[k]].path_count)
            return pk_sets_find(pieces, heirs.features[k]);
    return PK_NO_FEATURE;
}

/* For each connected whole of the source, the longest piece that is left of it. */
static uint32_t *main_pieces(const inspector *in, const pk_network *map, uint32_t *wholes,
                             uint32_t *pieces) {
    double *lengths = PK_ZEROED(in->arena, double, in->after.to);
    for (size_t i = 0; i < map->link_count; i++)
        lengths[pk_sets_find(pieces, map->links[i].features[0])] +=
            pk_line_length(map->links[i].line);
    uint32_t *longest = PK_NEW(in->arena, uint32_t, in->before.to);
    for (uint32_t f = in->before.from; f < in->before.to; f++) {
        longest[f] = PK_NO_FEATURE;
        uint32_t piece = piece_of(in, pieces, f), *held = &longest[pk_sets_find(wholes, f)];
        if (piece != PK_NO_FEATURE && (*held == PK_NO_FEATURE || lengths[piece] > lengths[*held]))
            *held = piece;
    }
    return longest;
}

static pk_box_tree index_free_ends(pk_arena *arena, const pk_network *network) {
    PK_LIST(pk_box) boxes = {0};
    for (uint32_t n = 0; n < network->nodes.count; n++)
        if (pk_is_free_end(network, n))
            PK_PUSH(arena, boxes, pk_box_around(network->nodes.items[n].place, 0));
    return pk_box_tree_build(arena, boxes.items, boxes.count);
}

/* Two lines that have come apart leave a free end. Without one, they were only matched with the
 * wrong lines of the result. */
static bool ends_near(const inspector *in, const pk_box_tree *ends, pk_point place,
                      uint32_t feature) {
    const pk_limits *limits = pk_limits_of(in->subject, in->subject->source, feature);
    pk_box_search search = pk_box_tree_search(
        ends, pk_box_around(place, pk_farthest_shift(limits) + limits->max_loss));
    return pk_box_tree_next(&search);
}

/* Each other piece is noted once, at a node where it met a line that is no longer part of it. What
 * `keep` leaves out joins nothing. */
static void test_gaps(const inspector *in) {
    const pk_case_data *source = in->subject->source, *map = in->subject->map;
    const pk_lineage *lineage = &in->subject->lineage;
    pk_network before = pk_network_of_layer(in->arena, source->graph, source->dataset, in->layer);
    pk_network after = pk_network_of_layer(in->arena, map->graph, map->dataset, in->layer);
    pk_inherit_bridges(in->arena, &after, &before,
                       pk_farthest_shift(pk_limits_of(in->subject, source, in->before.from)));
    uint32_t *wholes = pk_connected_groups(in->arena, &before, in->before.to, both_wanted, lineage);
    uint32_t *pieces = pk_connected_groups(in->arena, &after, in->after.to, NULL, NULL);
    const uint32_t *longest = main_pieces(in, &after, wholes, pieces);
    pk_box_tree ends = index_free_ends(in->arena, &after);
    bool *noted = PK_ZEROED(in->arena, bool, in->after.to);
    pk_note_items(in->findings, &PK_NETWORK_GAPS, in->layer, in->before.to - in->before.from);
    pk_network_list met = {0};
    for (size_t n = 0; n < before.nodes.count; n++) {
        pk_features_at(in->arena, &before, n, &met);
        for (size_t i = 0; i < met.count; i++) {
            uint32_t piece = piece_of(in, pieces, met.items[i]);
            if (piece == PK_NO_FEATURE || piece == longest[pk_sets_find(wholes, met.items[i])])
                continue;
            for (size_t k = 0; k < met.count && !noted[piece]; k++) {
                uint32_t other = piece_of(in, pieces, met.items[k]);
                noted[piece] = !pk_is_unwanted(lineage, met.items[k]) && other != piece &&
                               (other == PK_NO_FEATURE ||
                                ends_near(in, &ends, before.nodes.items[n].place, met.items[i]));
                if (noted[piece])
                    pk_note_fault(in->findings, &PK_NETWORK_GAPS,
                                  (pk_fault){.place = before.nodes.items[n].place,
                                             .value = 1,
                                             .feature = met.items[i],
                                             .other = met.items[k],
                                             .of_source = true});
            }
        }
    }
}

/* Marks the features of `served` that one of the lines comes within reach of. */
static bool *find_reached(const inspector *in, const pk_case_data *data, pk_feature_range lines,
                          uint32_t served, double slack_in_shifts) {
    const pk_dataset *dataset = data->dataset;
    bool *reached = PK_ZEROED(in->arena, bool, dataset->feature_count);
    pk_proximity places =
        pk_proximity_build(in->arena, dataset, pk_features_of_layer(dataset, served));
    pk_proximity network =
        places.edges.count ? pk_proximity_build(in->arena, dataset, lines) : (pk_proximity){0};
    for (size_t i = 0; i < network.edges.count; i++) {
        const pk_feature_edge *edge = &network.edges.items[i];
        if (data == in->subject->source && pk_is_unwanted(&in->subject->lineage, edge->feature))
            continue;
        const pk_limits *limits = pk_limits_of(in->subject, data, edge->feature);
        const pk_feature_edge *around = pk_covering(&places, edge->from);
        if (around)
            reached[around->feature] = true;
        double reach = limits->reach + slack_in_shifts * pk_farthest_shift(limits);
        PK_TREE_EACH (search, &places.tree,
                      pk_box_grown(pk_box_of_edge(edge->from, edge->to), reach)) {
            const pk_feature_edge *place = &places.edges.items[search.item];
            reached[place->feature] =
                reached[place->feature] ||
                pk_approach_edge(edge->from, edge->to, place).distance <= reach;
        }
    }
    return reached;
}

/* A line that has only shifted, as far as it may, still serves. */
static void test_access(const inspector *in, uint32_t served) {
    const pk_case *subject = in->subject;
    const pk_dataset *map = subject->map->dataset;
    const bool *before = find_reached(in, subject->source, in->before, served, 0);
    const bool *after = find_reached(in, subject->map, in->after, served, 1);
    pk_feature_range range = pk_features_of_layer(map, served);
    for (uint32_t f = range.from; f < range.to; f++) {
        bool had = false;
        for (size_t k = 0; k < subject->lineage.ancestors[f].count; k++)
            had |= before[subject->lineage.ancestors[f].features[k]];
        if (!had || !map->features[f].path_count)
            continue;
        pk_note_items(in->findings, &PK_ACCESS, served, 1);
        if (!after[f])
            pk_note_fault(
                in->findings, &PK_ACCESS,
                pk_fault_of_feature(map, f,
                                    pk_arena_printf(in->arena, "'%s' no longer reaches it",
                                                    map->layer_names[in->layer])));
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *source = subject->source->dataset;
    for (uint32_t layer = 0; layer < source->layer_count; layer++) {
        inspector in = {arena,
                        subject,
                        findings,
                        layer,
                        pk_features_of_layer(source, layer),
                        pk_features_of_layer(subject->map->dataset, layer)};
        const pk_layer_spec *rules = pk_layer_spec_of(subject->spec, layer);
        if (!pk_range_has(source, in.before, PK_ROLE_LINE))
            continue;
        PK_SCRATCH_SCOPE(arena);
        if (!subject->change) /* the agents judge a trial's gaps on the whole network */
            test_gaps(&in);
        for (size_t s = 0; s < rules->serves_count; s++)
            test_access(&in, rules->serves[s]);
    }
}

static pk_finding evaluate_gaps(pk_arena *arena, const pk_view *view) {
    (void)arena;
    pk_finding found = view->dropped.count
                           ? pk_at_most(pk_is_only_connection(view->network, view->dropped), 0)
                           : (pk_finding){0};
    found.reason = found.violated ? "the network would be cut in two" : NULL;
    return found;
}

static pk_finding evaluate_access(pk_arena *arena, const pk_view *view) {
    (void)arena;
    pk_finding found = view->dropped.count
                           ? pk_at_most(pk_is_only_access(view->network, view->dropped), 0)
                           : (pk_finding){0};
    found.reason = found.violated ? "a place that it serves would be left without a line" : NULL;
    return found;
}

const pk_constraint PK_NETWORK_GAPS = {
    .name = "network_gaps",
    .code = "S9",
    .element = "conceptual consistency",
    .unit = "count",
    .items = "lines",
    .fault = "a piece of the network has been cut off from the rest",
    .family = PK_FAMILY_TOPOLOGY,
    .weight = PK_BINDS,
    .audit = inspect,
    .compares = true,
    .kinds = PK_FOR_NETWORK | PK_FOR_OBJECT,
    .veto = true,
    .evaluate = evaluate_gaps,
};

const pk_constraint PK_ACCESS = {
    .name = "access",
    .code = "S9",
    .element = "conceptual consistency",
    .unit = "count",
    .items = "features served",
    .fault = "a line came within reach of it, and none does now",
    .family = PK_FAMILY_TOPOLOGY,
    .weight = PK_BINDS,
    .audit = inspect,
    .audits_trials = true,
    .compares = true,
    .kinds = PK_FOR_NETWORK | PK_FOR_OBJECT,
    .veto = true,
    .evaluate = evaluate_access,
};
