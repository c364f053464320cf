#include "audit/omissions.h"

#include "agents/network/thinning.h"
#include "agents/selection/objects.h"
#include "agents/selection/quota.h"
#include "audit/doubles.h"
#include "base/queue.h"
#include "base/union_find.h"
#include "measures/distance/proximity.h"
#include "operators/select/coincidence.h"

typedef struct inquiry {
    pk_arena *arena, scratch, other_scratch;
    const pk_spec *spec;
    const pk_case_data *source;
    const pk_dataset *map;
    const bool *vanished;
    const char **rules; /* for each source feature */
    pk_dataset spared;

    pk_network_layer *net;
    pk_proximity drawn; /* the layer on the map */
    pk_doubles doubles; /* zeroed unless the layer's parallels collapse */
    bool *lost;         /* for each link */
    const char **why;   /* for each link that is lost and may be */
} inquiry;

static double limit_of(const inquiry *in, uint32_t link, size_t offset) {
    uint32_t way = 2 * link;
    return pk_least_limit_along(in->net, (pk_network_list){&way, 1, 1}, offset);
}

static void find_lost(inquiry *in) {
    const pk_network *network = &in->net->network;
    in->drawn = pk_proximity_of_layer(in->net->arena, in->map, in->net->layer);
    in->lost = PK_NEW(in->net->arena, bool, network->link_count);
    in->why = PK_ZEROED(in->net->arena, const char *, network->link_count);
    for (uint32_t i = 0; i < network->link_count; i++) {
        const pk_network_link *link = &network->links[i];
        in->lost[i] = true;
        for (size_t k = 0; k < link->feature_count; k++)
            in->lost[i] &= in->vanished[link->features[k]];
        double shift = limit_of(in, i, offsetof(pk_limits, max_shift));
        for (size_t k = 0; k < link->line.count && !in->lost[i]; k++)
            in->lost[i] =
                !pk_approach_nearest(&in->drawn, (pk_line){&link->line.points[k], 1, false}, shift)
                     .edge;
    }
}

static void allow(inquiry *in, uint32_t link, const char *rule) {
    uint32_t way = 2 * link;
    if (!in->lost[link] || in->why[link])
        return;
    in->why[link] = rule;
    pk_prune(&in->net->pruning, (pk_network_list){&way, 1, 1});
}

static void allow_side(inquiry *in, uint32_t link, const char *rule, bool *allowed_sides) {
    uint32_t side = in->net->network.side_of[link];
    pk_network_list links = in->net->network.sides.items[side].links;
    for (size_t i = 0; i < links.count && !allowed_sides[side]; i++)
        allow(in, links.items[i], rule);
    allowed_sides[side] = true;
}

/* A mesh that is too small is made of faces of the source that are, or that are once a double
 * has been tied off. */
static void allow_meshes(inquiry *in) {
    const pk_network *network = &in->net->network;
    pk_network_meshes meshes = pk_find_meshes(in->net->arena, network);
    bool *allowed_sides = PK_ZEROED(in->net->arena, bool, network->sides.count);
    for (size_t m = 0; m < meshes.count; m++) {
        pk_network_list ways = meshes.items[m].ways;
        size_t corners = 0;
        double area = meshes.items[m].area;
        for (size_t i = 0; i < ways.count; i++) {
            corners += in->net->pruning.degrees[network->node_of[ways.items[i]]] > 2;
            area -= in->doubles.slivers ? in->doubles.slivers[ways.items[i] / 2] : 0;
        }
        for (size_t i = 0; i < ways.count; i++) {
            uint32_t link = ways.items[i] / 2;
            double least = limit_of(in, link, offsetof(pk_limits, min_mesh));
            if (area < PK_SHRINKAGE_ALLOWANCE * least)
                allow_side(in, link, "density.min_mesh", allowed_sides);
            else if (!in->doubles.slivers && corners <= 3 &&
                     limit_of(in, link, offsetof(pk_limits, loop_cover)) > 0)
                allow_side(in, link, "density.loop_cover", allowed_sides);
        }
    }
}

