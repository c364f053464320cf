#include "operators/select/network_layer.h"

#include "base/sort.h"

typedef struct edge {
    pk_point from, to;
} edge;

typedef PK_LIST(edge) edge_list;

static edge edge_from(const pk_point *p) {
    bool turned = pk_point_order(p[0], p[1]) > 0;
    return (edge){p[turned], p[!turned]};
}

static int by_ends(const void *one, const void *other) {
    const edge *a = one, *b = other;
    return PK_IN_TURN(pk_point_order(a->from, b->from), pk_point_order(a->to, b->to));
}

static bool is_lost(const edge_list *lost, const pk_point *from) {
    edge wanted = edge_from(from);
    return lost->count && bsearch(&wanted, lost->items, lost->count, sizeof wanted, by_ends);
}

static void trim_line(pk_arena *arena, pk_line line, const edge_list *lost, pk_path_list *rest) {
    size_t edges = line.count - 1, first = 0;
    /* A loop is walked from a gap, so that its first vertex parts nothing. */
    while (line.closed && first < edges && !is_lost(lost, &line.points[first]))
        first++;
    pk_point_list run = {0};
    for (size_t i = 0; i <= edges; i++) {
        const pk_point *from = i < edges ? &line.points[(first + i) % edges] : NULL;
        if (from && !is_lost(lost, from)) {
            if (!run.count)
                PK_PUSH(arena, run, from[0]);
            PK_PUSH(arena, run, from[1]);
        } else if (run.count) {
            bool closed = pk_same(run.items[0], run.items[run.count - 1]);
            PK_PUSH(arena, *rest, (pk_path){{run.items, run.count, closed}, PK_ROLE_LINE});
            run = (pk_point_list){0};
        }
    }
}

pk_feature pk_trim(pk_arena *arena, pk_arena *scratch, const pk_feature *feature,
                   const pk_line *lost, size_t lost_count) {
    edge_list edges = {0};
    for (size_t i = 0; i < lost_count; i++)
        for (size_t k = 0; k + 1 < lost[i].count; k++)
            PK_PUSH(scratch, edges, edge_from(&lost[i].points[k]));
    PK_SORT(edges, by_ends);
    pk_path_list paths = {0};
    for (size_t p = 0; p < feature->path_count; p++)
        trim_line(arena, feature->paths[p].line, &edges, &paths);
    pk_feature rest = *feature;
    rest.paths = paths.items;
    rest.path_count = paths.count;
    return rest;
}
