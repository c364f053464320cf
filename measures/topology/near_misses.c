#include "measures/topology/near_misses.h"

#include "base/sort.h"
#include "geometry/index/point_table.h"

enum { CHUNK_EDGES = 24 };
/* A tapering sliver is twice as wide at its base as on average, so the search reaches that far. */
static const double REACH_SNAPS = 2;

typedef struct polygon {
    pk_path_id shell;
    bool touches, misses;
    uint32_t original; /* itself, or an earlier one that it repeats and that is compared for it */
} polygon;

/* Consecutive chunks of a ring share a vertex. */
typedef struct chunk {
    const pk_point *points;
    uint32_t count;
    uint32_t polygon;
} chunk;

typedef struct finder {
    pk_arena *arena;
    const pk_dataset *map;
    const double *snaps;
    PK_LIST(polygon) polygons;
    PK_LIST(chunk) chunks;
    PK_LIST(pk_box) boxes;   /* of the chunks */
    PK_LIST(uint64_t) pairs; /* a chunk in the high half, one near it in the low */
    pk_path_list bridges;
    pk_point_table starts;      /* the middles of the polygons' first edges */
    PK_LIST(uint32_t) starters; /* for each of those, the last polygon that is no copy */
} finder;

/* How a vertex lies to another polygon. */
typedef struct approach {
    double squared, corner_squared;
    pk_point foot, corner; /* its nearest point, and its nearest vertex */
} approach;

static uint32_t feature_of(const finder *self, uint32_t chunk_index) {
    return self->polygons.items[self->chunks.items[chunk_index].polygon].shell.feature;
}

static void cut_ring(finder *self, pk_line ring, double reach) {
    for (size_t first = 0; first + 1 < ring.count; first += CHUNK_EDGES) {
        size_t count = ring.count - first > CHUNK_EDGES ? CHUNK_EDGES + 1 : ring.count - first;
        PK_PUSH(self->arena, self->chunks,
                (chunk){ring.points + first, (uint32_t)count, (uint32_t)self->polygons.count - 1});
        PK_PUSH(self->arena, self->boxes,
                pk_box_grown(pk_line_box((pk_line){ring.points + first, count, false}), reach));
    }
}

static bool repeats(const finder *self, pk_path_id one, pk_path_id other) {
    pk_feature a = pk_part_at(&self->map->features[one.feature], one.path);
    pk_feature b = pk_part_at(&self->map->features[other.feature], other.path);
    return one.feature != other.feature && a.layer == b.layer &&
           self->snaps[one.feature] == self->snaps[other.feature] && pk_same_paths(&a, &b);
}

/* False for a copy: a pile of them would be compared pair by pair. */
static bool add_polygon(finder *self, pk_path_id shell) {
    pk_line ring = self->map->features[shell.feature].paths[shell.path].line;
    pk_point start = pk_lerp(ring.points[0], ring.points[ring.count > 1], 0.5);
    uint32_t own = (uint32_t)self->polygons.count;
    PK_PUSH(self->arena, self->polygons, (polygon){shell, .original = own});
    if (pk_point_table_add(self->arena, &self->starts, start))
        PK_PUSH(self->arena, self->starters, own);
    uint32_t *earlier = &self->starters.items[pk_point_table_find(&self->starts, start)];
    if (!repeats(self, self->polygons.items[*earlier].shell, shell))
        *earlier = own;
    self->polygons.items[own].original = *earlier;
    self->polygons.items[*earlier].touches |= *earlier != own;
    return *earlier == own;
}

static void cut_rings(finder *self) {
    for (uint32_t f = 0; f < self->map->feature_count; f++)
        for (uint32_t p = 0, is_copy = false; p < self->map->features[f].path_count; p++) {
            const pk_path *path = &self->map->features[f].paths[p];
            if (path->role == PK_ROLE_SHELL)
                is_copy = !add_polygon(self, (pk_path_id){f, p});
            if (path->role >= PK_ROLE_SHELL && !is_copy)
                cut_ring(self, path->line, REACH_SNAPS * self->snaps[f]);
        }
}

static void note_pair(void *context, uint32_t one, uint32_t other) {
    finder *self = context;
    if (feature_of(self, one) == feature_of(self, other))
        return;
    PK_PUSH(self->arena, self->pairs, (uint64_t)one << 32 | other);
    PK_PUSH(self->arena, self->pairs, (uint64_t)other << 32 | one);
}

static bool has_vertex(const chunk *other, pk_point p) {
    for (size_t i = 0; i < other->count; i++)
        if (pk_same(other->points[i], p))
            return true;
    return false;
}