static void allow_orphan(inquiry *in, uint32_t link) {
    pk_pruning *pruning = &in->net->pruning;
    if (!pk_feature_limits(in->net->working, in->net->network.links[link].features[0])
             ->drop_orphans)
        return;
    pk_live_side side = pk_side_through(in->net->arena, pruning, link);
    if (pruning->degrees[side.ends[0]] == 1 && pruning->degrees[side.ends[1]] == 1)
        for (size_t i = 0; i < side.ways.count; i++)
            allow(in, side.ways.items[i] / 2, "density.drop_orphans");
}

/* Displacement may bring its two ends closer. */
static double longest_dead_end(const inquiry *in, uint32_t link) {
    double least = limit_of(in, link, offsetof(pk_limits, min_dangle));
    if (!(least > 0))
        return 0;
    return PK_SHRINKAGE_ALLOWANCE * least +
           2 * limit_of(in, link, offsetof(pk_limits, max_displacement));
}

/* Eats inwards from the free ends, and over bridges, as far as min_dangle. */
static void allow_dead_ends(inquiry *in) {
    const pk_network *network = &in->net->network;
    pk_pruning *pruning = &in->net->pruning;
    pk_queue ways = {0};
    for (uint32_t n = 0; n < network->nodes.count; n++)
        if (pruning->degrees[n] == 1)
            pk_queue_push(in->net->arena, &ways, (pk_queued){0, 0, pk_live_way_at(pruning, n)});
    while (ways.count) {
        pk_queued next = pk_queue_pop(&ways);
        uint32_t link = next.index / 2, node = network->node_of[next.index ^ 1];
        double depth = next.key + network->lengths[link];
        if (!in->lost[link] || in->why[link])
            continue;
        if (depth >= longest_dead_end(in, link)) {
            allow_orphan(in, link);
            continue;
        }
        allow(in, link, "density.min_dangle");
        if (network->nodes.items[node].is_bridge)
            pk_queue_push(in->net->arena, &ways,
                          (pk_queued){0, depth, pk_way_across(network, next.index ^ 1)});
        else if (pruning->degrees[node] == 1)
            pk_queue_push(in->net->arena, &ways,
                          (pk_queued){0, depth, pk_live_way_at(pruning, node)});
    }
}

/* What is left of a link that was partly a double may since have gone as a dead end. */
static void allow_doubles(inquiry *in) {
    in->doubles = pk_find_doubles(in->net, &in->drawn, in->vanished);
    for (uint32_t i = 0; i < in->net->network.link_count; i++)
        if (in->doubles.unexplained[i] <=
            (in->doubles.stretches[i].count
                 ? PK_SHRINKAGE_ALLOWANCE * limit_of(in, i, offsetof(pk_limits, min_dangle))
                 : -1))
            allow(in, i, "density.collapse");
}

/* The sides of the map are no longer known, so lost links that hang together are judged as one. */
static void allow_coincident(inquiry *in) {
    const pk_network_layer *net = in->net;
    const pk_network *network = &net->network;
    pk_proximity greater = pk_find_greater_lines(net, in->vanished);
    uint32_t *sets = pk_sets_create(net->arena, network->link_count);
    for (const pk_node *node = network->nodes.items;
         node < network->nodes.items + network->nodes.count; node++)
        for (size_t i = 0; i < node->degree; i++)
            for (size_t k = 0; k < i; k++)
                if (in->lost[node->ways[i] / 2] && in->lost[node->ways[k] / 2])
                    pk_sets_join(sets, node->ways[i] / 2, node->ways[k] / 2);
    double *hidden = PK_ZEROED(net->arena, double, network->link_count),
           *owed = PK_ZEROED(net->arena, double, network->link_count);
    for (uint32_t i = 0; i < network->link_count; i++) {
        uint32_t set = pk_sets_find(sets, i);
        hidden[set] += in->lost[i]
                           ? pk_measure_coincidence(net, &greater, i, PK_SHRINKAGE_ALLOWANCE).length
                           : 0;
        owed[set] += in->why[i] ? 0 : network->lengths[i];
    }
    for (uint32_t i = 0; i < network->link_count; i++) {
        uint32_t set = pk_sets_find(sets, i);
        double shortest =
            PK_SHORTEST_COINCIDENT * limit_of(in, i, offsetof(pk_limits, selection.resolution));
        if (pk_may_give_way(net, i) && hidden[set] > 0 &&
            PK_SHRINKAGE_ALLOWANCE * hidden[set] >=
                PK_COINCIDENT_SHARE * pk_max(owed[set], shortest))
            allow(in, i, "density.drop_coincident");
    }
}

