#include "operators/merge/obstacles.h"

/* Neighbours whose edges are closer than this on the map were meant to share them. */
static const double SLIVER_MM = 0.01;

static bool has_only_rings(const pk_feature *feature) {
    for (size_t p = 0; p < feature->path_count; p++)
        if (feature->paths[p].role < PK_ROLE_SHELL)
            return false;
    return true;
}

pk_merge_obstacles pk_merge_obstacles_of(const pk_working_map *working, uint32_t layer) {
    pk_arena *scratch = working->scratch;
    const pk_dataset *map = &working->map;
    pk_merge_obstacles self = {working,
                               layer,
                               pk_group_key_of(scratch, working->attributes,
                                               pk_layer_spec_of(working->spec, layer), layer),
                               pk_merge_rights(scratch, working->source, working->spec, layer),
                               .polygons = PK_ZEROED(scratch, pk_polygons, map->layer_count),
                               .invalid = PK_ZEROED(scratch, bool, map->feature_count)};
    pk_dataset others = pk_dataset_copy(scratch, map);
    for (pk_feature *own = others.features; own < others.features + others.feature_count; own++)
        if (own->layer == layer ? has_only_rings(own)
                                : self.rights[own->layer] == PK_PASSES_THROUGH)
            own->path_count = 0;
    self.others = pk_proximity_of_all(scratch, &others);
    bool has_ground = false;
    for (uint32_t other = 0; other < map->layer_count; other++) {
        if (self.rights[other] != PK_PASSES_THROUGH)
            self.polygons[other] = pk_polygons_of_layer(scratch, map, other);
        has_ground |= other != layer && self.polygons[other].parts.feature_count;
    }
    if (has_ground)
        self.homes = PK_ZEROED(scratch, pk_point, self.polygons[layer].parts.feature_count);
    return self;
}

bool pk_may_merge(const pk_merge_obstacles *self, uint32_t one, uint32_t other) {
    return !self->invalid[one] && !self->invalid[other] &&
           pk_merge_choice(pk_feature_limits(self->working, one)) &&
           pk_merge_choice(pk_feature_limits(self->working, other)) &&
           (one == other ||
            (!pk_is_protected(self->working, one) && !pk_is_protected(self->working, other) &&
             pk_share_key(&self->key, pk_original_of(self->working, one),
                          pk_original_of(self->working, other))));
}

static bool is_coast(const pk_merge_obstacles *self, const pk_feature_edge *edge, uint32_t layer) {
    pk_point beyond = pk_add_scaled(pk_lerp(edge->from, edge->to, 0.5),
                                    pk_left_of(pk_unit(pk_sub(edge->from, edge->to))),
                                    SLIVER_MM * self->working->spec->ground_per_mm);
    return !pk_covering(&self->polygons[layer].edges, beyond);
}

static bool obstructs(const pk_merge_obstacles *self, const pk_feature_edge *edge, uint32_t owner,
                      uint32_t feature) {
    uint32_t layer = self->working->map.features[owner].layer;
    if (layer == self->layer)
        return edge->role < PK_ROLE_SHELL || !pk_may_merge(self, feature, owner);
    return self->rights[layer] == PK_OBSTACLE || is_coast(self, edge, layer);
}

pk_shapes pk_obstacles_near(pk_geos *geos, const pk_merge_obstacles *self, uint32_t feature,
                            pk_shape fill, double reach, uint32_t *culprit) {
    const pk_polygons *own = &self->polygons[self->layer];
    const pk_proximity *indexes[] = {&own->edges, &self->others};
    pk_box box = pk_box_grown(pk_shape_extent(geos, fill), reach);
    pk_shapes found = {0};
    for (size_t i = 0; i < PK_COUNT(indexes); i++)
        PK_TREE_EACH (search, &indexes[i]->tree, box) {
            const pk_feature_edge *nearby = &indexes[i]->edges.items[search.item];
            uint32_t owner = i ? nearby->feature : own->owners[nearby->feature];
            pk_shape edge = obstructs(self, nearby, owner, feature)
                                ? pk_shape_of_edge(geos, nearby->from, nearby->to)
                                : NULL;
            if (edge && GEOSDistanceWithin_r(geos->handle, fill, edge, reach) == 1) {
                PK_PUSH(&geos->scratch, found, edge);
                *culprit = owner;
            }
        }
    return found;
}

bool pk_is_foreign_ground(pk_geos *geos, const pk_merge_obstacles *self, uint32_t one,
                          uint32_t other, pk_shape fill) {
    const pk_polygons *own = &self->polygons[self->layer];
    pk_point middle;
    if (!pk_shape_middle(geos, fill, &middle))
        return true;
    PK_TREE_EACH (search, &own->tree, pk_box_around(middle, 0))
        if (!pk_may_merge(self, own->owners[one], own->owners[search.item]) &&
            pk_polygon_covers(&own->parts.features[search.item], middle))
            return true;
    for (uint32_t layer = 0; self->homes && layer < self->working->map.layer_count; layer++) {
        const pk_polygons *ground = &self->polygons[layer];
        if (layer == self->layer || !ground->parts.feature_count)
            continue;
        const pk_point homes[] = {self->homes[one], self->homes[other]};
        const pk_feature_edge *under = pk_covering(&ground->edges, middle);
        bool foreign = false;
        if (self->rights[layer] == PK_UNDERLIES)
            foreign = !under && (pk_covering(&ground->edges, homes[0]) ||
                                 pk_covering(&ground->edges, homes[1]));
        else if (under)
            foreign = !pk_polygon_covers(&ground->parts.features[under->feature], homes[0]) &&
                      !pk_polygon_covers(&ground->parts.features[under->feature], homes[1]);
        if (foreign)
            return true;
    }
    return false;
}
