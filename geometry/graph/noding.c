#include "geometry/graph/noding.h"

#include "geometry/index/point_table.h"

enum { PREFETCH_POINTS = 12 };

static uint32_t vertex_at(pk_noding *noding, uint32_t *slots, size_t slot_count, pk_point p) {
    uint32_t *slot = pk_point_slot(slots, slot_count, noding->points, p);
    if (!*slot) {
        noding->points[noding->point_count++] = p;
        *slot = (uint32_t)noding->point_count;
    }
    return *slot - 1;
}

static void add_path(pk_noding *noding, uint32_t *slots, size_t slot_count, pk_line line) {
    uint32_t end = noding->first_step[noding->path_count];
    for (size_t i = 0; i < line.count; i++) {
        if (i + PREFETCH_POINTS < line.count)
            __builtin_prefetch(
                &slots[pk_point_hash(line.points[i + PREFETCH_POINTS]) & (slot_count - 1)]);
        if (i == 0 || !pk_same(line.points[i], line.points[i - 1]))
            noding->steps[end++] = vertex_at(noding, slots, slot_count, line.points[i]);
    }
    noding->first_step[++noding->path_count] = end;
}

pk_noding pk_noding_of(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset) {
    size_t paths = 0;
    size_t points = 0;
    for (size_t f = 0; f < dataset->feature_count; f++)
        for (size_t p = 0; p < dataset->features[f].path_count; p++, paths++)
            points += dataset->features[f].paths[p].line.count;
    if (points > UINT32_MAX / 4)
        pk_arena_fail(arena);
    pk_noding noding = {.dataset = dataset,
                        .points = PK_NEW(arena, pk_point, points),
                        .point_capacity = points,
                        .steps = PK_NEW(arena, uint32_t, points),
                        .first_step = PK_ZEROED(arena, uint32_t, paths + 1)};
    PK_SCRATCH_SCOPE(scratch);
    size_t slot_count = 2;
    while (slot_count <= 2 * points)
        slot_count *= 2;
    uint32_t *slots = PK_ZEROED(scratch, uint32_t, slot_count);
    for (size_t f = 0; f < dataset->feature_count; f++)
        for (size_t p = 0; p < dataset->features[f].path_count; p++)
            add_path(&noding, slots, slot_count, dataset->features[f].paths[p].line);
    return noding;
}

uint32_t pk_noding_edge_between(const pk_noding *noding, uint32_t a, uint32_t b) {
    uint32_t edge = noding->first_edge[a > b ? a : b];
    while (edge != PK_NODING_NONE && (noding->edges[edge].from ^ noding->edges[edge].to) != (a ^ b))
        edge = noding->edges[edge].next;
    return edge;
}

static void add_edge(pk_noding *noding, uint32_t from, uint32_t to) {
    if (pk_noding_edge_between(noding, from, to) != PK_NODING_NONE)
        return;
    uint32_t *first = &noding->first_edge[from > to ? from : to];
    noding->edges[noding->edge_count] = (pk_noding_edge){from, to, *first};
    *first = (uint32_t)noding->edge_count++;
}

void pk_noding_list_edges(pk_arena *arena, pk_noding *noding) {
    noding->edges = PK_NEW(arena, pk_noding_edge, noding->first_step[noding->path_count]);
    noding->edge_count = 0;
    noding->first_edge = PK_NEW(arena, uint32_t, noding->point_count);
    memset(noding->first_edge, 0xFF, noding->point_count * sizeof *noding->first_edge);
    for (size_t path = 0; path < noding->path_count; path++) {
        uint32_t first = noding->first_step[path];
        uint32_t end = noding->first_step[path + 1];
        if (end - first == 1)
            add_edge(noding, noding->steps[first], noding->steps[first]);
        for (uint32_t i = first + 1; i < end; i++)
            add_edge(noding, noding->steps[i - 1], noding->steps[i]);
    }
}
