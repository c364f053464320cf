/* Merging by distance. Each gap is a link, which gets a fill unless something is in the way; the
 * polygons that links join are a group, and its agent unites them. */
#include "agents/area/areas.h"
#include "agents/area/merge_obstacles.h"
#include "base/union_find.h"
#include "operators/merge/amalgamate.h"

typedef struct group {
    PK_LIST(uint32_t) members;
    uint32_t part; /* any one of theirs */
    pk_shapes shapes;
    double narrowest_gap;
    bool is_linked;
} group;

typedef struct merger {
    pk_working_map *working;
    pk_merge_obstacles obstacles;
    const pk_polygons *polygons;
    double within;
    pk_polygon_gaps gaps;
    pk_box_tree windows;  /* of the gaps */
    pk_path_list *fills;  /* of each gap */
    bool *linked;         /* of each gap */
    uint32_t *families;   /* disjoint sets of features */
    const char *settings; /* as JSON */
} merger;

static pk_shape shape_of_paths(pk_geos *geos, pk_path_list paths) {
    return pk_geos_of_polygons(geos,
                               &(pk_feature){.paths = paths.items, .path_count = paths.count});
}

static pk_agent_turn wake(const merger *self, const uint32_t *members, size_t count, double gap) {
    double mm = self->working->spec->ground_per_mm;
    return pk_wake_group(self->working, "amalgam", members, count,
                         (pk_complaint){"unmerged", "merge.within", gap / mm, self->within / mm,
                                        pk_min(gap / self->within, 0.99),
                                        "the polygons are too close to be shown apart"});
}

static void refuse(const merger *self, const pk_polygon_gap *gap, const char *reason) {
    uint32_t pair[] = {self->polygons->owners[gap->one], self->polygons->owners[gap->other]};
    pk_agent_turn turn = wake(self, pair, pair[0] == pair[1] ? 1 : 2, gap->shortest.distance);
    pk_turn_refuse(&turn, (pk_action){"merge", self->settings, reason, NAN, NAN});
}

/* A fill ties in whatever of the layer it touches. Returns false if that is of another kind. */
static bool tie_in(pk_geos *geos, merger *self, const pk_merge_link *link, pk_shape fill,
                   bool for_good) {
    const pk_polygons *polygons = self->polygons;
    uint32_t feature = polygons->owners[link->gap->one];
    for (pk_box_search search = pk_box_tree_search(&self->windows, pk_merge_window(link));
         pk_box_tree_next(&search);) {
        uint32_t other = polygons->owners[self->gaps.items[search.item].one];
        if (!self->fills[search.item].count ||
            pk_sets_find(self->families, other) == pk_sets_find(self->families, feature) ||
            !pk_shapes_meet(geos, fill, shape_of_paths(geos, self->fills[search.item])))
            continue;
        if (!pk_may_merge(&self->obstacles, feature, other))
            return false;
        if (for_good)
            pk_sets_join(self->families, feature, other);
    }
    for (pk_box_search search = pk_box_tree_search(&polygons->tree, pk_merge_window(link));
         for_good && pk_box_tree_next(&search);) {
        uint32_t other = polygons->owners[search.item];
        if (pk_sets_find(self->families, other) != pk_sets_find(self->families, feature) &&
            pk_may_merge(&self->obstacles, feature, other) &&
            pk_shapes_meet(geos, fill,
                           pk_geos_of_polygons(geos, &polygons->parts.features[search.item])))
            pk_sets_join(self->families, feature, other);
    }
    return true;
}

/* Returns a feature that was in the way, or PK_NO_INDEX. */
static uint32_t fill_gap(pk_geos *geos, merger *self, size_t index) {
    const pk_polygon_gap *gap = &self->gaps.items[index];
    const pk_feature *parts = self->polygons->parts.features;
    uint32_t feature = self->polygons->owners[gap->one];
    pk_merge_link link = {pk_geos_of_polygons(geos, &parts[gap->one]),
                          pk_geos_of_polygons(geos, &parts[gap->other]), gap, self->within,
                          pk_epsilon(pk_feature_limits(self->working, feature))};
    uint32_t culprit = PK_NO_INDEX;
    pk_shapes pieces = pk_fill_gap(geos, &link);
    for (pk_shape *piece = pieces.items; pieces.count--; piece++) {
        pk_shapes near =
            pk_obstacles_near(geos, &self->obstacles, feature, *piece, link.width / 2, &culprit);
        pk_shapes clear = {piece, 1, 1};
        if (near.count)
            clear =
                pk_fill_around(geos, &link, *piece, pk_shape_collect(geos, near.items, near.count));
        for (const pk_shape *fill = clear.items; clear.count--; fill++)
            if (!pk_is_foreign_ground(geos, &self->obstacles, gap->one, gap->other, *fill) &&
                tie_in(geos, self, &link, *fill, false) && tie_in(geos, self, &link, *fill, true))
                pk_geos_to_paths(geos, self->working->scratch, *fill, &self->fills[index]);
    }
    return culprit;
}

