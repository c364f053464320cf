/* A free end of the source that stops just short of another line of its layer. It looks like a
 * junction, but thinning takes it for a dead end, and both that and displacement widen the gap. */
#include "constraints/findings.h"
#include "operators/select/network_layer.h"

/* A line more than 60° off the end's heading only passes it, as the next track of a yard does. */
static const double LEAST_COSINE_AHEAD = 0.5;

typedef struct inspector {
    const pk_case *subject;
    pk_findings *findings;
    pk_network network;
    pk_proximity links; /* each as a feature */
} inspector;

static const pk_limits *limits_of(const inspector *in, uint32_t link) {
    return pk_limits_of(in->subject, in->subject->source, in->network.links[link].features[0]);
}

/* A gap under this cannot be seen: it is too small, or the line's own symbol covers it. */
static double least_seen(const inspector *in, uint32_t link) {
    return pk_max(limits_of(in, link)->min_gap, limits_of(in, link)->line_width);
}

static pk_approach nearest_ahead(const inspector *in, uint32_t way) {
    pk_line line = in->network.links[way / 2].line;
    pk_point end = line.points[way % 2 ? line.count - 1 : 0];
    pk_point heading = pk_unit(pk_sub(end, line.points[way % 2 ? line.count - 2 : 1]));
    pk_approach nearest = {.distance = least_seen(in, way / 2)};
    PK_TREE_EACH (search, &in->links.tree, pk_box_around(end, nearest.distance)) {
        pk_approach gap = pk_approach_edge(end, end, &in->links.edges.items[search.item]);
        if (gap.edge->feature != way / 2 && gap.distance < nearest.distance &&
            pk_dot(pk_sub(gap.there, end), heading) >= LEAST_COSINE_AHEAD * gap.distance)
            nearest = gap;
    }
    return nearest;
}

/* Two ends that face each other are one gap, which is noted at the lower. */
static bool is_noted_already(const inspector *in, uint32_t way, pk_approach gap) {
    const pk_network *network = &in->network;
    for (uint32_t other = 2 * gap.edge->feature; other < 2 * gap.edge->feature + 2; other++) {
        uint32_t node = network->node_of[other];
        if (node >= network->node_of[way] || !pk_is_free_end(network, node) ||
            pk_distance(network->nodes.items[node].place, gap.there) > gap.distance)
            continue;
        const pk_feature_edge *back = nearest_ahead(in, other).edge;
        if (back && back->feature == way / 2)
            return true;
    }
    return false;
}

static void test_end(pk_arena *arena, const inspector *in, uint32_t way) {
    pk_approach gap = nearest_ahead(in, way);
    if (!gap.edge || is_noted_already(in, way, gap))
        return;
    const pk_spec *spec = in->subject->spec;
    double gap_mm = gap.distance / spec->ground_per_mm;
    pk_note_fault(
        in->findings, &PK_NEAR_MISSES,
        (pk_fault){.place = gap.here,
                   .value = gap_mm,
                   .limit = least_seen(in, way / 2) / spec->ground_per_mm,
                   .unit = "mm",
                   .feature = in->network.links[way / 2].features[0],
                   .other = in->network.links[gap.edge->feature].features[0],
                   .of_source = true,
                   .inherited = true,
                   .reason = pk_arena_printf(arena,
                                             "in the source it ends %.3g m short of another line, "
                                             "which is no junction, so the gap may widen",
                                             gap_mm * spec->scale_denominator / 1000)});
}

static void inspect_layer(pk_arena *arena, inspector *in, uint32_t layer) {
    const pk_case_data *source = in->subject->source;
    in->network = pk_network_of_layer(arena, source->graph, source->dataset, layer);
    pk_dataset links = pk_links_as_features(arena, &in->network, layer);
    in->links = pk_proximity_of_all(arena, &links);
    for (uint32_t n = 0; n < in->network.nodes.count; n++) {
        uint32_t way = in->network.nodes.items[n].ways[0];
        if (!pk_is_free_end(&in->network, n) || !pk_asks_for_thinning(limits_of(in, way / 2)))
            continue;
        pk_note_items(in->findings, &PK_NEAR_MISSES, layer, 1);
        test_end(arena, in, way);
    }
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_dataset *source = subject->source->dataset;
    for (uint32_t layer = 0; layer < source->layer_count; layer++) {
        pk_feature_range range = pk_features_of_layer(source, layer);
        bool is_thinned = false;
        for (uint32_t f = range.from; f < range.to; f++)
            is_thinned |= pk_asks_for_thinning(pk_limits_of(subject, subject->source, f));
        PK_SCRATCH_SCOPE(arena);
        if (is_thinned)
            inspect_layer(arena, &(inspector){.subject = subject, .findings = findings}, layer);
    }
}

const pk_constraint PK_NEAR_MISSES = {
    .name = "near_misses",
    .element = "topological consistency",
    .unit = "count",
    .items = "free ends",
    .fault = "a line of the source stops just short of another",
    .family = PK_FAMILY_TOPOLOGY,
    .is_semantic = true,
    .weight = PK_ONLY_WARNS,
    .audit = inspect,
    .compares = true,
    .knows_origin = true,
};
