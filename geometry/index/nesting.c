#include "geometry/index/nesting.h"

#include "geometry/index/line_tree.h"

enum { MOST_POINTS_TO_SCAN = 512 };

pk_nesting pk_nesting_of(pk_arena *arena, const pk_line *rings, size_t count) {
    pk_nesting nesting = {.arena = arena,
                          .rings = rings,
                          .areas = PK_NEW(arena, double, count),
                          .runs = PK_ZEROED(arena, pk_box_tree, count)};
    pk_box *boxes = PK_NEW(arena, pk_box, count);
    for (size_t i = 0; i < count; i++) {
        nesting.areas[i] = pk_line_area(rings[i]);
        boxes[i] = pk_line_box(rings[i]);
    }
    nesting.boxes = pk_box_tree_build(arena, boxes, count);
    return nesting;
}

static bool encloses(pk_nesting *nesting, size_t index, pk_point place) {
    pk_line ring = nesting->rings[index];
    if (ring.count <= MOST_POINTS_TO_SCAN)
        return pk_line_crossings(ring, place) != 0;
    pk_box_tree *runs = &nesting->runs[index];
    if (!runs->node_count)
        *runs = pk_tree_of_runs(nesting->arena, ring);
    return pk_run_crossings(runs, ring, place) != 0;
}

size_t pk_ring_round(pk_nesting *nesting, pk_point place, double least_area) {
    const double *areas = nesting->areas;
    size_t best = PK_NO_RING;
    PK_TREE_EACH (search, &nesting->boxes, pk_box_around(place, 0)) {
        size_t i = search.item;
        bool is_smaller =
            best == PK_NO_RING || areas[i] < areas[best] || (areas[i] == areas[best] && i < best);
        if (areas[i] > least_area && is_smaller && encloses(nesting, i, place))
            best = i;
    }
    return best;
}
