#include "operators/repair/snap.h"

#include "geometry/index/point_table.h"
#include "geometry/ring_tracing.h"

/* A neighbour may take a sliver if it has this share of what the longest neighbour has. */
static const double LEAST_FRONTAGE_SHARE = 0.5;
static const uint32_t NONE = UINT32_MAX;

typedef struct frontage {
    uint32_t face;
    double length;
    bool is_anchored; /* the outline between must stay */
} frontage;

typedef PK_LIST(uint32_t) bank_list;

typedef struct snapper {
    pk_arena *arena;
    const pk_dataset *map;
    pk_sliver_limits limits;
    const double *priorities;
    pk_box_tree held;
    pk_near_misses misses;
    pk_faces faces;
    const pk_sliver *slivers;
    pk_point_table anchors; /* the vertices of all lines and points */
    uint32_t *takers;       /* of each face: the face whose cover it gets; NONE while it waits */
    bool *redrawn;          /* of each polygon */
    pk_snapped *features;   /* for each of the map's */
} snapper;

static uint32_t feature_of(const snapper *self, uint32_t polygon) {
    return self->misses.shells.items[polygon].feature;
}

static bool covers(const snapper *self, uint32_t feature, uint32_t face) {
    pk_path_ids cover = self->faces.items[face].parts;
    for (size_t i = 0; i < cover.count; i++)
        if (feature_of(self, cover.items[i].feature) == feature)
            return true;
    return false;
}

static bool outranks(const snapper *self, uint32_t one, uint32_t other) {
    if (one == NONE || other == NONE)
        return one != NONE;
    return self->priorities[one] != self->priorities[other]
               ? self->priorities[one] > self->priorities[other]
               : one < other;
}

/* The foremost of the features that cover just one of two faces. Notes a sliver's `width` in all
 * of them. */
static uint32_t foremost_changed(const snapper *self, uint32_t one, uint32_t other, double width) {
    uint32_t foremost = NONE;
    for (int turn = 0; turn < 2; turn++) {
        pk_path_ids cover = self->faces.items[turn ? other : one].parts;
        for (size_t i = 0; i < cover.count; i++) {
            uint32_t feature = feature_of(self, cover.items[i].feature);
            if (covers(self, feature, turn ? one : other))
                continue;
            foremost = outranks(self, feature, foremost) ? feature : foremost;
            self->features[feature].widest = pk_max(self->features[feature].widest, width);
        }
    }
    return foremost;
}

static pk_point_table anchors_of(pk_arena *arena, const pk_dataset *map) {
    pk_point_table anchors = {0};
    for (size_t f = 0; f < map->feature_count; f++)
        for (size_t p = 0; p < map->features[f].path_count; p++) {
            const pk_path *path = &map->features[f].paths[p];
            for (size_t i = 0; i < path->line.count && path->role < PK_ROLE_SHELL; i++)
                pk_point_table_add(arena, &anchors, path->line.points[i]);
        }
    return anchors;
}

/* Whether a line or a point lies on the bank. Its ends stay whichever outline is dropped. */
static bool is_anchored(const snapper *self, uint32_t bank) {
    pk_line line = self->faces.graph->arcs[bank / 2].source.line;
    if (pk_is_bridge(&self->faces, bank))
        return false;
    for (size_t i = 1; i + 1 < line.count; i++)
        if (pk_point_table_holds(&self->anchors, line.points[i]))
            return true;
    return line.count == 2 && pk_point_table_holds(&self->anchors, line.points[0]) &&
           pk_point_table_holds(&self->anchors, line.points[1]);
}

static uint32_t choose_taker(const snapper *self, uint32_t face, bank_list banks) {
    PK_LIST(frontage) fronts = {0};
    double longest = 0;
    for (size_t b = 0; b < banks.count; b++) {
        uint32_t bank = banks.items[b];
        uint32_t beyond = self->faces.of_bank[bank ^ 1];
        uint32_t taker = self->takers[beyond];
        if (taker == NONE || (taker == beyond && pk_is_bridge(&self->faces, bank)))
            continue;
        size_t i = 0;
        while (i < fronts.count && foremost_changed(self, fronts.items[i].face, taker, 0) != NONE)
            i++;
        if (i == fronts.count)
            PK_PUSH(self->arena, fronts, (frontage){taker, 0, false});
        fronts.items[i].length += pk_track_last(self->faces.graph->arcs[bank / 2].source);
        fronts.items[i].is_anchored |= is_anchored(self, bank);
        longest = pk_max(longest, fronts.items[i].length);
    }
    uint32_t best = NONE;
    for (size_t i = 0; i < fronts.count; i++)
        if (!fronts.items[i].is_anchored &&
            fronts.items[i].length >= LEAST_FRONTAGE_SHARE * longest &&
            (best == NONE || outranks(self, foremost_changed(self, face, best, 0),
                                      foremost_changed(self, face, fronts.items[i].face, 0))))
            best = fronts.items[i].face;
    return best;
}

