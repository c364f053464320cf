/* Audits the density of a layer's lines, and the length of their groups. */
#include "constraints/density/network_audit.h"
#include "base/union_find.h"
#include "constraints/size/made_by_rule.h"
#include "measures/network/network.h"
#include "model/attributes/fields.h"

typedef struct inspector {
    pk_arena *arena;
    const pk_case *subject;
    pk_findings *findings;
    uint32_t layer;
    pk_feature_range range;
    pk_network network;
    double mm;
} inspector;

static const pk_limits *limits_of(const inspector *in, uint32_t feature) {
    return pk_limits_of(in->subject, in->subject->map, feature);
}

static uint32_t owner_of(const inspector *in, uint32_t link) {
    return in->network.links[link].features[0];
}

typedef struct group {
    double length, least;
    size_t contacts, last_node; /* with other groups; the node counts from 1 */
    bool is_outlet;
} group;

static void count_contacts(const inspector *in, uint32_t *sets, group *groups) {
    pk_network_list met = {0};
    for (size_t n = 0; n < in->network.nodes.count; n++) {
        pk_features_at(in->arena, &in->network, n, &met);
        bool mixed = false;
        for (size_t i = 1; i < met.count; i++)
            mixed |= pk_sets_find(sets, met.items[i]) != pk_sets_find(sets, met.items[0]);
        for (size_t i = 0; mixed && i < met.count; i++) {
            group *own = &groups[pk_sets_find(sets, met.items[i]) - in->range.from];
            own->contacts += own->last_node != n + 1;
            own->last_node = n + 1;
            own->is_outlet |=
                limits_of(in, met.items[i])->character == PK_CHARACTER_NATURAL &&
                pk_is_outlet(in->subject->map->dataset, met, in->network.nodes.items[n].place, sets,
                             pk_sets_find(sets, met.items[i]));
        }
    }
}

/* A short group that links others, or takes them to their mouth, must stay, and so is no fault. */
static void test_lengths(const inspector *in, const pk_layer_spec *rules) {
    const pk_dataset *map = in->subject->map->dataset;
    pk_group_key key = pk_group_key_of(in->arena, in->subject->map->attributes, rules, in->layer);
    if (key.lacking) {
        pk_note_skipped(in->findings, &PK_MIN_LENGTH, in->layer,
                        pk_lack_of_field(in->arena, key.attributes, key.lacking));
        return;
    }
    uint32_t *sets = pk_connected_groups(in->arena, &in->network, in->range.to, pk_share_key, &key);
    group *groups = PK_ZEROED(in->arena, group, in->range.to - in->range.from);
    for (uint32_t f = in->range.from; f < in->range.to; f++) {
        group *own = &groups[pk_sets_find(sets, f) - in->range.from];
        const pk_limits *limits = limits_of(in, f);
        double least = limits->too_small == PK_TOO_SMALL_KEEP || pk_is_of_river(in->subject, f)
                           ? 0
                           : limits->min_length;
        for (size_t p = 0; p < map->features[f].path_count; p++) {
            if (map->features[f].paths[p].role != PK_ROLE_LINE)
                continue;
            own->least = own->length > 0 ? pk_min(own->least, least) : least;
            own->length += pk_line_length(map->features[f].paths[p].line);
        }
    }
    count_contacts(in, sets, groups);
    for (uint32_t f = in->range.from; f < in->range.to; f++) {
        const group *own = &groups[f - in->range.from];
        pk_note_items(in->findings, &PK_MIN_LENGTH, in->layer, own->length > 0);
        if (!(own->length < own->least) || own->contacts > 1 || own->is_outlet)
            continue;
        pk_fault fault = pk_fault_of_feature(map, f, NULL);
        fault.reach = own->length / 4;
        fault.value = own->length / in->mm;
        fault.limit = own->least / in->mm;
        fault.unit = "mm";
        pk_note_fault(in->findings, &PK_MIN_LENGTH, fault);
    }
}

static bool has_bridge(const pk_network *network, const pk_network_mesh *mesh) {
    for (size_t i = 0; i < mesh->ways.count; i++)
        if (network->nodes.items[network->node_of[mesh->ways.items[i]]].is_bridge)
            return true;
    return false;
}

/* The side whose rules ask for the largest mesh is the one that should go. */
static void test_meshes(const inspector *in) {
    pk_network_meshes meshes = pk_find_meshes(in->arena, &in->network);
    pk_note_items(in->findings, &PK_MESHES, in->layer, pk_max((double)meshes.count, 1));
    for (size_t m = 0; m < meshes.count; m++) {
        const pk_network_mesh *mesh = &meshes.items[m];
        uint32_t feature = owner_of(in, mesh->ways.items[0] / 2);
        for (size_t i = 1; i < mesh->ways.count; i++) {
            uint32_t owner = owner_of(in, mesh->ways.items[i] / 2);
            if (limits_of(in, owner)->min_mesh > limits_of(in, feature)->min_mesh)
                feature = owner;
        }
        pk_fault fault = pk_fault_over(mesh->box, feature);
        fault.value = mesh->area / in->mm / in->mm;
        fault.limit = limits_of(in, feature)->min_mesh / in->mm / in->mm;
        fault.unit = "mm2";
        if (mesh->area < limits_of(in, feature)->min_mesh && !has_bridge(&in->network, mesh))
            pk_note_fault(in->findings, &PK_MESHES, fault);
    }
}

