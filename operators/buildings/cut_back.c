/* A large building that finds no room whole gives up the ground that the lines' symbols need. */
#include "geometry/geos/overlay.h"
#include "operators/buildings/layout.h"
#include "operators/buildings/outline.h"

/* With less left it is another building. */
static const double LEAST_SHARE = 0.5;
/* Simplifying what is left may bring it back by about this much. */
static const double MARGIN_MM = 0.02;

typedef struct cutter {
    pk_arena *arena;
    const pk_barriers *barriers;
    const pk_limits *limits;
    pk_placed building;
    pk_feature rest;
} cutter;

static void cut(pk_geos *geos, void *context) {
    cutter *c = context;
    const pk_barriers *barriers = c->barriers;
    pk_shapes symbols = {0};
    PK_TREE_EACH (search, &barriers->edges.tree, pk_placed_box(c->building, barriers->widest)) {
        const pk_feature_edge *edge = &barriers->edges.edges.items[search.item];
        double need = pk_need_from_edge(barriers, c->limits, edge) +
                      MARGIN_MM * barriers->spec->ground_per_mm;
        if (pk_parting_from_edge(c->building, edge->from, edge->to, need).gap < need)
            PK_PUSH(&geos->scratch, symbols,
                    pk_shape_grown(geos, pk_shape_of_edge(geos, edge->from, edge->to), need));
    }
    pk_feature whole = pk_solid_drawn(&geos->scratch, c->building.solid, c->building.place);
    pk_shape rest = pk_shape_without(geos, pk_geos_of_polygons(geos, &whole),
                                     pk_shape_union(geos, symbols.items, symbols.count));
    pk_path_list paths = {0};
    if (rest)
        pk_geos_to_paths(geos, &geos->scratch, rest, &paths);
    pk_feature largest =
        pk_largest_part(&(pk_feature){.paths = paths.items, .path_count = paths.count});
    c->rest = pk_walls_of(c->arena, &largest);
}

bool pk_cut_back(pk_arena *arena, const pk_barriers *barriers, const pk_limits *limits,
                 pk_placed *building) {
    cutter c = {arena, barriers, limits, *building, {0}};
    pk_geos_run(arena, cut, &c);
    if (!(pk_polygon_area(&c.rest) > LEAST_SHARE * building->solid->area))
        return false;
    pk_feature legible = pk_make_legible(arena, &c.rest, limits);
    *building = pk_placed_of(arena, &legible);
    return true;
}
