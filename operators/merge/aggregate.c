#include "operators/merge/aggregate.h"

#include "base/union_find.h"
#include "geometry/index/box_tree.h"

/* Discs of radius 1 round two points 1 apart join in a neck of half-width 0.87, which survives. */
static const double EROSION = 0.6;
/* A point this near another adds nothing that shows to the outline. */
static const double NEGLIGIBLE = 0.1;
enum { QUADRANT_EDGES = 8 };

static pk_box_tree tree_of(pk_arena *arena, pk_line points, double reach) {
    pk_box *boxes = PK_NEW(arena, pk_box, points.count);
    for (size_t i = 0; i < points.count; i++)
        boxes[i] = pk_box_around(points.points[i], reach);
    return pk_box_tree_build(arena, boxes, points.count);
}

typedef struct linker {
    const pk_point *points;
    double within;
    uint32_t *sets;
} linker;

static void link_pair(void *context, uint32_t one, uint32_t other) {
    const linker *l = context;
    if (pk_distance(l->points[one], l->points[other]) <= l->within)
        pk_sets_join(l->sets, one, other);
}

uint32_t *pk_link_points(pk_arena *arena, pk_line points, double within) {
    linker l = {points.points, within, pk_sets_create(arena, points.count)};
    pk_box_tree tree = tree_of(arena, points, within / 2);
    pk_box_tree_pairs(&tree, link_pair, &l);
    for (size_t i = 0; i < points.count; i++)
        l.sets[i] = pk_sets_find(l.sets, i);
    return l.sets;
}

typedef struct outliner {
    pk_arena *arena;
    pk_line points;
    double within;
    pk_path_list paths;
} outliner;

/* One union of discs is far quicker than the buffer of a multipoint. */
static pk_feature discs_round(pk_arena *arena, const outliner *o) {
    enum { EDGES = 4 * QUADRANT_EDGES };
    pk_box_tree tree = tree_of(arena, o->points, 0);
    bool *covered = PK_ZEROED(arena, bool, o->points.count);
    pk_feature discs = {.paths = PK_NEW(arena, pk_path, o->points.count)};
    for (size_t i = 0; i < o->points.count; i++) {
        if (covered[i])
            continue;
        pk_point centre = o->points.points[i];
        PK_TREE_EACH (search, &tree, pk_box_around(centre, NEGLIGIBLE * o->within))
            covered[search.item] = true;
        pk_line ring = {PK_NEW(arena, pk_point, EDGES + 1), EDGES + 1, true};
        for (int k = 0; k <= EDGES; k++) {
            double angle = 2 * PK_PI * (k % EDGES) / EDGES;
            ring.points[k] = pk_add_scaled(centre, (pk_point){cos(angle), sin(angle)}, o->within);
        }
        discs.paths[discs.path_count++] = (pk_path){ring, PK_ROLE_SHELL};
    }
    return discs;
}

static void outline(pk_geos *geos, void *context) {
    outliner *o = context;
    pk_feature discs = discs_round(&geos->scratch, o);
    const GEOSGeometry *shape = pk_geos_of_polygons(geos, &discs);
    if (shape)
        shape = pk_geos_keep(geos, GEOSUnaryUnion_r(geos->handle, shape));
    if (shape)
        shape = pk_geos_keep(
            geos, GEOSBuffer_r(geos->handle, shape, -EROSION * o->within, QUADRANT_EDGES));
    if (!shape)
        return;
    pk_geos_to_paths(geos, o->arena, shape, &o->paths);
    o->paths.items = PK_COPY(o->arena, pk_path, o->paths.items, o->paths.count);
    o->paths.capacity = o->paths.count;
}

/* The ground of a cluster: it holds every point, with a margin of 0.4 `within`, and follows bays
 * that are wider than twice `within`. The paths live in `arena`. */
static pk_path_list outline_of(pk_arena *arena, pk_line points, double within) {
    outliner o = {arena, points, within, {0}};
    pk_geos_run(arena, outline, &o);
    return o.paths;
}

/* A scrap beside an older area would be given to it, and lead its outline far from its source.
 * Returns whether anything is left. */
static bool drop_scraps(pk_path_list *ground, const pk_limits *limits) {
    if (limits->too_small == PK_TOO_SMALL_KEEP || limits->too_small == PK_TOO_SMALL_ENLARGE)
        return true;
    size_t count = 0;
    bool stays = false;
    for (size_t p = 0; p < ground->count; p++) {
        if (ground->items[p].role == PK_ROLE_SHELL)
            stays = fabs(pk_line_area(ground->items[p].line)) >= limits->min_area;
        if (stays)
            ground->items[count++] = ground->items[p];
    }
    ground->count = count;
    return count > 0;
}

/* The first feature is the most important, and gives the area its attributes. */
static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    pk_working_map *working = trial->working;
    const pk_point_cluster *own = trial->subject;
    pk_path_list outline = outline_of(working->scratch,
                                      (pk_line){own->points.items, own->points.count, false},
                                      own->rule->within),
                 ground;
    if (!pk_clip(working->arena, &(pk_feature){.paths = outline.items, .path_count = outline.count},
                 own->taken, false, &ground))
        return "an area that is already there is invalid";
    if (!ground.count)
        return "the cluster lies within an area that is already there";
    if (!drop_scraps(&ground, pk_layer_limits(working, own->rule->into)))
        return "the area would be too small to show";
    uint32_t area =
        pk_change_add(trial, own->rule->into, trial->features.items[0], ground.items, ground.count)
            ->feature;
    for (size_t i = 0; i < trial->features.count; i++)
        pk_change_retire(trial, trial->features.items[i], PK_MERGED, area);
    trial->remark = "one area shows the cluster";
    return NULL;
}

const pk_operator pk_aggregate_operator = {
    .name = "aggregate",
    .summary = "Shows a cluster of points as an area",
    .action = "show them as an area",
    .kinds = PK_FOR_CLUSTER,
    .apply = apply,
};
