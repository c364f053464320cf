#include "measures/topology/slivers.h"

#include "base/union_find.h"
#include "geometry/geos/overlay.h"
#include "geometry/ring_tracing.h"

/* A sliver has a polygon on each side. Where one has this share of the outline, it has both. */
static const double BOTH_SIDES_SHARE = 0.75;

/* A group of faces with only bridges between them. */
typedef struct region {
    PK_LIST(uint32_t) banks;
    double area, perimeter;
    bool is_core; /* the largest of a polygon, which must not vanish */
} region;

typedef struct judge {
    pk_arena *arena;
    const pk_near_misses *misses;
    const pk_faces *faces;
    pk_sliver_limits limits;
    pk_sliver *slivers;
    double *lengths;          /* for each polygon, of its outline along the region in hand */
    PK_LIST(uint32_t) owners; /* those that have some */
} judge;

bool pk_is_bridge(const pk_faces *faces, size_t bank) {
    const pk_span *span = pk_bank_owners(faces, bank);
    for (size_t o = 0; o < span->owner_count; o++)
        if (span->owners[o].side)
            return false;
    return true;
}

static double length_of(const pk_faces *faces, size_t bank) {
    return pk_track_last(faces->graph->arcs[bank / 2].source);
}

static uint32_t feature_of(const judge *self, uint32_t polygon) {
    return self->misses->shells.items[polygon].feature;
}

static uint32_t layer_of(const judge *self, uint32_t polygon) {
    return self->misses->polygons.features[polygon].layer;
}

/* Unites faces across bridges: all of them, or only those that are `chosen`. Each region is at the
 * index of its first face, and `sets` leads there. */
static region *gather(const judge *self, const bool *chosen, uint32_t **sets) {
    const pk_faces *faces = self->faces;
    size_t banks = 2 * faces->graph->arc_count;
    *sets = pk_sets_create(self->arena, faces->count);
    for (size_t bank = 0; bank < banks; bank += 2) {
        const uint32_t *sides = &faces->of_bank[bank];
        if (pk_is_bridge(faces, bank) && (!chosen || (chosen[sides[0]] && chosen[sides[1]])))
            pk_sets_join(*sets, sides[0], sides[1]);
    }
    region *regions = PK_ZEROED(self->arena, region, faces->count);
    for (size_t f = 0; f < faces->count; f++)
        regions[pk_sets_find(*sets, f)].area += faces->items[f].area;
    for (uint32_t bank = 0; bank < banks; bank++) {
        uint32_t own = pk_sets_find(*sets, faces->of_bank[bank]);
        if (own == pk_sets_find(*sets, faces->of_bank[bank ^ 1]))
            continue;
        PK_PUSH(self->arena, regions[own].banks, bank);
        regions[own].perimeter += length_of(faces, bank);
    }
    return regions;
}

static size_t cover_in_layer(const judge *self, pk_path_ids cover, uint32_t layer) {
    size_t count = 0;
    for (size_t i = 0; i < cover.count; i++)
        count += layer_of(self, cover.items[i].feature) == layer;
    return count;
}

/* Protects the largest region of each feature, and that of each of its polygons unless another
 * polygon of the layer covers it too. */
static void mark_cores(const judge *self, region *regions) {
    uint32_t *largest = PK_ZEROED(self->arena, uint32_t, self->misses->shells.count);
    for (uint32_t f = 1; f < self->faces->count; f++) {
        pk_path_ids cover = self->faces->items[f].parts;
        for (size_t i = 0; i < cover.count; i++) {
            uint32_t *best = &largest[cover.items[i].feature];
            *best = !*best || regions[f].area > regions[*best].area ? f : *best;
        }
    }
    uint32_t count = (uint32_t)self->misses->shells.count;
    for (uint32_t p = 0, chief = 0; p < count; p++) {
        pk_path_ids cover = self->faces->items[largest[p]].parts;
        regions[largest[p]].is_core |= cover_in_layer(self, cover, layer_of(self, p)) == 1;
        chief = regions[largest[p]].area > regions[largest[chief]].area ? p : chief;
        if (p + 1 == count || feature_of(self, p + 1) != feature_of(self, p)) {
            regions[largest[chief]].is_core = true;
            chief = p + 1;
        }
    }
}

static void list_owners(judge *self, const region *in_hand) {
    while (self->owners.count)
        self->lengths[self->owners.items[--self->owners.count]] = 0;
    for (size_t b = 0; b < in_hand->banks.count; b++) {
        const pk_span *span = pk_bank_owners(self->faces, in_hand->banks.items[b]);
        for (const pk_owner *owner = span->owners; owner < span->owners + span->owner_count;
             owner++) {
            if (!owner->side)
                continue;
            if (self->lengths[owner->feature] == 0)
                PK_PUSH(self->arena, self->owners, owner->feature);
            self->lengths[owner->feature] += length_of(self->faces, in_hand->banks.items[b]);
        }
    }
}

static pk_sliver_kind kind_of(const judge *self, pk_path_ids cover) {
    pk_sliver_kind kind = PK_NO_SLIVER;
    for (size_t i = 0; i < self->owners.count; i++)
        for (size_t k = 0; k < i; k++) {
            uint32_t one = self->owners.items[i];
            uint32_t other = self->owners.items[k];
            if (layer_of(self, one) != layer_of(self, other)) {
                kind = PK_SLIVER_MISMATCH;
            } else if (feature_of(self, one) != feature_of(self, other)) {
                size_t count = cover_in_layer(self, cover, layer_of(self, one));
                if (count != 1)
                    return count ? PK_SLIVER_OVERLAP : PK_SLIVER_GAP;
            }
        }
    return kind;
}

