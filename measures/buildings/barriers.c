#include "measures/buildings/barriers.h"

#include "geometry/predicates.h"
#include "model/clearance.h"

static const double FRONTAGE_MM = 1.2;
/* A line's course is its mean direction over about this much to either side. */
static const double COURSE_MM = 0.5;
/* No symbols abut exactly, so this much of an overlap does not count. */
static const double HAIR_MM = 1e-4;

static bool stands_within(const pk_proximity *polygons, const pk_feature *building) {
    pk_line shell = building->paths->line;
    return pk_covering(polygons, *shell.points) && !pk_approach_nearest(polygons, shell, 0).edge;
}

static bool is_water(pk_arena *arena, const pk_spec *spec, const pk_dataset *source, uint32_t layer,
                     uint32_t other) {
    if (!pk_layer_spec_of(spec, layer)->clear_of)
        return false;
    PK_SCRATCH_SCOPE(arena);
    pk_proximity polygons = pk_proximity_of_layer(arena, source, other);
    size_t count = 0, within = 0;
    for (const pk_feature *own = source->features; own < source->features + source->feature_count;
         own++)
        if (own->layer == layer && pk_is_building(spec, own)) {
            count++;
            within += stands_within(&polygons, own);
        }
    return 2 * within <= count;
}

static double need_between(const pk_limits *building, const pk_limits *other, pk_role role) {
    return pk_gap_between(building, other) +
           (role == PK_ROLE_POINT ? (other->symbol_size - other->line_width) / 2 : 0);
}

pk_barriers pk_barriers_of(pk_arena *arena, const pk_spec *spec, const pk_dataset *map,
                           const pk_dataset *source, uint32_t layer, const bool *is_left_out) {
    pk_barriers all = {.spec = spec, .map = map};
    pk_dataset lines = pk_dataset_copy(arena, map), water = pk_dataset_copy(arena, map);
    bool *is_judged = PK_ZEROED(arena, bool, map->layer_count),
         *are_water = PK_ZEROED(arena, bool, map->layer_count);
    for (size_t f = 0; f < map->feature_count; f++) {
        pk_feature *own = &lines.features[f];
        const pk_limits *limits = &spec->limits[own->rule];
        if (own->is_solid || own->is_masked || (is_left_out && is_left_out[f]) ||
            (limits->clear_of && limits->clear_of[layer] == PK_OVERPRINTS) ||
            pk_takes_blocks(spec, map->layer_count, own->layer) ||
            (own->path_count && own->paths->role == PK_ROLE_POINT && !(limits->symbol_size > 0)))
            own->path_count = 0;
        bool is_polygon = pk_has_only_rings(own);
        if (is_polygon && !is_judged[own->layer])
            are_water[own->layer] = is_water(arena, spec, source, layer, own->layer);
        is_judged[own->layer] |= is_polygon;
        water.features[f].path_count *= is_polygon && are_water[own->layer];
        for (size_t i = 0; own->path_count && i < spec->limit_count; i++)
            if (spec->limits[i].layer == layer)
                all.widest =
                    pk_max(all.widest, need_between(&spec->limits[i], limits, own->paths->role));
    }
    all.edges = pk_proximity_of_all(arena, &lines);
    all.water = pk_proximity_of_all(arena, &water);
    return all;
}

pk_intrusion pk_intrusion_between(const pk_spec *spec, const pk_limits *limits, pk_placed building,
                                  const pk_limits *other_limits, pk_placed other,
                                  uint32_t feature) {
    double need = pk_gap_between(limits, other_limits), hair = HAIR_MM * spec->ground_per_mm;
    pk_intrusion found = {.feature = UINT32_MAX};
    if (pk_limits_overprint(limits, other_limits) ||
        !pk_boxes_meet(pk_placed_box(building, need), pk_placed_box(other, 0)))
        return found;
    pk_parting parting = pk_parting_of(building, other, need + hair);
    parting.gap += hair;
    pk_note_intrusion(&found, (pk_intrusion){parting, need, feature});
    return found;
}

double pk_need_from_edge(const pk_barriers *barriers, const pk_limits *limits,
                         const pk_feature_edge *edge) {
    return need_between(
        limits, &barriers->spec->limits[barriers->map->features[edge->feature].rule], edge->role);
}

pk_intrusion pk_intrusion_on_lines(const pk_barriers *barriers, const pk_limits *limits,
                                   pk_placed building) {
    pk_intrusion worst = {.feature = UINT32_MAX};
    double hair = HAIR_MM * barriers->spec->ground_per_mm;
    PK_TREE_EACH (search, &barriers->edges.tree, pk_placed_box(building, barriers->widest)) {
        const pk_feature_edge *edge = &barriers->edges.edges.items[search.item];
        double need = pk_need_from_edge(barriers, limits, edge);
        if (!pk_boxes_meet(pk_placed_box(building, need), pk_box_of_edge(edge->from, edge->to)))
            continue;
        pk_parting parting = pk_parting_from_edge(building, edge->from, edge->to, need + hair);
        parting.gap += hair;
        pk_note_intrusion(&worst, (pk_intrusion){parting, need, edge->feature});
    }
    return worst;
}

