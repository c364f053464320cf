#include "measures/shape/neatline.h"

#include "geometry/thin.h"

static const double TOLERANCE_EPSILONS = 0.05;
/* A cape that touches the hull runs along it for less. */
static const double LEAST_STRETCH_EPSILONS = 1, LEAST_SIDE_EPSILONS = 8;
static const double FULL_SHARE = 0.9;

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

/* The rings that run along a side for more than a touch, and how far in all. */
typedef struct support {
    size_t rings;
    double length;
} support;

static support support_of(const pk_neatline_side *side, pk_line_list shells, const pk_box *boxes,
                          double least) {
    support found = {0};
    pk_box box = pk_box_grown(pk_box_of_edge(side->from, side->to), side->tolerance);
    for (size_t r = 0; r < shells.count; r++) {
        const pk_point *points = shells.items[r].points;
        double length = 0;
        for (size_t i = 1; i < shells.items[r].count && pk_boxes_meet(box, boxes[r]); i++)
            if (pk_box_holds(box, points[i]) && pk_is_on_side(side, points[i]) &&
                pk_is_on_side(side, points[i - 1]))
                length += pk_distance(points[i - 1], points[i]);
        found.rings += length >= least;
        found.length += length >= least ? length : 0;
    }
    return found;
}

void pk_find_neatline(pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset, uint32_t layer,
                      double epsilon, pk_neatline *neatline) {
    PK_SCRATCH_SCOPE(scratch);
    pk_line_list shells = shells_of(scratch, dataset, layer);
    if (shells.count < 2)
        return;
    pk_box *boxes = PK_NEW(scratch, pk_box, shells.count);
    for (size_t r = 0; r < shells.count; r++)
        boxes[r] = pk_line_box(shells.items[r]);
    double tolerance = TOLERANCE_EPSILONS * epsilon, least = LEAST_SIDE_EPSILONS * epsilon;
    pk_line hull = hull_of(scratch, shells);
    hull = pk_line_marked(scratch, hull, pk_thin_marks(scratch, hull, tolerance / 2, NULL));
    size_t known = neatline->sides.count;
    bool has_shared = false;
    for (size_t i = 1; i < hull.count; i++) {
        pk_neatline_side side = {hull.points[i - 1], hull.points[i], tolerance, layer};
        double length = pk_distance(side.from, side.to);
        support along = length < least
                            ? (support){0}
                            : support_of(&side, shells, boxes, LEAST_STRETCH_EPSILONS * epsilon);
        bool is_shared = along.rings > 1 && along.length >= least / 2;
        has_shared |= is_shared;
        if (is_shared || along.length >= FULL_SHARE * length)
            PK_PUSH(arena, neatline->sides, side);
    }
    neatline->sides.count = has_shared ? neatline->sides.count : known;
}