static void try_link(pk_geos *geos, merger *self, size_t index) {
    const pk_polygon_gap *gap = &self->gaps.items[index];
    const pk_dataset *map = &self->working->map;
    uint32_t one = self->polygons->owners[gap->one];
    uint32_t other = self->polygons->owners[gap->other];
    if (self->obstacles.invalid[one] || self->obstacles.invalid[other])
        refuse(self, gap, "one of the polygons is invalid");
    if (!pk_may_merge(&self->obstacles, one, other))
        return;
    uint32_t culprit = fill_gap(geos, self, index);
    pk_geos_clear(geos);
    self->linked[index] = self->fills[index].count || gap->shortest.distance == 0;
    if (self->linked[index])
        pk_sets_join(self->families, one, other);
    else if (culprit == PK_NO_INDEX)
        refuse(self, gap, "the ground between them belongs to something else");
    else
        refuse(self, gap,
               pk_arena_printf(self->working->arena, "feature %s:%lld is in the way",
                               map->layer_names[map->features[culprit].layer],
                               (long long)map->features[culprit].fid));
}

/* Holes that are too small close, unless an obstacle is in them. Cracks always do. */
static pk_shape close_holes(pk_geos *geos, const merger *self, const group *own, uint32_t heir,
                            pk_shape whole) {
    const pk_limits *limits = pk_feature_limits(self->working, heir);
    double crack = limits->tolerance * limits->tolerance;
    double least = limits->too_small == PK_TOO_SMALL_KEEP ? crack : limits->min_area;
    pk_path_list rings = {0};
    pk_shapes shapes = {0};
    pk_geos_to_paths(geos, &geos->scratch, whole, &rings);
    PK_PUSH(&geos->scratch, shapes, whole);
    for (size_t i = 0; i < rings.count; i++) {
        pk_path plug = {rings.items[i].line, PK_ROLE_SHELL};
        double area = fabs(pk_line_area(plug.line));
        if (rings.items[i].role != PK_ROLE_HOLE || area >= least)
            continue;
        pk_shape shape = shape_of_paths(geos, (pk_path_list){&plug, 1, 1});
        uint32_t culprit = PK_NO_INDEX;
        bool holds_stranger = false;
        for (pk_box_search search =
                 pk_box_tree_search(&self->polygons->tree, pk_line_box(plug.line));
             pk_box_tree_next(&search);)
            holds_stranger |=
                pk_sets_find(self->families, self->polygons->owners[search.item]) !=
                    pk_sets_find(self->families, heir) &&
                pk_line_crossings(plug.line,
                                  *self->polygons->parts.features[search.item].paths->line.points);
        if (shape && (area < crack ||
                      (!holds_stranger &&
                       !pk_obstacles_near(geos, &self->obstacles, heir, shape, 0, &culprit).count &&
                       !pk_is_foreign_ground(geos, &self->obstacles, own->part, own->part, shape))))
            PK_PUSH(&geos->scratch, shapes, shape);
    }
    return shapes.count > 1 ? pk_shape_union(geos, shapes.items, shapes.count) : whole;
}

static void unite(pk_geos *geos, const merger *self, const group *own) {
    pk_working_map *working = self->working;
    uint32_t heir = own->members.items[0];
    double greatest = 0;
    for (size_t i = 0; i < own->members.count; i++) {
        double area = pk_polygon_area(&working->map.features[own->members.items[i]]);
        heir = area > greatest ? own->members.items[i] : heir;
        greatest = pk_max(greatest, area);
    }
    pk_agent_turn turn = wake(self, own->members.items, own->members.count, own->narrowest_gap);
    pk_shape whole = pk_shape_union(geos, own->shapes.items, own->shapes.count);
    whole = whole ? close_holes(geos, self, own, heir, whole) : NULL;
    pk_path_list paths = {0};
    if (whole && GEOSisValid_r(geos->handle, whole) == 1)
        pk_geos_to_paths(geos, working->arena, whole, &paths);
    if (!paths.count) {
        pk_turn_refuse(&turn, (pk_action){"merge", self->settings,
                                          "their union is not a valid polygon", NAN, NAN});
        return;
    }
    pk_turn_accept(&turn, (pk_action){"merge", self->settings,
                                      "the gaps are filled, and the largest takes in the rest",
                                      turn.complaint.goal, 1});
    pk_turn_redraw(&turn, heir, paths.items, paths.count);
    for (size_t i = 0; i < own->members.count; i++)
        if (own->members.items[i] != heir)
            pk_turn_retire(&turn, own->members.items[i], PK_MERGED, heir);
}

