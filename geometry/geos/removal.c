#include "geometry/geos/removal.h"

#include <string.h>

#include "geometry/geos/bridge.h"

/* A shell's ground on its way to an heir. Only the heir's rings near it go through GEOS. */
typedef struct takeover {
    pk_arena *arena;
    pk_feature ground;
    pk_feature *heir;
    pk_path_list near;      /* the parts that the ground meets, with their holes near it */
    pk_path_list far_holes; /* their other holes */
    bool *involved;         /* for each of the heir's paths: it is in one of those lists */
    bool done;
} takeover;

static void drop_part(pk_feature *feature, size_t path) {
    size_t end = pk_part_end(feature, path);
    memmove(feature->paths + path, feature->paths + end,
            (feature->path_count - end) * sizeof *feature->paths);
    feature->path_count -= end - path;
}

static bool same_ring(pk_line one, pk_line other) {
    if (one.count != other.count || one.count < 2)
        return false;
    size_t edges = one.count - 1;
    size_t start = 0;
    while (start < edges && !pk_same(one.points[0], other.points[start]))
        start++;
    bool forward = start < edges;
    bool backward = forward;
    for (size_t i = 1; i < edges && (forward || backward); i++) {
        forward &= pk_same(one.points[i], other.points[(start + i) % edges]);
        backward &= pk_same(one.points[i], other.points[(start + edges - i) % edges]);
    }
    return forward || backward;
}

/* The usual enclave needs no overlay: it has no holes, and fills one of the heir's exactly. */
static bool close_hole(pk_feature *heir, pk_feature ground) {
    for (size_t p = 0; ground.path_count == 1 && p < heir->path_count; p++)
        if (heir->paths[p].role == PK_ROLE_HOLE &&
            same_ring(ground.paths[0].line, heir->paths[p].line)) {
            drop_part(heir, p);
            return true;
        }
    return false;
}

static const GEOSGeometry *polygons_of(pk_geos *geos, pk_path_list paths, size_t first) {
    pk_feature feature = {.paths = paths.items + first, .path_count = paths.count - first};
    return pk_geos_of_polygons(geos, &feature);
}

/* Enters the part at `shell` in the lists if the ground meets it. False if GEOS cannot tell. */
static bool consider_part(pk_geos *geos, takeover *self, const GEOSGeometry *ground, pk_box box,
                          size_t shell) {
    const pk_path *paths = self->heir->paths;
    size_t end = pk_part_end(self->heir, shell);
    size_t near_count = self->near.count;
    size_t far_count = self->far_holes.count;
    for (size_t p = shell; p < end; p++) {
        bool near = p == shell || pk_boxes_meet(box, pk_line_box(paths[p].line));
        pk_path_list *list = near ? &self->near : &self->far_holes;
        PK_PUSH(&geos->scratch, *list, paths[p]);
    }
    const GEOSGeometry *part = polygons_of(geos, self->near, near_count);
    const GEOSPreparedGeometry *prepared = part ? GEOSPrepare_r(geos->handle, ground) : NULL;
    if (!prepared)
        return false;
    char meets = GEOSPreparedIntersects_r(geos->handle, prepared, part);
    GEOSPreparedGeom_destroy_r(geos->handle, prepared);
    if (meets) {
        memset(self->involved + shell, true, end - shell);
    } else {
        self->near.count = near_count;
        self->far_holes.count = far_count;
    }
    return meets != 2;
}

/* GEOS turns rings its own way; the heir's stay as its source had them. */
static void orient(pk_path_list paths, bool anticlockwise_shells) {
    for (size_t p = 0; p < paths.count; p++) {
        pk_line ring = paths.items[p].line;
        bool anticlockwise = anticlockwise_shells == (paths.items[p].role == PK_ROLE_SHELL);
        if ((pk_line_area(ring) > 0) != anticlockwise)
            pk_points_reverse(ring.points, ring.count);
    }
}

static bool is_valid(pk_geos *geos, const GEOSGeometry *geometry) {
    return geometry && GEOSisValid_r(geos->handle, geometry) == 1;
}

/* The united parts take the place of the first part that was involved. */
static void rebuild_heir(pk_geos *geos, takeover *self, pk_path_list united) {
    pk_feature *heir = self->heir;
    pk_path_list paths = {0};
    size_t p = 0;
    for (; p < heir->path_count && !self->involved[p]; p++)
        PK_PUSH(&geos->scratch, paths, heir->paths[p]);
    for (size_t i = 0; i < united.count; i++)
        PK_PUSH(&geos->scratch, paths, united.items[i]);
    for (; p < heir->path_count; p++)
        if (!self->involved[p])
            PK_PUSH(&geos->scratch, paths, heir->paths[p]);
    if (paths.count > heir->path_count)
        heir->paths = PK_NEW(self->arena, pk_path, paths.count);
    if (paths.count)
        memcpy(heir->paths, paths.items, paths.count * sizeof *paths.items);
    heir->path_count = paths.count;
}

