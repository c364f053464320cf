#include "constraints/legibility/corners.h"

#include "geometry/thin.h"
#include "measures/legibility/granularity.h"
#include "measures/shape/landmarks.h"

static const double CELL_EPSILONS = 4;

pk_places pk_corners_of(pk_arena *arena, const pk_effective_limits *effective) {
    const pk_graph *graph = effective->graph;
    pk_point_list found = {0};
    for (size_t j = 0; j < graph->junction_count; j++)
        PK_PUSH(arena, found, graph->junctions[j]);
    for (uint32_t a = 0; a < graph->arc_count; a++) {
        const pk_arc *arc = &graph->arcs[a];
        pk_track guide = pk_track_thin(arena, arc->source,
                                       PK_GUIDE_EPSILONS * pk_epsilon(effective->limits[a][0]));
        const pk_point *points = guide.line.points;
        size_t last = guide.line.count - 1;
        for (size_t i = guide.line.closed ? 0 : 1; i < last; i++)
            if (pk_is_corner(points[i ? i - 1 : last - 1], points[i], points[i + 1],
                             pk_epsilon(pk_limits_at(effective, a, guide.stations[i])), false))
                PK_PUSH(arena, found, points[i]);
        for (size_t i = 0; i < arc->pin_count; i++)
            PK_PUSH(arena, found, pk_track_at(arc->source, arc->pins[i]));
    }
    double cell = graph->arc_count ? CELL_EPSILONS * effective->epsilons.items[0] : 1;
    return (pk_places){found.items, pk_grid_of_points(arena, found.items, found.count, cell)};
}

bool pk_has_place_near(const pk_places *all, pk_point p, double reach) {
    PK_GRID_EACH (slot, &all->grid, pk_box_around(p, reach)) {
        if (pk_distance(all->points[all->grid.items[slot]], p) <= reach)
            return true;
    }
    return false;
}
