#include "measures/topology/validity.h"

#include "geometry/index/line_tree.h"
#include "geometry/index/nesting.h"
#include "geometry/predicates.h"

typedef struct run {
    uint32_t path, first, end; /* the edges from `first` up to `end` */
} run;

typedef struct ring_runs {
    const pk_feature *feature;
    PK_LIST(run) runs;
    PK_LIST(pk_box) boxes;
    bool tangled;
} ring_runs;

/* Edges that follow each other may share their vertex, and no more. */
static bool edges_tangle(const ring_runs *self, run one, uint32_t i, run other, uint32_t k) {
    pk_line ring = self->feature->paths[one.path].line;
    const pk_point *a = ring.points + i;
    const pk_point *b = self->feature->paths[other.path].line.points + k;
    size_t apart = i > k ? i - k : k - i;
    if (one.path != other.path || (apart != 1 && apart != ring.count - 2))
        return pk_edges_meet(a[0], a[1], b[0], b[1]);
    return pk_dot(pk_sub(a[1], a[0]), pk_sub(b[1], b[0])) < 0 &&
           pk_edges_clash(a[0], a[1], b[0], b[1]);
}

static void compare_runs(void *context, uint32_t first, uint32_t second) {
    ring_runs *self = context;
    run one = self->runs.items[first];
    run other = self->runs.items[second];
    const pk_point *a = self->feature->paths[one.path].line.points;
    const pk_point *b = self->feature->paths[other.path].line.points;
    for (uint32_t i = one.first; i < one.end && !self->tangled; i++) {
        pk_box box = pk_box_of_edge(a[i], a[i + 1]);
        if (!pk_boxes_meet(box, self->boxes.items[second]))
            continue;
        for (uint32_t k = first == second ? i + 1 : other.first; k < other.end; k++)
            if (pk_boxes_meet(box, pk_box_of_edge(b[k], b[k + 1])))
                self->tangled |= edges_tangle(self, one, i, other, k);
    }
}

/* The rings must not meet. A hole must lie directly in its own shell, and a shell in no shell. */
static bool has_misplaced_ring(pk_arena *arena, const pk_feature *feature) {
    const pk_path *paths = feature->paths;
    pk_line *rings = PK_NEW(arena, pk_line, feature->path_count);
    for (size_t p = 0; p < feature->path_count; p++)
        rings[p] = paths[p].line;
    pk_nesting nesting = pk_nesting_of(arena, rings, feature->path_count);
    for (size_t p = 0; p < feature->path_count; p++)
        nesting.areas[p] = paths[p].role >= PK_ROLE_SHELL ? fabs(nesting.areas[p]) : 0;
    for (size_t p = 0, shell = 0; p < feature->path_count; p++) {
        if (paths[p].role < PK_ROLE_SHELL)
            continue;
        shell = paths[p].role == PK_ROLE_SHELL ? p : shell;
        size_t round = pk_ring_round(&nesting, rings[p].points[0], nesting.areas[p]);
        if (p == shell ? round != PK_NO_RING && paths[round].role == PK_ROLE_SHELL : round != shell)
            return true;
    }
    return false;
}

bool pk_rings_are_tangled(pk_arena *arena, const pk_feature *feature) {
    pk_arena_mark mark = pk_arena_here(arena);
    ring_runs self = {.feature = feature};
    for (uint32_t p = 0; p < feature->path_count; p++) {
        uint32_t count = (uint32_t)feature->paths[p].line.count;
        for (uint32_t first = 0; feature->paths[p].role >= PK_ROLE_SHELL && first + 1 < count;
             first += PK_RUN_EDGES) {
            run edges = {p, first, count - first > PK_RUN_EDGES ? first + PK_RUN_EDGES : count - 1};
            PK_PUSH(arena, self.runs, edges);
            PK_PUSH(arena, self.boxes,
                    pk_line_box(pk_line_run(feature->paths[p].line, first / PK_RUN_EDGES)));
        }
    }
    if (!self.runs.count)
        return false;
    pk_box_tree tree = pk_box_tree_build(arena, self.boxes.items, self.boxes.count);
    for (uint32_t r = 0; r < self.runs.count; r++)
        compare_runs(&self, r, r);
    pk_box_tree_pairs(&tree, compare_runs, &self);
    self.tangled = self.tangled || (feature->path_count > 1 && has_misplaced_ring(arena, feature));
    pk_arena_rewind(arena, mark);
    return self.tangled;
}
