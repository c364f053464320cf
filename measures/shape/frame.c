#include "measures/shape/frame.h"

#include "base/sort.h"
#include "geometry/thin.h"

static const double TOLERANCE_EPSILONS = 0.05;
/* A cape that touches the hull runs along it for less. */
static const double LEAST_STRETCH_EPSILONS = 1, LEAST_SIDE_EPSILONS = 8;
static const double FULL_SHARE = 0.9;

const pk_line *pk_side_along(const pk_frame *frame, pk_point from, pk_point to) {
    for (size_t i = 0; frame && i < frame->sides.count; i++) {
        const pk_point *ends = frame->sides.items[i].points;
        double squared = frame->tolerance * frame->tolerance;
        if (pk_edge_distance_squared(from, ends[0], ends[1]) <= squared &&
            pk_edge_distance_squared(to, ends[0], ends[1]) <= squared)
            return &frame->sides.items[i];
    }
    return NULL;
}

static pk_line_list shells_of(pk_arena *arena, const pk_dataset *dataset, uint32_t layer) {
    pk_line_list shells = {0};
    for (const pk_feature *own = dataset->features;
         own < dataset->features + dataset->feature_count; own++)
        for (size_t p = 0; p < own->path_count && own->layer == layer && !own->is_solid; p++)
            if (own->paths[p].role == PK_ROLE_SHELL)
                PK_PUSH(arena, shells, own->paths[p].line);
    return shells;
}

/* Only the vertices outside a quadrangle of outermost ones are worth sorting. */
static pk_line hull_of(pk_arena *arena, pk_line_list shells) {
    pk_point_list points = {0};
    pk_point corners[4];
    static const pk_point ways[] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    for (size_t k = 0; k < 4; k++)
        corners[k] = *shells.items->points;
    for (int turn = 0; turn < 2; turn++)
        for (const pk_line *ring = shells.items; ring < shells.items + shells.count; ring++)
            for (const pk_point *p = ring->points; p < ring->points + ring->count; p++) {
                bool is_inside = true;
                for (size_t k = 0; k < 4; k++)
                    if (turn)
                        is_inside &= pk_cross(pk_sub(corners[(k + 1) % 4], corners[k]),
                                              pk_sub(*p, corners[k])) > 0;
                    else if (pk_dot(pk_sub(*p, corners[k]), ways[k]) > 0)
                        corners[k] = *p;
                if (!is_inside)
                    PK_PUSH(arena, points, *p);
            }
    return pk_convex_hull(arena, points);
}

/* The stretches of outline along each side that are long enough, and their length. */
typedef struct support {
    size_t stretches;
    double length;
} support;

static support *support_of(pk_arena *arena, const pk_frame *frame, pk_line_list shells,
                           double least) {
    support *all = PK_ZEROED(arena, support, frame->sides.count);
    pk_box *boxes = PK_NEW(arena, pk_box, frame->sides.count);
    for (size_t s = 0; s < frame->sides.count; s++)
        boxes[s] = pk_box_grown(pk_line_box(frame->sides.items[s]), frame->tolerance);
    for (const pk_line *ring = shells.items; shells.count--; ring++) {
        pk_box box = pk_line_box(*ring);
        for (size_t s = 0; s < frame->sides.count; s++) {
            pk_frame one = {{&frame->sides.items[s], 1, 1}, frame->tolerance};
            double length = 0;
            bool wraps = ring->count > 1 && pk_side_along(&one, ring->points[0], ring->points[1]);
            for (size_t i = 1; i <= ring->count && pk_boxes_meet(box, boxes[s]); i++) {
                if (i < ring->count && pk_box_holds(boxes[s], ring->points[i]) &&
                    pk_side_along(&one, ring->points[i - 1], ring->points[i])) {
                    length += pk_distance(ring->points[i - 1], ring->points[i]);
                    continue;
                }
                all[s].stretches += length >= least && !(wraps && i == ring->count);
                all[s].length += length >= least ? length : 0;
                length = 0;
            }
        }
    }
    return all;
}

const pk_frame *pk_find_frame(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset,
                              uint32_t layer, double epsilon) {
    PK_SCRATCH_SCOPE(scratch);
    pk_line_list shells = shells_of(scratch, dataset, layer);
    if (!shells.count)
        return NULL;
    pk_frame all = {.tolerance = TOLERANCE_EPSILONS * epsilon};
    pk_frame found = all;
    pk_line hull = hull_of(scratch, shells);
    bool *keep = pk_thin_marks(scratch, hull, all.tolerance / 2, NULL);
    hull = pk_line_marked(scratch, hull, keep);
    for (size_t i = 1; i < hull.count; i++)
        if (pk_distance(hull.points[i - 1], hull.points[i]) >= LEAST_SIDE_EPSILONS * epsilon)
            PK_PUSH(scratch, all.sides, (pk_line){hull.points + i - 1, 2, false});
    const support *along = support_of(scratch, &all, shells, LEAST_STRETCH_EPSILONS * epsilon);
    for (int turn = 0; turn < 2 && (!turn || found.sides.count); turn++)
        for (size_t s = 0; s < all.sides.count; s++) {
            bool is_shared =
                along[s].stretches > 1 && along[s].length >= LEAST_SIDE_EPSILONS * epsilon / 2;
            if (turn ? !is_shared &&
                           along[s].length >= FULL_SHARE * pk_line_length(all.sides.items[s])
                     : is_shared)
                PK_PUSH(arena, found.sides, pk_line_copy(arena, all.sides.items[s]));
        }
    return found.sides.count ? PK_COPY(arena, pk_frame, &found, 1) : NULL;
}