/* What no rule has allowed to go yet. */
static double unexplained_length(const inquiry *in, uint32_t feature) {
    double length = 0;
    for (size_t i = 0; i < in->net->ways[feature].count; i++) {
        uint32_t link = in->net->ways[feature].items[i] / 2;
        length += in->why[link] ? 0 : in->net->network.lengths[link];
    }
    return length;
}

static void allow_object(inquiry *in, const pk_object *object, const char *rule) {
    for (size_t i = 0; i < object->features.count; i++) {
        uint32_t f = object->features.items[i];
        in->rules[f] = in->vanished[f] ? rule : NULL;
        for (size_t k = 0; k < in->net->ways[f].count; k++)
            allow(in, in->net->ways[f].items[k] / 2, rule);
    }
}

static void allow_short_lines(inquiry *in) {
    pk_objects objects = pk_find_objects(in->net, false);
    for (size_t i = 0; i < objects.list.count; i++) {
        const pk_object *object = &objects.list.items[i];
        double length = 0;
        for (size_t k = 0; k < object->features.count; k++)
            length += unexplained_length(in, object->features.items[k]);
        if (length > 0 &&
            length < PK_SHRINKAGE_ALLOWANCE * pk_min_length_of(in->net->working, object))
            allow_object(in, object, "size.min_length");
    }
}

static bool awaits_excuse(const inquiry *in, const pk_object *object) {
    bool vanished = true, unexplained = !object->is_line;
    for (size_t i = 0; i < object->features.count; i++) {
        vanished &= in->vanished[object->features.items[i]];
        unexplained |= unexplained_length(in, object->features.items[i]) > 0;
    }
    return vanished && unexplained;
}

/* As many may go as the count asks, and those of the lowest rank are taken to be the ones. */
static void allow_surplus(inquiry *in) {
    const pk_quota *quota = &in->net->rules->quota;
    pk_objects objects = pk_find_objects(in->net, true);
    const char *rule = NULL;
    size_t surplus = objects.list.count - pk_count_allowed(quota, objects.list.count, &rule);
    pk_queue queue = {0};
    for (uint32_t i = 0; i < objects.list.count; i++)
        if (awaits_excuse(in, &objects.list.items[i]))
            pk_queue_push(in->net->arena, &queue,
                          (pk_queued){objects.list.items[i].rank, objects.list.items[i].size, i});
    for (size_t gone = 0; queue.count; gone++) {
        const pk_object *object = &objects.list.items[pk_queue_pop(&queue).index];
        if (quota->has_min_rank && object->rank < quota->min_rank)
            allow_object(in, object, "select.min_rank");
        else if (gone < surplus)
            allow_object(in, object, rule);
    }
}

