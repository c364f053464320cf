#include "operators/collapse/narrow_meshes.h"

#include "base/sort.h"
#include "geometry/graph/noding.h"
#include "geometry/index/point_table.h"
#include "model/attributes/fields.h"

typedef struct owned_line {
    pk_line line;
    uint32_t feature;
} owned_line;

pk_collapse_pass pk_collapse_pass_open(pk_working_map *working, uint32_t layer) {
    pk_arena *arena = working->scratch;
    PK_LIST(owned_line) lines = {0};
    pk_point_list vertices = {0};
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_feature *feature = &working->map.features[f];
        for (size_t p = 0; feature->layer == layer && p < feature->path_count; p++) {
            pk_line line = feature->paths[p].line;
            if (feature->paths[p].role != PK_ROLE_LINE)
                continue;
            PK_PUSH(arena, lines, (owned_line){line, f});
            for (size_t i = 0; i < line.count; i++)
                PK_PUSH(arena, vertices, line.points[i]);
        }
    }
    const uint32_t *next = pk_link_coincident(arena, vertices.items, vertices.count);
    pk_collapse_pass pass = {.working = working,
                             .layer = layer,
                             .owners = PK_NEW(arena, uint32_t, vertices.count),
                             .continues = PK_NEW(arena, bool, vertices.count),
                             .busy = PK_ZEROED(arena, bool, vertices.count)};
    PK_LIST(pk_network_link) links = {0};
    for (size_t k = 0, start = 0; k < lines.count; start += lines.items[k++].line.count) {
        pk_line line = lines.items[k].line;
        for (size_t from = 0, to = 1; to < line.count; to++) {
            if (to + 1 < line.count && next[start + to] == start + to)
                continue;
            pass.owners[links.count] = lines.items[k].feature;
            pass.continues[links.count] = from > 0;
            pk_network_link link = {
                {line.points + from, to - from + 1, false}, &lines.items[k].feature, 1};
            PK_PUSH(arena, links, link);
            from = to;
        }
    }
    pass.network = pk_network_build(arena, links.items, links.count);
    return pass;
}

static double rank_of(const pk_collapse_pass *pass, uint32_t link) {
    const pk_working_map *working = pass->working;
    uint32_t original = pk_original_of(working, *pass->network.links[link].features);
    return pk_rank_of(working->scratch, working->attributes,
                      pk_layer_spec_of(working->spec, pass->layer),
                      working->map.features[original].layer, original);
}

bool pk_link_outranks(const pk_collapse_pass *pass, uint32_t one, uint32_t other) {
    pk_line a = pass->network.links[one].line, b = pass->network.links[other].line;
    double ranks[] = {rank_of(pass, one), rank_of(pass, other)};
    double longer = pk_line_length(a) - pk_line_length(b);
    if (ranks[0] != ranks[1])
        return ranks[0] > ranks[1];
    if (longer != 0)
        return longer > 0;
    return pk_point_order(pk_add(a.points[0], a.points[a.count - 1]),
                          pk_add(b.points[0], b.points[b.count - 1])) < 0;
}

pk_index_list pk_mesh_members(const pk_collapse_pass *pass, const pk_narrow_mesh *mesh) {
    pk_index_list members = {0};
    for (size_t i = 0; i < mesh->ways.count; i++)
        PK_PUSH(pass->working->scratch, members, pass->owners[mesh->ways.items[i] / 2]);
    pk_index_list_settle(&members);
    return members;
}

static bool is_narrow(const pk_collapse_pass *pass, pk_narrow_mesh *mesh) {
    double perimeter = 0;
    for (size_t i = 0; i < mesh->ways.count; i++) {
        uint32_t link = mesh->ways.items[i] / 2;
        const pk_limits *limits = pk_feature_limits(pass->working, pass->owners[link]);
        mesh->max_width = pk_min(mesh->max_width, pk_widest_median(limits));
        mesh->max_shift = pk_min(mesh->max_shift, limits->max_shift);
        perimeter += pk_line_length(pass->network.links[link].line);
    }
    return 2 * mesh->area < mesh->max_width * perimeter;
}

