#include "operators/merge/obstacles.h"

/* Neighbours whose edges are closer than this on the map were meant to share them. */
static const double SLIVER_MM = 0.01;

pk_merge_obstacles pk_merge_obstacles_of(const pk_working_map *working, uint32_t layer) {
    pk_arena *scratch = working->scratch;
    const pk_dataset *map = &working->map;
    pk_merge_obstacles self = {working,
                               layer,
                               pk_group_key_of(scratch, working->attributes,
                                               pk_layer_spec_of(working->spec, layer), layer),
                               pk_merge_rights(scratch, working->source, working->spec, layer),
                               pk_proximity_of_all(scratch, map),
                               PK_NEW(scratch, pk_polygons, map->layer_count),
                               PK_ZEROED(scratch, bool, map->feature_count)};
    for (uint32_t other = 0; other < map->layer_count; other++)
        self.polygons[other] = pk_polygons_of_layer(scratch, map, other);
    return self;
}

bool pk_may_merge(const pk_merge_obstacles *self, uint32_t one, uint32_t other) {
    return !self->invalid[one] && !self->invalid[other] &&
           pk_merge_choice(pk_feature_limits(self->working, one)) &&
           pk_merge_choice(pk_feature_limits(self->working, other)) &&
           (one == other || pk_share_key(&self->key, pk_original_of(self->working, one),
                                         pk_original_of(self->working, other)));
}

static bool is_coast(const pk_merge_obstacles *self, const pk_feature_edge *edge, uint32_t layer) {
    pk_point beyond = pk_add_scaled(pk_lerp(edge->from, edge->to, 0.5),
                                    pk_left_of(pk_unit(pk_sub(edge->from, edge->to))),
                                    SLIVER_MM * self->working->spec->ground_per_mm);
    return !pk_covering(&self->polygons[layer].edges, beyond);
}

static bool obstructs(const pk_merge_obstacles *self, const pk_feature_edge *edge,
                      uint32_t feature) {
    uint32_t layer = self->working->map.features[edge->feature].layer;
    if (layer == self->layer)
        return edge->role < PK_ROLE_SHELL || !pk_may_merge(self, feature, edge->feature);
    return self->rights[layer] == PK_OBSTACLE ||
           (self->rights[layer] == PK_UNDERLIES && is_coast(self, edge, layer));
}

pk_shapes pk_obstacles_near(pk_geos *geos, const pk_merge_obstacles *self, uint32_t feature,
                            pk_shape fill, double reach, uint32_t *culprit) {
    pk_shapes found = {0};
    pk_box box = pk_box_empty();
    GEOSGeom_getExtent_r(geos->handle, fill, &box.west, &box.south, &box.east, &box.north);
    PK_TREE_EACH (search, &self->all.tree, pk_box_grown(box, reach)) {
        const pk_feature_edge *nearby = &self->all.edges.items[search.item];
        pk_shape edge = obstructs(self, nearby, feature)
                            ? pk_shape_of_edge(geos, nearby->from, nearby->to)
                            : NULL;
        if (edge && GEOSDistanceWithin_r(geos->handle, fill, edge, reach) == 1) {
            PK_PUSH(&geos->scratch, found, edge);
            *culprit = nearby->feature;
        }
    }
    return found;
}

bool pk_is_foreign_ground(pk_geos *geos, const pk_merge_obstacles *self, uint32_t one,
                          uint32_t other, pk_shape fill) {
    const pk_polygons *own = &self->polygons[self->layer];
    pk_point middle;
    pk_point homes[2];
    if (!pk_shape_middle(geos, fill, &middle) ||
        !pk_shape_middle(geos, pk_geos_of_polygons(geos, &own->parts.features[one]), &homes[0]) ||
        !pk_shape_middle(geos, pk_geos_of_polygons(geos, &own->parts.features[other]), &homes[1]))
        return true;
    for (uint32_t layer = 0; layer < self->working->map.layer_count; layer++) {
        const pk_polygons *ground = &self->polygons[layer];
        const pk_feature_edge *under = pk_covering(&ground->edges, middle);
        bool foreign = false;
        if (layer == self->layer)
            foreign = under && !pk_may_merge(self, own->owners[one], own->owners[under->feature]);
        else if (self->rights[layer] == PK_UNDERLIES)
            foreign = !under && (pk_covering(&ground->edges, homes[0]) ||
                                 pk_covering(&ground->edges, homes[1]));
        else if (self->rights[layer] == PK_OBSTACLE && under)
            foreign = !pk_polygon_covers(&ground->parts.features[under->feature], homes[0]) &&
                      !pk_polygon_covers(&ground->parts.features[under->feature], homes[1]);
        if (foreign)
            return true;
    }
    return false;
}