/* Whether one polygon bounds most of the region, which is then its spit, neck or inlet. */
static bool has_one_maker(const judge *self, const region *in_hand, pk_path_ids cover,
                          bool between_peers) {
    for (size_t i = 0; i < self->owners.count; i++) {
        uint32_t owner = self->owners.items[i];
        if (self->lengths[owner] >= BOTH_SIDES_SHARE * in_hand->perimeter &&
            (!between_peers || cover_in_layer(self, cover, layer_of(self, owner)) == 1))
            return true;
    }
    return false;
}

typedef struct disc_trial {
    pk_feature ground;
    double radius;
    bool fits;
} disc_trial;

static void try_disc(pk_geos *geos, void *context) {
    disc_trial *trial = context;
    pk_shape core = pk_shape_grown(geos, pk_geos_of_polygons(geos, &trial->ground), -trial->radius);
    trial->fits = !core || !GEOSisEmpty_r(geos->handle, core);
}

/* A pond with a long thin tail is narrow on average, and no sliver. */
static bool holds_disc(const judge *self, const region *in_hand, double radius) {
    if (in_hand->area < PK_PI * radius * radius)
        return false;
    PK_SCRATCH_SCOPE(self->arena);
    pk_borders borders = {0};
    for (size_t b = 0; b < in_hand->banks.count; b++) {
        uint32_t bank = in_hand->banks.items[b];
        PK_PUSH(self->arena, borders,
                (pk_border){self->faces->graph->arcs[bank / 2].source.line, bank & 1});
    }
    pk_path_list rings = pk_trace_polygons(self->arena, borders, false);
    disc_trial trial = {{.paths = rings.items, .path_count = rings.count}, radius, false};
    pk_geos_run(self->arena, try_disc, &trial);
    return trial.fits;
}

static double strictest(const judge *self, const double *limits, double (*of)(double, double)) {
    double limit = self->owners.count ? limits[feature_of(self, self->owners.items[0])] : 0;
    for (size_t i = 1; i < self->owners.count; i++)
        limit = of(limit, limits[feature_of(self, self->owners.items[i])]);
    return limit;
}

static bool is_narrow(const region *in_hand, double widest) {
    return 2 * in_hand->area <= widest * in_hand->perimeter;
}

/* A gap may be a river, but an overlap is always a mistake, and would be widened to be legible.
 * Another layer's outline along it could not follow as far. */
static double widest_sliver(const judge *self, pk_sliver_kind kind) {
    bool is_plain_overlap = kind == PK_SLIVER_OVERLAP;
    for (size_t i = 1; i < self->owners.count; i++)
        is_plain_overlap &=
            layer_of(self, self->owners.items[i]) == layer_of(self, self->owners.items[0]);
    return strictest(self, is_plain_overlap ? self->limits.widest_overlaps : self->limits.snaps,
                     pk_min);
}

/* An open region is a channel, closed by bridges. */
static pk_sliver_kind judge_region(judge *self, const region *in_hand, uint32_t face,
                                   bool is_open) {
    if (in_hand->is_core || !in_hand->banks.count)
        return PK_NO_SLIVER;
    list_owners(self, in_hand);
    if (!is_narrow(in_hand, strictest(self, self->limits.widest_overlaps, pk_min)))
        return PK_NO_SLIVER;
    pk_path_ids cover = self->faces->items[face].parts;
    pk_sliver_kind kind = kind_of(self, cover);
    double widest = widest_sliver(self, kind);
    if (!is_narrow(in_hand, widest))
        return PK_NO_SLIVER;
    if (is_open && (kind == PK_SLIVER_MISMATCH ||
                    in_hand->perimeter < 2 * strictest(self, self->limits.least_channels, pk_max)))
        return PK_NO_SLIVER;
    if (!kind || has_one_maker(self, in_hand, cover, !is_open && kind != PK_SLIVER_MISMATCH) ||
        holds_disc(self, in_hand, widest))
        return PK_NO_SLIVER;
    return kind;
}

static void judge_regions(judge *self, const bool *chosen) {
    uint32_t *sets = NULL;
    region *regions = gather(self, chosen, &sets);
    if (!chosen)
        mark_cores(self, regions);
    for (uint32_t f = 1; f < self->faces->count; f++) {
        uint32_t first = pk_sets_find(sets, f);
        if (first != f)
            self->slivers[f] = self->slivers[first];
        else if (!chosen || chosen[f])
            self->slivers[f] = (pk_sliver){judge_region(self, &regions[f], f, chosen), f,
                                           2 * regions[f].area / regions[f].perimeter};
    }
}

static const bool *narrow_faces_left(judge *self) {
    bool *narrow = PK_ZEROED(self->arena, bool, self->faces->count);
    uint32_t *sets = NULL;
    const region *singles = gather(self, narrow, &sets);
    for (size_t f = 1; f < self->faces->count; f++) {
        list_owners(self, &singles[f]);
        narrow[f] = !self->slivers[f].kind &&
                    is_narrow(&singles[f], strictest(self, self->limits.snaps, pk_min));
    }
    return narrow;
}

pk_sliver *pk_find_slivers(pk_arena *arena, const pk_near_misses *misses, const pk_faces *faces,
                           pk_sliver_limits limits) {
    judge self = {.arena = arena,
                  .misses = misses,
                  .faces = faces,
                  .limits = limits,
                  .slivers = PK_ZEROED(arena, pk_sliver, faces->count),
                  .lengths = PK_ZEROED(arena, double, misses->shells.count)};
    judge_regions(&self, NULL);
    judge_regions(&self, narrow_faces_left(&self));
    return self.slivers;
}