pk_intrusion pk_intrusion_on_barriers(const pk_barriers *barriers, const pk_limits *limits,
                                      pk_placed building) {
    pk_intrusion worst = pk_intrusion_on_lines(barriers, limits, building);
    pk_point corner = pk_add(building.place, *building.solid->walls.paths->line.points);
    const pk_feature_edge *shore = pk_intrudes(worst) || !pk_covering(&barriers->water, corner)
                                       ? NULL
                                       : pk_covering(&barriers->water, building.place);
    return shore ? (pk_intrusion){{.gap = -building.solid->box.width}, 0, shore->feature} : worst;
}

bool pk_is_behind_barrier(const pk_barriers *barriers, pk_point from, pk_point to) {
    PK_TREE_EACH (search, &barriers->edges.tree, pk_box_of_edge(from, to)) {
        const pk_feature_edge *edge = &barriers->edges.edges.items[search.item];
        if (edge->role != PK_ROLE_POINT && pk_edges_meet(from, to, edge->from, edge->to))
            return true;
    }
    return false;
}

static pk_point direction_of(const pk_feature_edge *edge) {
    return pk_unit(pk_sub(edge->to, edge->from));
}

/* At a vertex the direction is the mean of both edges'. An end has only one. */
static void complete(const pk_barriers *barriers, const pk_feature_edge *nearest, pk_point place,
                     pk_frontage *own) {
    double share = pk_edge_share(place, nearest->from, nearest->to),
           reach = COURSE_MM * barriers->spec->ground_per_mm;
    bool is_at_vertex = share == 0 || share == 1;
    *own = (pk_frontage){nearest->feature,
                         share == 1 ? nearest->to : pk_lerp(nearest->from, nearest->to, share),
                         direction_of(nearest), .is_at_end = is_at_vertex};
    PK_TREE_EACH (search, &barriers->edges.tree, pk_box_around(own->foot, reach)) {
        const pk_feature_edge *edge = &barriers->edges.edges.items[search.item];
        if (edge->feature != own->feature)
            continue;
        pk_point direction = direction_of(edge);
        if (is_at_vertex && edge != nearest &&
            (pk_same(edge->from, own->foot) || pk_same(edge->to, own->foot))) {
            own->direction = pk_unit(pk_add(own->direction, direction));
            own->is_at_end = false;
        }
        double from = pk_dot(pk_sub(edge->from, own->foot), direction),
               to = pk_dot(pk_sub(edge->to, own->foot), direction);
        if (pk_dot(direction, direction_of(nearest)) > 0.5)
            own->course =
                pk_add_scaled(own->course, direction,
                              pk_clamp(to, -reach, reach) - pk_clamp(from, -reach, reach));
    }
    own->course = pk_unit(own->course);
    own->offset =
        copysign(pk_distance(place, own->foot), pk_cross(own->direction, pk_sub(place, own->foot)));
}

pk_frontages pk_frontages_of(const pk_barriers *barriers, pk_placed building) {
    double reach = FRONTAGE_MM * barriers->spec->ground_per_mm + building.solid->box.width / 2;
    const pk_feature_edge *edges[PK_MOST_FRONTAGES + 1];
    double squares[PK_MOST_FRONTAGES + 1];
    pk_frontages found = {0};
    PK_TREE_EACH (search, &barriers->edges.tree, pk_box_around(building.place, reach)) {
        const pk_feature_edge *edge = &barriers->edges.edges.items[search.item];
        double squared = pk_edge_distance_squared(building.place, edge->from, edge->to);
        size_t at = 0;
        while (at < found.count && edges[at]->feature != edge->feature)
            at++;
        if (edge->role == PK_ROLE_POINT ||
            squared >= (at < found.count ? squares[at] : reach * reach))
            continue;
        found.count += at == found.count && at < PK_MOST_FRONTAGES;
        for (; at && squares[at - 1] > squared; at--) {
            edges[at] = edges[at - 1];
            squares[at] = squares[at - 1];
        }
        edges[at] = edge;
        squares[at] = squared;
    }
    for (size_t i = 0; i < found.count; i++)
        complete(barriers, edges[i], building.place, &found.items[i]);
    return found;
}

bool pk_frontage_on(const pk_barriers *barriers, uint32_t feature, pk_point place, double reach,
                    pk_point heading, pk_frontage *found) {
    const pk_feature_edge *nearest = NULL;
    double least = reach * reach;
    pk_box_search search = pk_box_tree_search(&barriers->edges.tree, pk_box_around(place, reach));
    while (pk_box_tree_next_nearer(&search, place, least)) {
        const pk_feature_edge *edge = &barriers->edges.edges.items[search.item];
        if (edge->feature != feature || pk_dot(pk_sub(edge->to, edge->from), heading) < 0)
            continue;
        double squared = pk_edge_distance_squared(place, edge->from, edge->to);
        nearest = squared < least ? edge : nearest;
        least = pk_min(least, squared);
    }
    if (nearest)
        complete(barriers, nearest, place, found);
    return nearest;
}

bool pk_has_changed_side(const pk_barriers *barriers, uint32_t feature, const pk_frontage *before,
                         pk_point place) {
    pk_frontage now;
    return !before->is_at_end &&
           pk_frontage_on(barriers, feature, place,
                          fabs(before->offset) + 2 * FRONTAGE_MM * barriers->spec->ground_per_mm,
                          (pk_point){0, 0}, &now) &&
           !now.is_at_end && now.offset * before->offset < 0 &&
           pk_dot(now.direction, before->direction) > 0.5;
}
