/* Unites the polygons of each amalgam with their fills. */
#include "operators/merge/merge.h"

#include "base/union_find.h"

/* Holes that are too small close, unless an obstacle is in them. Cracks always do. */
static bool closes(pk_geos *geos, const pk_merger *self, uint32_t part, uint32_t heir,
                   pk_line hole) {
    const pk_limits *limits = pk_feature_limits(self->working, heir);
    double crack = limits->tolerance * limits->tolerance, area = fabs(pk_line_area(hole));
    if (area >= (limits->too_small == PK_TOO_SMALL_KEEP ? crack : limits->min_area))
        return false;
    if (area < crack)
        return true;
    PK_TREE_EACH (search, &self->polygons->tree, pk_line_box(hole))
        if (self->families[self->polygons->owners[search.item]] != self->families[heir] &&
            pk_line_crossings(hole,
                              *self->polygons->parts.features[search.item].paths->line.points))
            return false;
    pk_shape plug = pk_shape_of_paths(geos, (pk_path_list){&(pk_path){hole, PK_ROLE_SHELL}, 1, 1});
    return plug &&
           !pk_obstacles_near(geos, &self->obstacles, heir, plug, 0, &(uint32_t){0}).count &&
           !pk_is_foreign_ground(geos, &self->obstacles, part, part, plug);
}

static pk_shape close_holes(pk_geos *geos, const pk_merger *self, uint32_t part, uint32_t heir,
                            pk_shape whole) {
    pk_path_list rings = {0};
    pk_geos_to_paths(geos, &geos->scratch, whole, &rings);
    size_t kept = 0;
    for (size_t i = 0; i < rings.count; i++)
        if (rings.items[i].role != PK_ROLE_HOLE ||
            !closes(geos, self, part, heir, rings.items[i].line))
            rings.items[kept++] = rings.items[i];
    if (kept == rings.count)
        return whole;
    rings.count = kept;
    pk_shapes parts = pk_shape_polygons(geos, pk_shape_of_paths(geos, rings));
    /* One part may have lain in another's hole. */
    return parts.count == 1 ? *parts.items : pk_shape_union(geos, parts.items, parts.count);
}

static pk_shape union_of_fills(pk_geos *geos, const pk_amalgam *own) {
    pk_shapes fills = {0};
    pk_box_list boxes = {0};
    for (size_t i = 0; i < own->gaps.count; i++) {
        pk_shapes pieces =
            pk_shape_polygons(geos, pk_shape_of_paths(geos, own->all->fills[own->gaps.items[i]]));
        for (size_t k = 0; k < pieces.count; k++) {
            PK_PUSH(&geos->scratch, fills, pieces.items[k]);
            PK_PUSH(&geos->scratch, boxes, pk_shape_extent(geos, pieces.items[k]));
        }
    }
    uint32_t *sets = pk_sets_of_meeting_boxes(&geos->scratch, boxes.items, boxes.count);
    return pk_shape_union_by_sets(geos, fills, sets);
}

static pk_shape union_of_parts(pk_geos *geos, const pk_amalgam *own) {
    pk_shapes parts = {0};
    for (size_t i = 0; i < own->parts.count; i++)
        PK_PUSH(
            &geos->scratch, parts,
            pk_geos_of_polygons(geos, &own->all->polygons->parts.features[own->parts.items[i]]));
    uint32_t *sets = pk_sets_create(&geos->scratch, parts.count);
    for (size_t i = 0; i < own->gaps.count; i++) {
        const pk_polygon_gap *gap = &own->all->gaps.items[own->gaps.items[i]];
        if (gap->shortest.distance <= pk_rounding_at(gap->shortest.here))
            pk_sets_join(sets, pk_place_in_list(own->parts, gap->one),
                         pk_place_in_list(own->parts, gap->other));
    }
    return pk_shape_union_by_sets(geos, parts, sets);
}

typedef struct task {
    pk_amalgam *amalgam;
    pk_arena *outbox;
} task;

static void unite(pk_geos *geos, void *context) {
    const task *job = context;
    pk_amalgam *own = job->amalgam;
    /* Few parts meet each other, and few fills. So most vertices pass through one overlay, where
     * a union of them all would take them through one for each level of its tree. */
    pk_shape whole = pk_shape_either(geos, union_of_parts(geos, own), union_of_fills(geos, own));
    uint32_t part = own->all->gaps.items[own->gaps.items[own->gaps.count - 1]].one;
    whole = whole ? close_holes(geos, own->all, part, own->heir, whole) : NULL;
    pk_path_list rings = {0};
    if (whole && GEOSisValid_r(geos->handle, whole) == 1)
        pk_geos_to_paths(geos, job->outbox, whole, &rings);
    own->rings = (pk_path_list){PK_COPY(job->outbox, pk_path, rings.items, rings.count),
                                rings.count, rings.count};
}

static void unite_job(void *amalgams, pk_worker *worker, size_t index) {
    task job = {(pk_amalgam *)amalgams + index, &worker->outbox};
    if (job.amalgam->gaps.count)
        pk_geos_run(job.outbox, unite, &job);
}

void pk_unite_amalgams(pk_thread_pool *pool, pk_arena *arena, pk_amalgam *amalgams, size_t count) {
    pk_pool_run(pool, arena, count, unite_job, amalgams);
    for (pk_amalgam *own = amalgams; own < amalgams + count; own++) {
        own->rings.items = PK_COPY(arena, pk_path, own->rings.items, own->rings.count);
        for (size_t i = 0; i < own->rings.count; i++)
            own->rings.items[i].line = pk_line_copy(arena, own->rings.items[i].line);
    }
    pk_geos_trim();
}