static const GEOSGeometry *snapped_to(pk_geos *geos, const GEOSGeometry *polygons,
                                      const GEOSGeometry *others, double rounding) {
    const GEOSGeometry *snapped =
        pk_geos_keep(geos, GEOSSnap_r(geos->handle, polygons, others, rounding));
    return snapped && (GEOSEqualsExact_r(geos->handle, snapped, polygons, 0) == 1 ||
                       is_valid(geos, snapped))
               ? snapped
               : polygons;
}

/* A vertex that misses the other's edge by a rounding error would leave a crack between them. */
static const GEOSGeometry *union_with(pk_geos *geos, const GEOSGeometry *ground,
                                      const GEOSGeometry *parts, double rounding) {
    if (!parts)
        return NULL;
    ground = snapped_to(geos, ground, parts, rounding);
    return pk_geos_keep(
        geos, GEOSUnion_r(geos->handle, snapped_to(geos, parts, ground, rounding), ground));
}

static const GEOSGeometry *all_involved(pk_geos *geos, const takeover *self) {
    pk_path_list paths = {0};
    for (size_t p = 0; p < self->heir->path_count; p++)
        if (self->involved[p])
            PK_PUSH(&geos->scratch, paths, self->heir->paths[p]);
    return polygons_of(geos, paths, 0);
}

static void unite(pk_geos *geos, void *context) {
    takeover *self = context;
    const pk_feature *heir = self->heir;
    const GEOSGeometry *ground = pk_geos_of_polygons(geos, &self->ground);
    if (!is_valid(geos, ground))
        return;
    pk_box box = pk_line_box(self->ground.paths[0].line);
    self->involved = PK_ZEROED(&geos->scratch, bool, heir->path_count);
    for (size_t p = 0; p < heir->path_count; p++)
        if (heir->paths[p].role == PK_ROLE_SHELL &&
            pk_boxes_meet(box, pk_line_box(heir->paths[p].line)) &&
            !consider_part(geos, self, ground, box, p))
            return;
    const GEOSGeometry *parts = self->near.count ? polygons_of(geos, self->near, 0) : ground;
    double rounding = pk_max(pk_rounding_at((pk_point){box.west, box.south}),
                             pk_rounding_at((pk_point){box.east, box.north}));
    const GEOSGeometry *whole =
        is_valid(geos, parts) ? union_with(geos, ground, parts, rounding) : NULL;
    /* With several parts in the result, only GEOS knows which of them a far hole belongs to. */
    if (whole && self->far_holes.count && GEOSGetNumGeometries_r(geos->handle, whole) > 1) {
        whole = union_with(geos, ground, all_involved(geos, self), rounding);
        self->far_holes.count = 0;
    }
    if (!whole)
        return;
    pk_path_list united = {0};
    pk_geos_to_paths(geos, self->arena, whole, &united);
    orient(united,
           pk_line_area((self->near.count ? self->near.items : self->ground.paths)->line) > 0);
    for (size_t i = 0; i < self->far_holes.count; i++)
        PK_PUSH(&geos->scratch, united, self->far_holes.items[i]);
    rebuild_heir(geos, self, united);
    self->done = true;
}

static bool bequeath(pk_arena *arena, pk_feature *giver, size_t shell, pk_feature *heir) {
    if (giver == heir || giver->paths[shell].role != PK_ROLE_SHELL)
        return false;
    pk_feature ground = pk_part_at(giver, shell);
    if (close_hole(heir, ground))
        return true;
    takeover self = {.arena = arena, .ground = ground, .heir = heir};
    pk_geos_run(arena, unite, &self);
    return self.done;
}

bool pk_dataset_remove(pk_arena *arena, pk_dataset *dataset, uint32_t feature, uint32_t path,
                       uint32_t heir) {
    if (feature >= dataset->feature_count || path >= dataset->features[feature].path_count)
        return false;
    pk_feature *giver = &dataset->features[feature];
    if (heir != PK_NO_HEIR &&
        (heir >= dataset->feature_count || !bequeath(arena, giver, path, &dataset->features[heir])))
        return false;
    drop_part(giver, path);
    return true;
}
