#include "measures/symbols/tangles.h"

#include "geometry/predicates.h"

static pk_point trial_of(const pk_truss *truss, uint32_t post) {
    return pk_joint_at(truss, post)->trial;
}

static bool has_moved(const pk_truss *truss, uint32_t beam) {
    const pk_joint *from = pk_joint_at(truss, beam), *to = pk_joint_at(truss, beam + 1);
    return !pk_same(from->trial, from->place) || !pk_same(to->trial, to->place);
}

static bool come_to_cross(const pk_truss *truss, uint32_t one, uint32_t other) {
    const pk_joint *a = pk_joint_at(truss, one), *b = pk_joint_at(truss, one + 1),
                   *c = pk_joint_at(truss, other), *d = pk_joint_at(truss, other + 1);
    return a != c && a != d && b != c && b != d &&
           pk_edges_meet(a->trial, b->trial, c->trial, d->trial) &&
           !pk_edges_meet(a->place, b->place, c->place, d->place);
}

pk_index_list pk_find_tangled_beams(pk_arena *arena, const pk_truss *truss, pk_index_list beams) {
    pk_box *boxes = PK_NEW(arena, pk_box, beams.count);
    for (size_t b = 0; b < beams.count; b++)
        boxes[b] =
            pk_box_of_edge(trial_of(truss, beams.items[b]), trial_of(truss, beams.items[b] + 1));
    pk_grid grid = pk_grid_of_boxes(arena, boxes, beams.count,
                                    pk_max(truss->widest_gap, truss->ground_per_mm) / 2);
    pk_index_list tangled = {0};
    for (size_t b = 0; b < beams.count; b++) {
        if (!has_moved(truss, beams.items[b]))
            continue;
        PK_GRID_EACH (slot, &grid, boxes[b]) {
            uint32_t other = beams.items[grid.items[slot]];
            if (pk_boxes_meet(boxes[b], boxes[grid.items[slot]]) &&
                come_to_cross(truss, beams.items[b], other)) {
                PK_PUSH(arena, tangled, beams.items[b]);
                PK_PUSH(arena, tangled, other);
            }
        }
    }
    pk_index_list_settle(&tangled);
    return tangled;
}