static void conclude(inquiry *in, uint32_t feature) {
    pk_network_list ways = in->net->ways[feature];
    if (in->vanished[feature] && !in->rules[feature] && unexplained_length(in, feature) == 0)
        in->rules[feature] = in->why[ways.items[0] / 2];
    PK_LIST(pk_path) paths = {0};
    for (size_t i = 0; i < ways.count && !in->vanished[feature]; i++) {
        uint32_t link = ways.items[i] / 2;
        pk_path_list spared =
            in->why[link]
                ? (pk_path_list){&(pk_path){in->net->network.links[link].line, PK_ROLE_LINE}, 1, 1}
            : in->doubles.stretches ? in->doubles.stretches[link]
                                    : (pk_path_list){0};
        for (size_t k = 0; k < spared.count; k++)
            PK_PUSH(in->arena, paths,
                    (pk_path){pk_line_copy(in->arena, spared.items[k].line), PK_ROLE_LINE});
    }
    in->spared.features[feature] = (pk_feature){.paths = paths.items, .path_count = paths.count};
}

static void inquire_into(inquiry *in, pk_working_map *working, uint32_t layer) {
    in->net = pk_network_layer_open(working, layer);
    in->doubles = (pk_doubles){0};
    find_lost(in);
    for (uint32_t i = 0; i < in->net->network.link_count; i++)
        if (pk_is_stranded(working, in->net->network.links[i].features[0]))
            allow(in, i, "density.cut_off");
    allow_dead_ends(in);
    allow_meshes(in);
    allow_dead_ends(in);
    if (pk_collapses_parallels(working, layer)) {
        allow_doubles(in);
        allow_meshes(in);
        allow_dead_ends(in);
    }
    if (pk_drops_coincident(working, layer)) {
        allow_coincident(in);
        allow_dead_ends(in);
    }
    allow_short_lines(in);
    if (pk_has_quota(&in->net->rules->quota)) {
        allow_surplus(in);
        allow_dead_ends(in);
    }
    for (uint32_t f = 0; f < working->map.feature_count; f++)
        if (in->net->ways[f].count)
            conclude(in, f);
}

static pk_status inquire(void *context) {
    inquiry *in = context;

    /* Only read, so it needs no history. */
    pk_working_map working = {.arena = &in->other_scratch,
                              .scratch = &in->scratch,
                              .spec = in->spec,
                              .attributes = in->source->attributes,
                              .source = in->source->dataset,
                              .map = *in->source->dataset};
    for (uint32_t layer = 0; layer < working.map.layer_count; layer++) {
        PK_SCRATCH_SCOPE(&in->scratch);
        if (pk_is_thinned(&working, layer) || pk_drops_coincident(&working, layer) ||
            pk_has_stranded(&working, layer) ||
            pk_has_quota(&pk_layer_spec_of(in->spec, layer)->quota) ||
            pk_greatest_line_limit(&working, layer, offsetof(pk_limits, min_length)) > 0)
            inquire_into(in, &working, layer);
    }
    return PK_OK;
}

static pk_status inquire_with_scratch(void *context) {
    inquiry *in = context;
    return pk_arena_try(&in->scratch, &in->other_scratch, inquire, in, NULL);
}

void pk_find_permitted_omissions(pk_arena *arena, const pk_spec *spec, const pk_case_data *source,
                                 const pk_dataset *map, const bool *vanished, pk_lineage *lineage) {
    size_t count = source->dataset->feature_count;
    inquiry in = {
        .arena = arena,
        .spec = spec,
        .source = source,
        .map = map,
        .vanished = vanished,
        .rules = PK_ZEROED(arena, const char *, count),
        .spared = {.features = PK_ZEROED(arena, pk_feature, count), .feature_count = count}};
    pk_status status = pk_arena_try(arena, NULL, inquire_with_scratch, &in, NULL);
    pk_arena_free(&in.scratch);
    pk_arena_free(&in.other_scratch);
    if (status)
        pk_arena_fail(arena);
    bool *excused = PK_COPY(arena, bool, lineage->excused, count);
    for (size_t f = 0; f < count; f++)
        excused[f] |= in.rules[f] != NULL;
    pk_proximity spared = pk_proximity_of_all(arena, &in.spared);
    lineage->excused = excused;
    lineage->thinned_by = in.rules;
    lineage->spared = PK_COPY(arena, pk_proximity, &spared, 1);
}