static bool serves(const inspector *in, const pk_network_side *side, const pk_proximity *served,
                   size_t count) {
    for (size_t s = 0; s < count; s++)
        for (size_t i = 0; i < side->links.count; i++)
            if (pk_reaches(&served[s], in->network.links[side->links.items[i]].line,
                           limits_of(in, owner_of(in, side->links.items[i]))->reach))
                return true;
    return false;
}

static double length_of_stem(const inspector *in, const double *ranks, size_t side, uint32_t node) {
    const pk_network *network = &in->network;
    const pk_node *junction = &network->nodes.items[node];
    for (size_t i = 0; i < junction->degree; i++) {
        if (network->side_of[junction->ways[i] / 2] != side)
            continue;
        uint32_t stem = pk_stem_of(network, NULL, ranks, junction->ways[i]);
        if (stem != PK_NO_WAY)
            return network->sides.items[network->side_of[stem / 2]].length;
    }
    return 0;
}

static void test_ends(const inspector *in, const pk_layer_spec *rules, bool limits_dangles) {
    const pk_dataset *map = in->subject->map->dataset;
    pk_proximity *served = PK_NEW(in->arena, pk_proximity, rules->serves_count);
    for (size_t s = 0; s < rules->serves_count; s++)
        served[s] = pk_proximity_build(in->arena, map, pk_features_of_layer(map, rules->serves[s]));
    double *ranks = PK_NEW(in->arena, double, in->range.to);
    for (uint32_t f = in->range.from; f < in->range.to; f++)
        ranks[f] = pk_rank_of(in->arena, in->subject->map->attributes, rules, in->layer, f);
    bool *dead = pk_find_clipped_ends(in->arena, &in->network, in->mm);
    for (uint32_t n = 0; n < in->network.nodes.count; n++)
        dead[n] = pk_is_free_end(&in->network, n) && !dead[n];
    for (size_t s = 0; s < in->network.sides.count; s++) {
        const pk_network_side *side = &in->network.sides.items[s];
        pk_note_items(in->findings, &PK_DANGLES, in->layer, limits_dangles);
        pk_note_items(in->findings, &PK_ORPHANS, in->layer, 1);
        int dead_ends = side->ends[0] == PK_NO_NODE ? 0 : dead[side->ends[0]] + dead[side->ends[1]];
        if (!dead_ends || serves(in, side, served, rules->serves_count))
            continue;
        const pk_node *end = &in->network.nodes.items[side->ends[!dead[side->ends[0]]]];
        pk_fault fault = {.place = end->place,
                          .value = side->length / in->mm,
                          .unit = "mm",
                          .feature = owner_of(in, end->ways[0] / 2),
                          .other = PK_NO_FEATURE};
        if (pk_is_of_river(in->subject, fault.feature))
            continue;
        if (dead_ends == 2)
            pk_note_fault(in->findings, &PK_ORPHANS, fault);
        fault.limit = limits_of(in, fault.feature)->min_dangle / in->mm;
        fault.value += length_of_stem(in, ranks, s, side->ends[dead[side->ends[0]]]) / in->mm;
        if (fault.value < fault.limit)
            pk_note_fault(in->findings, &PK_DANGLES, fault);
    }
}

static void inspect_layer(inspector *in) {
    const pk_case_data *map = in->subject->map;
    const pk_layer_spec *rules = pk_layer_spec_of(in->subject->spec, in->layer);
    bool lengths = false, meshes = false, dangles = false;
    for (uint32_t f = in->range.from; f < in->range.to; f++) {
        lengths |= limits_of(in, f)->min_length > 0;
        meshes |= limits_of(in, f)->min_mesh > 0;
        dangles |= limits_of(in, f)->min_dangle > 0;
    }
    bool ends = meshes || dangles ||
                (pk_rule_binds(pk_check_rule_for(in->subject->spec, PK_ORPHANS.name, in->layer)) &&
                 rules->theme != PK_THEME_RELIEF);
    if (!(lengths || ends) || !pk_range_has(map->dataset, in->range, PK_ROLE_LINE))
        return;
    in->network = pk_network_of_layer(in->arena, map->graph, map->dataset, in->layer);
    const pk_case_data *source = in->subject->source;
    if (source) {
        pk_network before =
            pk_network_of_layer(in->arena, source->graph, source->dataset, in->layer);
        pk_inherit_bridges(in->arena, &in->network, &before,
                           pk_farthest_shift(limits_of(in, in->range.from)));
    }
    if (lengths)
        test_lengths(in, rules);
    if (meshes)
        test_meshes(in);
    if (ends)
        test_ends(in, rules, dangles);
}

void pk_inspect_network(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    for (uint32_t layer = 0; layer < subject->map->dataset->layer_count; layer++) {
        PK_SCRATCH_SCOPE(arena);
        inspect_layer(&(inspector){.arena = arena,
                                   .subject = subject,
                                   .findings = findings,
                                   .layer = layer,
                                   .range = pk_features_of_layer(subject->map->dataset, layer),
                                   .mm = subject->spec->ground_per_mm});
    }
}
