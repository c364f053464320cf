#include "agents/line/world.h"

#include "agents/line/landmarks.h"
#include "geometry/index/point_table.h"
#include "geometry/thin.h"
#include "measures/topology/regions.h"

static const double PIECE_EPSILONS = 4;

static const double GUIDE_SHARE_OF_SHIFT = 1.0 / 50;

static const pk_limits *limits_of_feature(const pk_world *world, uint32_t feature) {
    return &world->spec->limits[world->dataset->features[feature].rule];
}

static void learn_arc(pk_world *world, pk_arena *scratch, uint32_t a) {
    const pk_arc *arc = &world->graph->arcs[a];
    pk_arc_facts *facts = &world->arcs[a];
    facts->limits = world->effective.limits[a];
    facts->guide_slack = INFINITY;
    for (size_t s = 0; s < arc->span_count; s++) {
        const pk_limits *limits = facts->limits[s];
        facts->epsilon = pk_max(facts->epsilon, pk_epsilon(limits));
        facts->guide_slack =
            pk_min(facts->guide_slack, pk_min(PK_GUIDE_EPSILONS * pk_epsilon(limits),
                                              GUIDE_SHARE_OF_SHIFT * limits->max_shift));
    }
    pk_arena_mark mark = pk_arena_here(scratch);
    facts->guide =
        pk_track_copy(world->arena, pk_track_thin(scratch, arc->source, facts->guide_slack));
    pk_arena_rewind(scratch, mark);
    pk_find_landmarks(world, scratch, a);
}

static void learn_ring(pk_world *world, pk_arena *scratch, uint32_t feature, uint32_t path) {
    const pk_limits *limits = limits_of_feature(world, feature);
    pk_line ring = world->dataset->features[feature].paths[path].line;
    double signed_area = pk_line_area(ring);
    double area = fabs(signed_area);
    if (!(area > 0))
        return;
    bool is_hole = world->dataset->features[feature].paths[path].role == PK_ROLE_HOLE;
    double least = limits->too_small == PK_TOO_SMALL_KEEP || (is_hole && limits->is_face) ||
                           pk_runs_along_frame(world->dataset->frame, ring)
                       ? 0
                       : limits->min_area;
    pk_face face = {(uint32_t)world->rings.count,
                    limits,
                    area,
                    pk_line_length(ring),
                    area,
                    least,
                    area < limits->min_area ? INFINITY : limits->max_area_change,
                    .is_hole = is_hole};
    if (area < limits->min_area)
        face.middle = pk_middle_of_ring(scratch, ring);
    const pk_route *route = &world->graph->routes[feature][path];
    for (size_t u = 0; u < route->use_count; u++) {
        int side = (signed_area > 0) != route->uses[u].reversed ? 1 : -1;
        PK_PUSH(world->arena, world->arcs[route->uses[u].arc].face_sides,
                (pk_face_side){(uint32_t)world->rings.count, side});
    }
    PK_PUSH(world->arena, world->rings, (pk_ring){feature, path, face});
}

/* A sliver that snapping has left is a fault of the source, and opening it would make it worse. A
 * gap of some width may be a lagoon, and is opened like one. */
static void hold_slivers(pk_world *world, pk_arena *scratch) {
    PK_SCRATCH_SCOPE(scratch);
    pk_faces faces = {0};
    const pk_ring *rings = world->rings.items;
    uint32_t *first =
        PK_ZEROED(scratch, uint32_t, world->dataset->layer_count); /* feature, from 1 */
    for (size_t r = 0; r < world->rings.count; r++) {
        uint32_t layer = world->dataset->features[rings[r].feature].layer;
        first[layer] = first[layer] ? first[layer] : rings[r].feature + 1;
        if (first[layer] == rings[r].feature + 1 || first[layer] == PK_NO_INDEX)
            continue;
        first[layer] = PK_NO_INDEX;
        faces = faces.graph ? faces : pk_faces_build(scratch, world->dataset, world->graph);
        for (int overlaps = 0; overlaps < 2; overlaps++) {
            pk_regions regions = pk_find_regions(scratch, &faces, layer, overlaps);
            for (const pk_region *own = regions.items; regions.count--; own++) {
                double epsilon = pk_epsilon(limits_of_feature(world, own->features[0]));
                if (own->features[1] != PK_NO_INDEX &&
                    pk_is_sliver(own, overlaps ? epsilon : epsilon / 2))
                    for (size_t i = 0; i < own->arcs.count; i++)
                        world->arcs[own->arcs.items[i]].is_held = true;
            }
        }
    }
}

/* They need not where the lines rank alike, or where displacement has made room. */
static bool must_junctions_wait(const pk_world *world) {
    for (size_t a = 0; a < world->graph->arc_count; a++)
        if (world->arcs[a].limits[0]->max_displacement > 0)
            return false;
    return world->effective.priorities && world->graph->junction_count;
}

/* The checks excuse a place where an outline leaves the frame, but agents open it if they can. Only
 * a coverage has no ground to give there. */
static void forget_corners_on_frame(pk_graph *graph, const pk_neatline *neatline,
                                    const pk_spec *spec) {
    size_t first = graph->junction_count - graph->neatline_junction_count, kept = first;
    for (size_t j = first; j < graph->junction_count; j++) {
        pk_point place = graph->junctions[j];
        if (pk_is_coverage(spec, pk_side_along(neatline, place, place)->layer))
            graph->junctions[kept++] = place;
    }
    graph->junction_count = kept;
    graph->neatline_junction_count = kept - first;
}