static approach approach_to(const finder *self, pk_point p, const uint64_t *pairs, size_t count) {
    approach found = {INFINITY, INFINITY, p, p};
    for (size_t k = 0; k < count; k++)
        if (pk_box_holds(self->boxes.items[(uint32_t)pairs[k]], p) &&
            has_vertex(&self->chunks.items[(uint32_t)pairs[k]], p))
            return (approach){0, 0, p, p};
    for (size_t k = 0; k < count; k++) {
        const chunk *other = &self->chunks.items[(uint32_t)pairs[k]];
        if (!pk_box_holds(self->boxes.items[(uint32_t)pairs[k]], p))
            continue;
        for (const pk_point *a = other->points; a + 1 < other->points + other->count; a++) {
            double squared = pk_edge_distance_squared(p, a[0], a[1]);
            if (squared >= found.squared)
                continue;
            double share = pk_edge_share(p, a[0], a[1]);
            pk_point corner = a[share > 0.5];
            found = (approach){squared, pk_distance_squared(p, corner), pk_lerp(a[0], a[1], share),
                               corner};
        }
    }
    return found;
}

static void add_bridge(finder *self, pk_point p, approach across, double snap) {
    pk_point ends[] = {p, across.corner_squared <= snap * snap ? across.corner : across.foot};
    if (!pk_same(ends[0], ends[1]))
        PK_PUSH(self->arena, self->bridges,
                (pk_path){{PK_COPY(self->arena, pk_point, ends, 2), 2, false}, PK_ROLE_LINE});
}

/* Compares one chunk with the nearby chunks of one other polygon. */
static void compare(finder *self, const uint64_t *pairs, size_t count) {
    const chunk *own = &self->chunks.items[*pairs >> 32];
    polygon *one = &self->polygons.items[own->polygon];
    polygon *other = &self->polygons.items[self->chunks.items[(uint32_t)*pairs].polygon];
    double snap = pk_min(self->snaps[one->shell.feature], self->snaps[other->shell.feature]);
    bool are_peers = self->map->features[one->shell.feature].layer ==
                     self->map->features[other->shell.feature].layer;
    approach before = {0};
    for (size_t i = 0; i < own->count; i++) {
        approach now = approach_to(self, own->points[i], pairs, count);
        if (now.squared <= REACH_SNAPS * REACH_SNAPS * snap * snap) {
            one->touches = other->touches = true;
            if (now.squared > 0)
                one->misses = other->misses = true;
        }
        bool is_near = now.squared <= snap * snap;
        if (are_peers && i > 0 && is_near != (before.squared <= snap * snap))
            add_bridge(self, own->points[is_near ? i : i - 1], is_near ? now : before, snap);
        before = now;
    }
}

static void compare_all(finder *self) {
    pk_box_tree tree = pk_box_tree_build(self->arena, self->boxes.items, self->boxes.count);
    pk_box_tree_pairs(&tree, note_pair, self);
    PK_SORT(self->pairs, pk_compare_int64s);
    const uint64_t *pairs = self->pairs.items;
    for (size_t first = 0, end = 0; first < self->pairs.count; first = end) {
        while (end < self->pairs.count && pairs[end] >> 32 == pairs[first] >> 32 &&
               self->chunks.items[(uint32_t)pairs[end]].polygon ==
                   self->chunks.items[(uint32_t)pairs[first]].polygon)
            end++;
        compare(self, pairs + first, end - first);
    }
}

/* A thin polygon that fits its neighbours would look like a gap if it were left out. */
static bool is_thin(const pk_feature *part, double snap) {
    return pk_polygon_area(part) <= REACH_SNAPS * snap * pk_feature_length(part);
}

pk_near_misses pk_find_near_misses(pk_arena *arena, const pk_dataset *map, const double *snaps) {
    finder self = {.arena = arena, .map = map, .snaps = snaps};
    cut_rings(&self);
    compare_all(&self);
    double widest = 0;
    for (size_t f = 0; f < map->feature_count; f++)
        widest = pk_max(widest, snaps[f]);
    pk_near_misses found = {.polygons = *map};
    pk_feature *parts = PK_NEW(arena, pk_feature, self.polygons.count + 1);
    for (size_t i = 0; i < self.polygons.count; i++) {
        polygon own = self.polygons.items[self.polygons.items[i].original];
        own.shell = self.polygons.items[i].shell;
        pk_feature part = pk_part_at(&map->features[own.shell.feature], own.shell.path);
        if (own.misses || (own.touches && is_thin(&part, widest))) {
            parts[found.shells.count] = part;
            PK_PUSH(arena, found.shells, own.shell);
        }
    }
    parts[found.shells.count] =
        (pk_feature){.paths = self.bridges.items, .path_count = self.bridges.count};
    found.polygons.features = parts;
    found.polygons.feature_count = found.shells.count + 1;
    return found;
}
