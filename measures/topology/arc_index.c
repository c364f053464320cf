#include "measures/topology/arc_index.h"

#include "geometry/predicates.h"

enum { RUN_EDGES = 24 };

pk_arc_index pk_arc_index_build(pk_arena *arena, const pk_graph *graph) {
    size_t most = 0;
    for (size_t a = 0; a < graph->arc_count; a++)
        most += graph->arcs[a].source.line.count / RUN_EDGES + graph->arcs[a].span_count;
    pk_edge_run *runs = PK_NEW(arena, pk_edge_run, most);
    pk_box *boxes = PK_NEW(arena, pk_box, most);
    size_t count = 0;
    for (uint32_t a = 0; a < graph->arc_count; a++) {
        const pk_arc *arc = &graph->arcs[a];
        pk_track track = arc->source;
        const pk_span *span = arc->spans;
        for (size_t from = 0, to = 1; to < track.line.count; to++) {
            bool span_ends = track.stations[to] >= span->to_station;
            if (!span_ends && to - from < RUN_EDGES)
                continue;
            runs[count] = (pk_edge_run){{track.line.points + from, to - from + 1, false}, span, a};
            boxes[count] = pk_line_box(runs[count].line);
            count++;
            span += span_ends;
            from = to;
        }
    }
    return (pk_arc_index){runs, pk_box_tree_build(arena, boxes, count)};
}

/* A search for the least of some distance, which visits the nearer of two boxes first. */
typedef struct descent {
    pk_point from;
    double least;
    double (*bound)(pk_point from, pk_box box);
    size_t depth;
    uint32_t stack[PK_BOX_TREE_MAX_DEPTH + 2];
} descent;

static const pk_edge_run *descend(const pk_arc_index *index, descent *self) {
    const pk_box_node *nodes = index->tree.nodes;
    while (self->depth && index->tree.node_count) {
        const pk_box_node *node = &nodes[self->stack[--self->depth]];
        double bound = self->bound(self->from, node->box);
        if (bound > self->least || isinf(bound))
            continue;
        if (!node->child)
            return &index->runs[node->item];
        bool first_is_nearer = self->bound(self->from, nodes[node->child].box) <
                               self->bound(self->from, nodes[node->child + 1].box);
        self->stack[self->depth++] = node->child + first_is_nearer;
        self->stack[self->depth++] = node->child + !first_is_nearer;
    }
    return NULL;
}

static double westward_to(pk_point from, pk_box box) {
    bool in_the_way = box.south <= from.y && from.y < box.north && box.west < from.x;
    return in_the_way ? pk_max(from.x - box.east, 0) : INFINITY;
}

static double straight_to(pk_point from, pk_box box) {
    return pk_distance(from, pk_nearest_in_box(box, from));
}

/* The ray runs just north of `p`: of two edges that rise from a vertex it meets the eastern. */
uint32_t pk_bank_west_of(const pk_arc_index *index, pk_point p) {
    descent search = {.from = p, .least = INFINITY, .bound = westward_to, .depth = 1};
    uint32_t bank = UINT32_MAX;
    pk_point best[2] = {{0}};
    for (const pk_edge_run *run; (run = descend(index, &search));)
        for (const pk_point *at = run->line.points; at + 1 < run->line.points + run->line.count;
             at++) {
            bool rises = at[0].y <= p.y;
            if (rises == (at[1].y <= p.y))
                continue;
            pk_point low = at[!rises];
            pk_point high = at[rises];
            if (pk_orientation(low, high, p) >= 0)
                continue;
            double distance = p.x - low.x - (high.x - low.x) * (p.y - low.y) / (high.y - low.y);
            bool is_nearer = distance < search.least;
            if (bank != UINT32_MAX && (pk_same(low, best[0]) || pk_same(high, best[1])))
                is_nearer =
                    pk_orientation(best[0], best[1], pk_same(low, best[0]) ? high : low) < 0;
            if (!is_nearer)
                continue;
            search.least = pk_max(distance, 0);
            best[0] = low;
            best[1] = high;
            bank = 2 * run->arc + rises;
        }
    return bank;
}

static size_t count_owners(const pk_edge_run *run, pk_labelled features) {
    size_t count = 0;
    for (size_t o = 0; o < run->span->owner_count; o++)
        count += features.labels[run->span->owners[o].feature] == features.label;
    return count;
}

double pk_nearest_line(const pk_arc_index *index, pk_labelled features, pk_point p, double reach,
                       pk_point *place) {
    descent search = {.from = p, .least = reach, .bound = straight_to, .depth = 1};
    for (const pk_edge_run *run; (run = descend(index, &search));)
        for (size_t i = count_owners(run, features) ? 1 : run->line.count; i < run->line.count;
             i++) {
            const pk_point *ends = run->line.points + i - 1;
            double distance = sqrt(pk_edge_distance_squared(p, ends[0], ends[1]));
            if (distance < search.least) {
                search.least = distance;
                *place = pk_lerp(ends[0], ends[1], pk_edge_share(p, ends[0], ends[1]));
            }
        }
    return search.least;
}

bool pk_edges_cross(pk_point a, pk_point b, pk_point c, pk_point d) {
    return (pk_orientation(a, b, c) > 0) != (pk_orientation(a, b, d) > 0) &&
           (pk_orientation(c, d, a) > 0) != (pk_orientation(c, d, b) > 0);
}

bool pk_crosses_oddly(const pk_arc_index *index, pk_labelled features, pk_point from, pk_point to) {
    bool odd = false;
    PK_TREE_EACH (search, &index->tree, pk_box_of_edge(from, to)) {
        const pk_edge_run *run = &index->runs[search.item];
        for (size_t i = count_owners(run, features) % 2 ? 1 : run->line.count; i < run->line.count;
             i++)
            odd ^= pk_edges_cross(from, to, run->line.points[i - 1], run->line.points[i]);
    }
    return odd;
}