static void unite_groups(pk_geos *geos, merger *self) {
    const pk_polygons *polygons = self->polygons;
    size_t count = self->working->map.feature_count;
    group *groups = PK_ZEROED(&geos->scratch, group, count);
    bool *listed = PK_ZEROED(&geos->scratch, bool, count);
    for (size_t i = 0; i < self->gaps.count; i++) {
        const pk_polygon_gap *gap = &self->gaps.items[i];
        group *own = &groups[pk_sets_find(self->families, polygons->owners[gap->one])];
        if (!self->linked[i])
            continue;
        own->narrowest_gap =
            pk_min(own->is_linked ? own->narrowest_gap : INFINITY, gap->shortest.distance);
        own->is_linked = true;
        own->part = gap->one;
        pk_shapes fills = pk_shape_polygons(geos, shape_of_paths(geos, self->fills[i]));
        for (size_t k = 0; k < fills.count; k++)
            PK_PUSH(&geos->scratch, own->shapes, fills.items[k]);
    }
    for (size_t i = 0; i < polygons->parts.feature_count; i++) {
        uint32_t owner = polygons->owners[i];
        group *own = &groups[pk_sets_find(self->families, owner)];
        if (!own->is_linked)
            continue;
        if (!listed[owner])
            PK_PUSH(&geos->scratch, own->members, owner);
        listed[owner] = true;
        PK_PUSH(&geos->scratch, own->shapes,
                pk_geos_of_polygons(geos, &polygons->parts.features[i]));
    }
    for (size_t f = 0; f < count; f++)
        if (groups[f].members.count)
            unite(geos, self, &groups[f]);
}

static void merge_layer(pk_geos *geos, void *context) {
    merger *self = context;
    pk_arena *scratch = self->working->scratch;
    const pk_polygons *polygons = self->polygons;
    for (size_t i = 0; i < polygons->parts.feature_count; i++) {
        pk_shape part = pk_geos_of_polygons(geos, &polygons->parts.features[i]);
        self->obstacles.invalid[polygons->owners[i]] |=
            !part || GEOSisValid_r(geos->handle, part) != 1;
        pk_geos_clear(geos);
    }
    self->gaps = pk_find_polygon_gaps(scratch, polygons, self->within);
    self->fills = PK_ZEROED(scratch, pk_path_list, self->gaps.count);
    self->linked = PK_ZEROED(scratch, bool, self->gaps.count);
    self->families = pk_sets_create(scratch, self->working->map.feature_count);
    pk_box *windows = PK_NEW(scratch, pk_box, self->gaps.count);
    for (size_t i = 0; i < self->gaps.count; i++)
        windows[i] = pk_box_grown(self->gaps.items[i].extent, 2 * self->within);
    self->windows = pk_box_tree_build(scratch, windows, self->gaps.count);
    for (size_t i = 0; i < self->gaps.count; i++)
        try_link(geos, self, i);
    unite_groups(geos, self);
}

void pk_merge_areas(pk_working_map *working) {
    for (uint32_t layer = 0; layer < working->map.layer_count; layer++) {
        double within = pk_layer_spec_of(working->spec, layer)->merge_within;
        if (!(within > 0))
            continue;
        pk_arena_mark mark = pk_arena_here(working->scratch);
        merger self = {.working = working,
                       .obstacles = pk_merge_obstacles_of(working, layer),
                       .within = within,
                       .settings = pk_arena_printf(working->arena, "{\"within_mm\":%g}",
                                                   within / working->spec->ground_per_mm)};
        self.polygons = &self.obstacles.polygons[layer];
        if (!self.obstacles.key.lacking)
            pk_geos_run(working->arena, merge_layer, &self);
        pk_arena_rewind(working->scratch, mark);
    }
}
