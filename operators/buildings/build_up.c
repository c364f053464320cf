/* The ground of a dense block becomes an area (after Boffet 2003): the face between the axes of its
 * roads, less the open ground in it. */
#include "geometry/geos/overlay.h"
#include "measures/distance/polygon_gaps.h"
#include "operators/buildings/survivors.h"

/* Ground is open where a disc of this radius can roll, clear of the houses' yards. */
static const double OPEN_RADIUS_MM = 0.5, YARD_MM = 0.15;
/* Open ground is at least the square of this. */
static const double LEAST_OPEN_MM = 1.8;
/* No ground is built up that lies further from a house. */
static const double FARTHEST_MM = 0.85;
static const double TOLERANCE_MM = 0.06;
/* The area fades out among the houses that have this share of the greatest density. */
static const double FRINGE_SHARE = 0.5;

typedef struct builder {
    pk_view *trial;
    const pk_block *block;
    pk_index_list seeds;
    pk_box box;
    pk_path_list ground;
} builder;

/* Of the small houses that stand close together, one is enough for the outline. */
static pk_shape houses_grown(pk_geos *geos, const builder *b, bool is_carried, double distance) {
    double cell = pk_block_mm(b->block, YARD_MM);
    pk_point_table cells = {0};
    pk_shapes all = {0};
    for (size_t i = 0; i < b->seeds.count; i++) {
        const pk_plot *plot = b->block->houses[b->seeds.items[i]].plot;
        pk_point place = is_carried ? plot->start : plot->home;
        if (!pk_point_table_add(&geos->scratch, &cells,
                                (pk_point){floor(place.x / cell), floor(place.y / cell)}) &&
            plot->found.solid->box.length < 2 * cell)
            continue;
        pk_feature walls = pk_solid_drawn(&geos->scratch, plot->found.solid, place);
        pk_shape shape = pk_geos_of_polygons(geos, &walls);
        PK_PUSH(&geos->scratch, all,
                (is_carried ? pk_shape_mitred : pk_shape_grown)(geos, shape, distance));
    }
    return pk_shape_union(geos, all.items, all.count);
}

static bool holds_a_seed(pk_geos *geos, const builder *b, pk_shape polygon) {
    pk_path_list paths = {0};
    pk_geos_to_paths(geos, &geos->scratch, polygon, &paths);
    pk_feature own = {.paths = paths.items, .path_count = paths.count};
    pk_box box = pk_feature_box(&own);
    for (size_t i = 0; i < b->seeds.count; i++) {
        pk_point start = b->block->houses[b->seeds.items[i]].plot->start;
        if (pk_box_holds(box, start) && pk_polygon_covers(&own, start))
            return true;
    }
    return false;
}

static pk_shape parts_with_seeds(pk_geos *geos, const builder *b, pk_shape shape) {
    pk_shapes parts = pk_shape_polygons(geos, shape), held = {0};
    for (size_t i = 0; i < parts.count; i++)
        if (holds_a_seed(geos, b, parts.items[i]))
            PK_PUSH(&geos->scratch, held, parts.items[i]);
    return pk_shape_union(geos, held.items, held.count);
}

/* As far as it lies in the box. */
static pk_shape face_of(pk_geos *geos, const builder *b) {
    const pk_proximity *edges = &b->block->plan->map.edges;
    pk_shape frame = pk_shape_of_box(geos, b->box);
    pk_index_list near = {0};
    PK_TREE_EACH (search, &edges->tree, b->box)
        if (edges->edges.items[search.item].role != PK_ROLE_POINT)
            PK_PUSH(&geos->scratch, near, search.item);
    pk_index_list_settle(&near);
    pk_shapes lines = {0};
    for (size_t i = 0; i < near.count;) {
        pk_point_list run = {0};
        PK_PUSH(&geos->scratch, run, edges->edges.items[near.items[i]].from);
        while (i < near.count &&
               pk_same(edges->edges.items[near.items[i]].from, run.items[run.count - 1]))
            PK_PUSH(&geos->scratch, run, edges->edges.items[near.items[i++]].to);
        PK_PUSH(&geos->scratch, lines,
                pk_geos_of_line(geos, (pk_line){run.items, run.count, false}));
    }
    PK_PUSH(&geos->scratch, lines,
            frame ? pk_geos_keep(geos, GEOSBoundary_r(geos->handle, frame)) : NULL);
    pk_shape noded = pk_shape_union(geos, lines.items, lines.count);
    return parts_with_seeds(
        geos, b, noded ? pk_geos_keep(geos, GEOSPolygonize_r(geos->handle, &noded, 1)) : NULL);
}

static pk_shape simplified(pk_geos *geos, const builder *b, pk_shape shape) {
    return shape ? pk_geos_keep(geos, GEOSTopologyPreserveSimplify_r(
                                          geos->handle, shape, pk_block_mm(b->block, TOLERANCE_MM)))
                 : NULL;
}

static pk_shape without_older_areas(pk_geos *geos, const builder *b, pk_shape ground) {
    pk_found_paths found = {0};
    pk_path_index_find(&geos->scratch, b->block->built_up, pk_shape_extent(geos, ground), &found);
    for (size_t i = 0; i < found.count; i++)
        if (found.items[i]->path.role == PK_ROLE_SHELL)
            ground = pk_shape_without(
                geos, ground,
                pk_geos_of_polygons(geos,
                                    &b->trial->working->map.features[found.items[i]->feature]));
    return ground;
}