static bool is_on_banks(const snapper *self, bank_list banks, pk_point place) {
    for (size_t b = 0; b < banks.count; b++) {
        pk_line line = self->faces.graph->arcs[banks.items[b] / 2].source.line;
        for (size_t i = 0; i < line.count; i++)
            if (pk_same(line.points[i], place))
                return true;
    }
    return false;
}

/* A town, or the end of a road, must not change its district with the sliver in which it lies. */
static void spare_inhabited(snapper *self, const bank_list *banks) {
    for (size_t f = 0; f < self->map->feature_count; f++)
        for (size_t end = 0; end < 2 * self->map->features[f].path_count; end++) {
            const pk_path *path = &self->map->features[f].paths[end / 2];
            if (path->role >= PK_ROLE_SHELL || !path->line.count)
                continue;
            pk_point place = path->line.points[end % 2 ? path->line.count - 1 : 0];
            uint32_t face = (uint32_t)(pk_face_at(&self->faces, place) - self->faces.items);
            if (self->takers[face] == NONE && !is_on_banks(self, banks[face], place))
                self->takers[face] = face;
        }
}

static bool is_held(const snapper *self, pk_line line) {
    bool found = false;
    for (size_t i = 1; i < line.count && !found; i++) {
        pk_box_search search =
            pk_box_tree_search(&self->held, pk_box_of_edge(line.points[i - 1], line.points[i]));
        found = pk_box_tree_next(&search);
    }
    return found;
}

/* In rounds from the sound ground inwards, so that no taker reaches across a bundle of slivers
 * merely because it came first. */
static void give_away(snapper *self) {
    const pk_faces *faces = &self->faces;
    bank_list *banks = PK_ZEROED(self->arena, bank_list, faces->count);
    for (uint32_t bank = 0; bank < 2 * faces->graph->arc_count; bank++)
        if (self->slivers[faces->of_bank[bank]].kind)
            PK_PUSH(self->arena, banks[faces->of_bank[bank]], bank);
    self->takers = PK_NEW(self->arena, uint32_t, faces->count);
    for (uint32_t f = 0; f < faces->count; f++)
        self->takers[f] = self->slivers[f].kind ? NONE : f;
    spare_inhabited(self, banks);
    for (uint32_t f = 0; f < faces->count && self->held.node_count; f++)
        for (size_t b = 0; b < banks[f].count; b++)
            if (is_held(self, faces->graph->arcs[banks[f].items[b] / 2].source.line))
                self->takers[f] = f;
    uint32_t *chosen = PK_NEW(self->arena, uint32_t, faces->count);
    for (bool goes_on = true; goes_on;) {
        goes_on = false;
        for (uint32_t f = 0; f < faces->count; f++)
            chosen[f] = self->takers[f] == NONE ? choose_taker(self, f, banks[f]) : self->takers[f];
        for (uint32_t f = 0; f < faces->count; f++) {
            goes_on |= chosen[f] != self->takers[f];
            self->takers[f] = chosen[f];
        }
    }
    for (uint32_t f = 0; f < faces->count; f++)
        self->takers[f] = self->takers[f] == NONE ? f : self->takers[f];
}

static void count_slivers(const snapper *self) {
    bool *counted = PK_ZEROED(self->arena, bool, self->faces.count);
    for (uint32_t f = 0; f < self->faces.count; f++) {
        pk_sliver sliver = self->slivers[f];
        uint32_t feature = foremost_changed(self, f, self->takers[f], sliver.width);
        if (feature == NONE || counted[sliver.first_face])
            continue;
        counted[sliver.first_face] = true;
        self->features[feature].slivers[sliver.kind]++;
    }
}

