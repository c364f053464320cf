#include "geometry/graph/noding.h"

#include <string.h>

typedef struct vertex_table {
    uint32_t *slots; /* a vertex plus one, or 0 */
    size_t mask;
} vertex_table;

enum { PREFETCH_POINTS = 12 };

static size_t slot_of(const vertex_table *table, pk_point p) {
    const double coordinates[2] = {p.x + 0.0, p.y + 0.0}; /* -0 becomes 0 */
    uint64_t bits[2];
    memcpy(bits, coordinates, sizeof bits);
    uint64_t hash = (bits[0] ^ (bits[0] >> 32)) * 0x9E3779B97F4A7C15U + bits[1];
    hash = (hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93U;
    return (size_t)(hash >> 32) & table->mask;
}

static uint32_t vertex_at(pk_mesh *mesh, vertex_table *table, pk_point p) {
    size_t slot = slot_of(table, p);
    for (; table->slots[slot]; slot = (slot + 1) & table->mask)
        if (pk_same(mesh->points[table->slots[slot] - 1], p))
            return table->slots[slot] - 1;
    mesh->points[mesh->point_count++] = p;
    table->slots[slot] = (uint32_t)mesh->point_count;
    return table->slots[slot] - 1;
}

static void add_path(pk_mesh *mesh, vertex_table *table, pk_line line) {
    uint32_t end = mesh->first_step[mesh->path_count];
    for (size_t i = 0; i < line.count; i++) {
        if (i + PREFETCH_POINTS < line.count)
            __builtin_prefetch(&table->slots[slot_of(table, line.points[i + PREFETCH_POINTS])]);
        if (i == 0 || !pk_same(line.points[i], line.points[i - 1]))
            mesh->steps[end++] = vertex_at(mesh, table, line.points[i]);
    }
    mesh->first_step[++mesh->path_count] = end;
}

pk_mesh pk_mesh_of_dataset(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset) {
    size_t paths = 0;
    size_t points = 0;
    for (size_t f = 0; f < dataset->feature_count; f++)
        for (size_t p = 0; p < dataset->features[f].path_count; p++, paths++)
            points += dataset->features[f].paths[p].line.count;
    if (points > UINT32_MAX / 4)
        pk_arena_fail(arena);
    pk_mesh mesh = {.dataset = dataset,
                    .points = PK_NEW(arena, pk_point, points),
                    .point_capacity = points,
                    .steps = PK_NEW(arena, uint32_t, points),
                    .first_step = PK_ZEROED(arena, uint32_t, paths + 1)};
    pk_arena_mark mark = pk_arena_here(scratch);
    vertex_table table = {.mask = 1};
    while (table.mask < 2 * points)
        table.mask = 2 * table.mask + 1;
    table.slots = PK_ZEROED(scratch, uint32_t, table.mask + 1);
    for (size_t f = 0; f < dataset->feature_count; f++)
        for (size_t p = 0; p < dataset->features[f].path_count; p++)
            add_path(&mesh, &table, dataset->features[f].paths[p].line);
    pk_arena_rewind(scratch, mark);
    return mesh;
}

uint32_t pk_mesh_edge_between(const pk_mesh *mesh, uint32_t a, uint32_t b) {
    uint32_t edge = mesh->first_edge[a > b ? a : b];
    while (edge != PK_MESH_NONE && (mesh->edges[edge].from ^ mesh->edges[edge].to) != (a ^ b))
        edge = mesh->edges[edge].next;
    return edge;
}

static void add_edge(pk_mesh *mesh, uint32_t from, uint32_t to) {
    if (pk_mesh_edge_between(mesh, from, to) != PK_MESH_NONE)
        return;
    uint32_t *first = &mesh->first_edge[from > to ? from : to];
    mesh->edges[mesh->edge_count] = (pk_mesh_edge){from, to, *first};
    *first = (uint32_t)mesh->edge_count++;
}

void pk_mesh_list_edges(pk_arena *arena, pk_mesh *mesh) {
    mesh->edges = PK_NEW(arena, pk_mesh_edge, mesh->first_step[mesh->path_count]);
    mesh->edge_count = 0;
    mesh->first_edge = PK_NEW(arena, uint32_t, mesh->point_count);
    memset(mesh->first_edge, 0xFF, mesh->point_count * sizeof *mesh->first_edge);
    for (size_t path = 0; path < mesh->path_count; path++) {
        uint32_t first = mesh->first_step[path];
        uint32_t end = mesh->first_step[path + 1];
        if (end - first == 1)
            add_edge(mesh, mesh->steps[first], mesh->steps[first]);
        for (uint32_t i = first + 1; i < end; i++)
            add_edge(mesh, mesh->steps[i - 1], mesh->steps[i]);
    }
}