static pk_shape without_yards(pk_geos *geos, const builder *b, pk_shape open) {
    pk_shapes parts = pk_shape_polygons(geos, open), large = {0};
    for (size_t i = 0; i < parts.count; i++) {
        double area = 0;
        GEOSArea_r(geos->handle, parts.items[i], &area);
        if (area >= pow(pk_block_mm(b->block, LEAST_OPEN_MM), 2))
            PK_PUSH(&geos->scratch, large, parts.items[i]);
    }
    return open ? pk_shape_union(geos, large.items, large.count) : NULL;
}

static void find_ground(pk_geos *geos, void *context) {
    builder *b = context;
    double radius = pk_block_mm(b->block, OPEN_RADIUS_MM);
    pk_shape face = face_of(geos, b),
             free = pk_shape_without(geos, face,
                                     houses_grown(geos, b, true, pk_block_mm(b->block, YARD_MM)));
    /* A little more than was eroded, so that no hair of ground is left along the roads. */
    pk_shape open = pk_shape_grown(geos, pk_shape_grown(geos, free, -radius),
                                   radius + pk_block_mm(b->block, 1.5 * TOLERANCE_MM));
    pk_shape ground = pk_shape_common(
        geos, pk_shape_without(geos, face, simplified(geos, b, without_yards(geos, b, open))),
        simplified(geos, b, houses_grown(geos, b, false, pk_block_mm(b->block, FARTHEST_MM))));
    ground = parts_with_seeds(geos, b, without_older_areas(geos, b, ground));
    pk_path_list paths = {0};
    if (ground)
        pk_geos_to_paths(geos, b->trial->working->arena, ground, &paths);
    b->ground = (pk_path_list){PK_COPY(b->trial->working->arena, pk_path, paths.items, paths.count),
                               paths.count, paths.count};
}

static void merge_into(pk_house *house, uint32_t area) {
    house->fate = PK_MERGED;
    house->heir = area;
    house->is_built_over = true;
    house->why = PK_WHY("its block is too dense for single buildings, and is shown as an area");
}

/* Once a block is placed, an area is only for the houses that found no room. */
static bool is_covered(const builder *b, const pk_house *house, const pk_feature *area) {
    return house->fate == (b->block->is_placed ? PK_ELIMINATED : PK_KEPT) &&
           !house->plot->is_protected && pk_polygon_covers(area, house->plot->start);
}

/* An area that the layer has already stands for the houses in it. */
static void merge_into_older_areas(const builder *b) {
    const pk_working_map *working = b->trial->working;
    for (pk_house *own = b->block->houses; own < b->block->houses + b->block->count; own++) {
        PK_SCRATCH_SCOPE(working->scratch);
        pk_found_paths found = {0};
        pk_path_index_find(working->scratch, b->block->built_up, pk_box_around(own->plot->start, 0),
                           &found);
        for (size_t i = 0; i < found.count; i++)
            if (is_covered(b, own, &working->map.features[found.items[i]->feature]))
                merge_into(own, found.items[i]->feature);
    }
}

static void add_area(const builder *b, pk_feature part) {
    pk_box box = pk_feature_box(&part);
    uint32_t area = PK_NO_INDEX;
    for (pk_house *own = b->block->houses; own < b->block->houses + b->block->count; own++) {
        if (!pk_box_holds(box, own->plot->start) || !is_covered(b, own, &part))
            continue;
        if (area == PK_NO_INDEX)
            area = pk_change_add(b->trial, b->block->rules->built_up, own->plot->feature,
                                 part.paths, part.path_count)
                       ->feature;
        merge_into(own, area);
    }
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    const pk_block *block = pk_block_of_trial(trial);
    builder b = {trial, block, .box = pk_box_empty()};
    merge_into_older_areas(&b);
    for (uint32_t i = 0; i < block->count; i++) {
        const pk_house *own = &block->houses[i];
        if (!block->is_placed && pk_stands(own) &&
            own->plot->density >= FRINGE_SHARE * block->rules->max_density)
            PK_PUSH(trial->working->scratch, b.seeds, i);
    }
    b.seeds = block->is_placed ? pk_find_forgotten(trial->working->scratch, block) : b.seeds;
    for (size_t i = 0; i < b.seeds.count; i++) {
        const pk_house *own = &block->houses[b.seeds.items[i]];
        b.box = pk_box_union(b.box,
                             pk_placed_box((pk_placed){own->plot->found.solid, own->plot->start},
                                           pk_block_mm(block, FARTHEST_MM + 2 * OPEN_RADIUS_MM)));
    }
    if (b.seeds.count)
        pk_geos_run(trial->working->arena, find_ground, &b);
    pk_feature ground = {.paths = b.ground.items, .path_count = b.ground.count};
    for (size_t p = 0; p < ground.path_count; p = pk_part_end(&ground, p)) {
        pk_feature part = pk_part_at(&ground, p);
        if (pk_polygon_area(&part) >= trial->limits->min_area)
            add_area(&b, part);
    }
    pk_change_block(trial);
    return trial->changes.count ? NULL : "the area would be no larger than one building";
}

const pk_operator pk_build_up_operator = {
    .name = "build_up",
    .summary = "Shows a block that is too dense as an area, bounded by its roads",
    .action = "show the block as a built-up area",
    .kinds = PK_FOR_BLOCK,
    .apply = apply,
};