/* Whether the ways make one ring that passes no node twice. If so, they start at the lowest. */
static bool put_in_order(pk_arena *arena, const pk_network *network, pk_network_list *ways) {
    pk_index_list nodes = {0};
    size_t count = ways->count, lowest = 0;
    for (size_t i = 0; i < count; i++) {
        if (network->node_of[ways->items[i] ^ 1] != network->node_of[ways->items[(i + 1) % count]])
            return false;
        PK_PUSH(arena, nodes, network->node_of[ways->items[i]]);
        lowest = nodes.items[i] < nodes.items[lowest] ? i : lowest;
    }
    const uint32_t *before = PK_COPY(arena, uint32_t, ways->items, count);
    for (size_t i = 0; i < count; i++)
        ways->items[i] = before[(lowest + i) % count];
    pk_index_list_settle(&nodes);
    return nodes.count == count;
}

static uint32_t arm_between(const pk_collapse_pass *pass, uint32_t arriving, uint32_t leaving) {
    const pk_node *node = &pass->network.nodes.items[pass->network.node_of[leaving]];
    uint32_t arm = PK_NO_INDEX;
    for (const uint32_t *way = node->ways; way < node->ways + node->degree; way++)
        if (*way != leaving && *way != (arriving ^ 1) &&
            (arm == PK_NO_INDEX || pk_link_outranks(pass, *way / 2, arm)))
            arm = *way / 2;
    return arm;
}

static void trace(const pk_collapse_pass *pass, pk_narrow_mesh *mesh) {
    pk_arena *arena = pass->working->scratch;
    size_t count = mesh->ways.count;
    pk_point_list ring = {0}, ports = {0};
    mesh->arms = PK_NEW(arena, uint32_t, count);
    for (size_t i = 0; i < count; i++) {
        uint32_t way = mesh->ways.items[i];
        pk_line line = pass->network.links[way / 2].line;
        for (size_t k = i > 0; k < line.count; k++)
            PK_PUSH(arena, ring, line.points[way % 2 ? line.count - 1 - k : k]);
        mesh->arms[ports.count] = arm_between(pass, mesh->ways.items[(i + count - 1) % count], way);
        if (mesh->arms[ports.count] != PK_NO_INDEX)
            PK_PUSH(arena, ports, pass->network.nodes.items[pass->network.node_of[way]].place);
    }
    mesh->outline = (pk_outline){{ring.items, ring.count, true}, ports.items, ports.count};
    /* Measured again, since its last digits followed the order of the rows. */
    mesh->area = pk_line_area(mesh->outline.ring);
}

static int smallest_first(const void *one, const void *other) {
    const pk_narrow_mesh *a = one, *b = other;
    const pk_point *p = a->outline.ring.points, *q = b->outline.ring.points;
    if (a->area != b->area)
        return a->area < b->area ? -1 : 1;
    return pk_same(p[0], q[0]) ? pk_point_order(p[1], q[1]) : pk_point_order(p[0], q[0]);
}

pk_narrow_meshes pk_find_narrow_meshes(const pk_collapse_pass *pass) {
    pk_arena *arena = pass->working->scratch;
    pk_network_meshes all = pk_find_meshes(arena, &pass->network);
    pk_narrow_meshes narrow = {0};
    for (size_t m = 0; m < all.count; m++) {
        pk_narrow_mesh mesh = {.pass = pass,
                               .ways = all.items[m].ways,
                               .area = all.items[m].area,
                               .max_width = INFINITY,
                               .max_shift = INFINITY};
        if (!is_narrow(pass, &mesh) || !put_in_order(arena, &pass->network, &mesh.ways))
            continue;
        trace(pass, &mesh);
        if (mesh.outline.port_count && mesh.area > 0)
            PK_PUSH(arena, narrow, mesh);
    }
    PK_SORT(narrow, smallest_first);
    return narrow;
}