/* Even a polygon whose outline stays is drawn again, so that it has the vertices where its
 * neighbour now joins it. */
static void mark_redrawn(snapper *self) {
    self->redrawn = PK_ZEROED(self->arena, bool, self->misses.shells.count);
    for (size_t bank = 0; bank < 2 * self->faces.graph->arc_count; bank++) {
        const pk_span *span = pk_bank_owners(&self->faces, bank);
        uint32_t face = self->faces.of_bank[bank];
        for (size_t o = 0; self->takers[face] != face && o < span->owner_count; o++)
            if (span->owners[o].side)
                self->redrawn[span->owners[o].feature] = true;
    }
}

static pk_borders *collect_borders(const snapper *self) {
    pk_borders *borders = PK_ZEROED(self->arena, pk_borders, self->map->feature_count);
    for (size_t bank = 0; bank < 2 * self->faces.graph->arc_count; bank++) {
        pk_path_ids cover = self->faces.items[self->takers[self->faces.of_bank[bank]]].parts;
        uint32_t last = NONE;
        for (size_t i = 0; i < cover.count; i++) {
            uint32_t feature = feature_of(self, cover.items[i].feature);
            if (feature == last || !self->redrawn[cover.items[i].feature] ||
                covers(self, feature, self->takers[self->faces.of_bank[bank ^ 1]]))
                continue;
            last = feature;
            PK_PUSH(self->arena, borders[feature],
                    (pk_border){self->faces.graph->arcs[bank / 2].source.line, bank & 1});
        }
    }
    return borders;
}

/* The new polygons take the place of the first that they replace. `polygon` is the feature's first
 * that is redrawn. */
static pk_path_list redraw(const snapper *self, uint32_t polygon, pk_borders borders) {
    pk_path_ids shells = self->misses.shells;
    uint32_t f = feature_of(self, polygon);
    const pk_feature *feature = &self->map->features[f];
    pk_path_list paths = {0};
    for (uint32_t p = 0; p < feature->path_count;) {
        bool is_listed = polygon < shells.count &&
                         pk_compare_path_ids(&shells.items[polygon], &(pk_path_id){f, p}) == 0;
        if (!is_listed || !self->redrawn[polygon++]) {
            PK_PUSH(self->arena, paths, feature->paths[p++]);
            continue;
        }
        pk_path_list traced =
            borders.count
                ? pk_trace_polygons(self->arena, borders, pk_line_area(feature->paths[p].line) < 0)
                : (pk_path_list){0};
        for (size_t i = 0; i < traced.count; i++)
            PK_PUSH(self->arena, paths, traced.items[i]);
        borders.count = 0;
        p = (uint32_t)pk_part_end(feature, p);
    }
    return paths;
}

pk_snapped_list pk_snap_polygons(pk_arena *arena, pk_arena *scratch, const pk_dataset *map,
                                 pk_sliver_limits limits, const double *priorities,
                                 pk_box_list held) {
    snapper self = {.arena = arena,
                    .map = map,
                    .limits = limits,
                    .priorities = priorities,
                    .held = pk_box_tree_build(arena, held.items, held.count)};
    pk_snapped_list snapped = {0};
    self.misses = pk_find_near_misses(arena, map, limits.snaps);
    if (!self.misses.shells.count)
        return snapped;
    pk_graph graph = pk_graph_build(arena, scratch, &self.misses.polygons);
    self.faces = pk_faces_build(arena, &self.misses.polygons, &graph);
    self.slivers = pk_find_slivers(arena, &self.misses, &self.faces, limits);
    self.features = PK_ZEROED(arena, pk_snapped, map->feature_count);
    self.anchors = anchors_of(arena, map);
    give_away(&self);
    count_slivers(&self);
    mark_redrawn(&self);
    const pk_borders *borders = collect_borders(&self);
    for (uint32_t polygon = 0; polygon < self.misses.shells.count; polygon++) {
        uint32_t f = feature_of(&self, polygon);
        if (!self.redrawn[polygon] || self.features[f].paths.count)
            continue;
        self.features[f].feature = f;
        self.features[f].paths = redraw(&self, polygon, borders[f]);
        if (self.features[f].paths.count)
            PK_PUSH(arena, snapped, self.features[f]);
    }
    return snapped;
}