void pk_world_create(pk_world *world, pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset,
                     const pk_graph *graph, const pk_spec *spec) {
    pk_graph *own = PK_COPY(arena, pk_graph, graph, 1);
    own->junctions = PK_COPY(arena, pk_point, graph->junctions, graph->junction_count);
    forget_corners_on_frame(own, dataset->neatline, spec);
    graph = own;
    *world = (pk_world){.arena = arena, .spec = spec, .dataset = dataset, .graph = graph};
    world->constraints = pk_constraints_of(arena, spec, PK_FOR_LINES);
    world->effective = pk_effective_limits_of(arena, graph, dataset, spec);
    world->arcs = PK_ZEROED(arena, pk_arc_facts, graph->arc_count);
    double epsilon = graph->arc_count ? 0 : spec->ground_per_mm;
    for (uint32_t a = 0; a < graph->arc_count; a++) {
        learn_arc(world, scratch, a);
        epsilon = pk_max(epsilon, world->arcs[a].epsilon);
    }
    for (uint32_t f = 0; f < dataset->feature_count; f++)
        for (uint32_t p = 0; p < dataset->features[f].path_count; p++)
            if (dataset->features[f].paths[p].role >= PK_ROLE_SHELL)
                learn_ring(world, scratch, f, p);
            else if (dataset->features[f].paths[p].role == PK_ROLE_POINT)
                PK_PUSH(arena, world->points, dataset->features[f].paths[p].line.points[0]);
    hold_slivers(world, scratch);
    world->junctions_wait = must_junctions_wait(world);
    world->map = pk_map_create(arena, graph, PIECE_EPSILONS * epsilon);
    world->pieces = pk_piece_index_build(&world->map, scratch, epsilon);
    double cell = 2 * PIECE_EPSILONS * epsilon;
    world->junction_grid = pk_grid_of_points(arena, graph->junctions, graph->junction_count, cell);
    world->obstacle_grid = pk_grid_of_points(arena, graph->obstacles, graph->obstacle_count, cell);
    world->point_grid = pk_grid_of_points(arena, world->points.items, world->points.count, cell);
}

bool pk_world_has_point_at(const pk_world *world, pk_point place) {
    PK_GRID_EACH (slot, &world->point_grid, pk_box_around(place, 0)) {
        if (pk_same(world->points.items[world->point_grid.items[slot]], place))
            return true;
    }
    return false;
}

/* The grid has the junction where the arc's source ends. */
static void move_junction(pk_world *world, pk_point source, pk_point from, pk_point to) {
    PK_GRID_EACH (slot, &world->junction_grid, pk_box_around(source, 0)) {
        pk_point *junction = &world->graph->junctions[world->junction_grid.items[slot]];
        if (pk_same(*junction, from))
            *junction = to;
    }
}

void pk_world_edit(pk_world *world, pk_arena *scratch, uint32_t arc, pk_track track) {
    pk_stretch stretch = {arc, pk_track_first(track), pk_track_last(track)};
    const pk_arc_facts *facts = &world->arcs[arc];
    pk_arena_mark mark = pk_arena_here(scratch);
    pk_line old = pk_map_cut(scratch, &world->map, stretch).line;
    pk_line source = world->graph->arcs[arc].source.line;
    double gain =
        pk_line_area_from(track.line, old.points[0], old.points[old.count - 1]) - pk_line_area(old);
    if (!source.closed) {
        move_junction(world, source.points[0], old.points[0], track.line.points[0]);
        move_junction(world, source.points[source.count - 1], old.points[old.count - 1],
                      track.line.points[track.line.count - 1]);
    }
    pk_arena_rewind(scratch, mark);
    for (size_t b = 0; b < facts->face_sides.count; b++)
        world->rings.items[facts->face_sides.items[b].face].face.area +=
            facts->face_sides.items[b].side * gain;
    pk_map_replace(&world->map, arc, track);
    pk_world_stamp(world, scratch, stretch);
}

void pk_world_stamp(pk_world *world, pk_arena *scratch, pk_stretch stretch) {
    pk_piece_index_update(&world->pieces, scratch, stretch, ++world->edit_count);
}

/* How many spans a stretch runs through, from the one that holds its start. */
static size_t spans_passed(const pk_world *world, pk_stretch stretch, size_t first) {
    const pk_arc *arc = &world->graph->arcs[stretch.arc];
    double length = pk_arc_length(arc);
    double end = stretch.to - (arc->source.line.closed ? length * floor(stretch.from / length) : 0);
    size_t count = 1;
    for (size_t s = first; count < arc->span_count; s++, count++)
        if (arc->spans[s % arc->span_count].to_station + (s < arc->span_count ? 0 : length) >= end)
            break;
    return count;
}

pk_limits pk_world_limits(const pk_world *world, pk_stretch stretch) {
    size_t first = pk_span_at(&world->graph->arcs[stretch.arc], stretch.from);
    size_t span_count = world->graph->arcs[stretch.arc].span_count;
    pk_limits limits = *world->arcs[stretch.arc].limits[first];
    for (size_t k = 1, count = spans_passed(world, stretch, first); k < count; k++)
        pk_limits_tighten(&limits, world->arcs[stretch.arc].limits[(first + k) % span_count]);
    return limits;
}

pk_index_list pk_world_owners(pk_arena *arena, const pk_world *world, pk_stretch stretch) {
    const pk_arc *arc = &world->graph->arcs[stretch.arc];
    size_t first = pk_span_at(&world->graph->arcs[stretch.arc], stretch.from);
    pk_index_list owners = {0};
    for (size_t k = 0, count = spans_passed(world, stretch, first); k < count; k++) {
        const pk_span *span = &arc->spans[(first + k) % arc->span_count];
        for (size_t i = 0; i < span->owner_count; i++)
            PK_PUSH(arena, owners, span->owners[i].feature);
    }
    pk_index_list_settle(&owners);
    return owners;
}
