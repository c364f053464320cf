/* Drafts the fills of a layer's gaps in parallel. They are then laid one after the other, which
 * tells the polygons that they join. */
#include "base/union_find.h"
#include "geometry/window.h"
#include "operators/merge/merge.h"

/* Keeps a window's sides off the vertices of data that lies on a grid. */
static const double WINDOW_SLACK_SHARE = 1e-4 / PK_PI;

/* One piece of a gap's fill. */
typedef struct piece {
    pk_path_list rings;
    pk_index_list tied; /* the other features that it touches, and that may merge */
} piece;

/* In a worker's outbox. */
typedef struct draft {
    PK_LIST(piece) pieces;
    pk_box box;
    uint32_t culprit; /* a feature that was in the way, or PK_NO_INDEX */
} draft;

typedef struct filler {
    pk_merger *merger;
    bool *valid;      /* of each part */
    draft *drafts;    /* of each gap */
    pk_box_tree tree; /* of the drafts */
} filler;

typedef struct task {
    filler *all;
    pk_arena *outbox;
    size_t index;
} task;

pk_shape pk_shape_of_paths(pk_geos *geos, pk_path_list paths) {
    return pk_geos_of_polygons(geos,
                               &(pk_feature){.paths = paths.items, .path_count = paths.count});
}

static void check_part(pk_geos *geos, void *context) {
    const task *own = context;
    const pk_merger *self = own->all->merger;
    pk_shape part = pk_geos_of_polygons(geos, &self->polygons->parts.features[own->index]);
    own->all->valid[own->index] = part && GEOSisValid_r(geos->handle, part) == 1;
    if (self->obstacles.homes && own->all->valid[own->index])
        pk_shape_middle(geos, part, &self->obstacles.homes[own->index]);
}

static void check_job(void *context, pk_worker *worker, size_t index) {
    pk_geos_run(&worker->outbox, check_part, &(task){context, &worker->outbox, index});
}

static pk_feature part_within(pk_geos *geos, const pk_merger *self, uint32_t part, pk_box box) {
    box = pk_box_grown(box, WINDOW_SLACK_SHARE * self->within);
    pk_found_paths rings = {0};
    pk_path_index_find(&geos->scratch, &self->rings, box, &rings);
    size_t count = 0;
    for (size_t i = 0; i < rings.count; i++)
        if (rings.items[i]->feature == part)
            rings.items[count++] = rings.items[i];
    return pk_cut_to_window(&geos->scratch, rings.items, count, box, &(pk_point_table){0});
}

static void add_piece(pk_geos *geos, const task *own, pk_shape fill) {
    const pk_merger *self = own->all->merger;
    const uint32_t *owners = self->polygons->owners;
    const pk_polygon_gap *gap = &self->gaps.items[own->index];
    pk_box box = pk_shape_extent(geos, fill);
    piece fresh = {0};
    pk_geos_to_paths(geos, own->outbox, fill, &fresh.rings);
    fresh.rings.items = PK_COPY(own->outbox, pk_path, fresh.rings.items, fresh.rings.count);
    PK_TREE_EACH (search, &self->polygons->tree, box) {
        uint32_t other = owners[search.item];
        if (other == owners[gap->one] || other == owners[gap->other] ||
            !pk_may_merge(&self->obstacles, owners[gap->one], other))
            continue;
        pk_feature near = part_within(geos, self, search.item, box);
        if (near.path_count && pk_shapes_meet(geos, fill, pk_geos_of_polygons(geos, &near)))
            PK_PUSH(own->outbox, fresh.tied, other);
    }
    draft *whole = &own->all->drafts[own->index];
    whole->box = pk_box_union(whole->box, box);
    PK_PUSH(own->outbox, whole->pieces, fresh);
}

static void draft_fill(pk_geos *geos, void *context) {
    const task *own = context;
    const pk_merger *self = own->all->merger;
    const pk_polygon_gap *gap = &self->gaps.items[own->index];
    uint32_t feature = self->polygons->owners[gap->one];
    const pk_limits *limits = pk_feature_limits(self->working, feature);
    pk_arguments arguments = pk_merge_choice(limits)->arguments;
    pk_merge_link link = {.gap = gap,
                          .within = self->within,
                          .width = pk_argument(&arguments, PK_MERGE_NECK, pk_epsilon(limits))};
    link.one = part_within(geos, self, gap->one, pk_merge_window(&link));
    link.other = part_within(geos, self, gap->other, pk_merge_window(&link));
    pk_shapes pieces = pk_fill_gap(geos, &link);
    for (pk_shape *whole = pieces.items; pieces.count--; whole++) {
        pk_shapes near = pk_obstacles_near(geos, &self->obstacles, feature, *whole, link.width / 2,
                                           &own->all->drafts[own->index].culprit);
        pk_shapes clear = {whole, 1, 1};
        if (near.count)
            clear =
                pk_fill_around(geos, &link, *whole, pk_shape_collect(geos, near.items, near.count));
        for (const pk_shape *fill = clear.items; clear.count--; fill++)
            if (!pk_is_foreign_ground(geos, &self->obstacles, gap->one, gap->other, *fill))
                add_piece(geos, own, *fill);
    }
}

static void draft_job(void *context, pk_worker *worker, size_t index) {
    filler *all = context;
    const pk_merger *self = all->merger;
    const pk_polygon_gap *gap = &self->gaps.items[index];
    all->drafts[index] =
        (draft){.box = pk_box_around(gap->shortest.here, 0), .culprit = PK_NO_INDEX};
    if (pk_may_merge(&self->obstacles, self->polygons->owners[gap->one],
                     self->polygons->owners[gap->other]))
        pk_geos_run(&worker->outbox, draft_fill, &(task){all, &worker->outbox, index});
}

/* A piece ties in whatever of the layer it touches, unless that is a fill of another kind. */
static void lay_piece(pk_geos *geos, const filler *all, size_t index, piece fresh) {
    pk_merger *self = all->merger;
    const uint32_t *owners = self->polygons->owners;
    uint32_t feature = owners[self->gaps.items[index].one];
    pk_index_list tied = {0};
    PK_TREE_EACH (search, &all->tree, pk_line_box(fresh.rings.items->line)) {
        uint32_t other = owners[self->gaps.items[search.item].one];
        if (!self->fills[search.item].count ||
            pk_sets_find(self->families, other) == pk_sets_find(self->families, feature) ||
            !pk_shapes_meet(geos, pk_shape_of_paths(geos, fresh.rings),
                            pk_shape_of_paths(geos, self->fills[search.item])))
            continue;
        if (!pk_may_merge(&self->obstacles, feature, other))
            return;
        PK_PUSH(&geos->scratch, tied, other);
    }
    for (size_t i = 0; i < tied.count; i++)
        pk_sets_join(self->families, feature, tied.items[i]);
    for (size_t i = 0; i < fresh.tied.count; i++)
        pk_sets_join(self->families, feature, fresh.tied.items[i]);
    pk_arena *scratch = self->working->scratch;
    for (const pk_path *ring = fresh.rings.items; fresh.rings.count--; ring++)
        PK_PUSH(scratch, self->fills[index],
                (pk_path){pk_line_copy(scratch, ring->line), ring->role});
}

static void lay_fill(pk_geos *geos, const filler *all, size_t index) {
    pk_merger *self = all->merger;
    const pk_polygon_gap *gap = &self->gaps.items[index];
    const draft *own = &all->drafts[index];
    uint32_t one = self->polygons->owners[gap->one], other = self->polygons->owners[gap->other];
    if (self->obstacles.invalid[one] || self->obstacles.invalid[other])
        self->refusals[index] = "one of the polygons is invalid";
    if (!pk_may_merge(&self->obstacles, one, other))
        return;
    for (size_t i = 0; i < own->pieces.count; i++)
        lay_piece(geos, all, index, own->pieces.items[i]);
    self->linked[index] = self->fills[index].count || gap->shortest.distance == 0;
    if (self->linked[index])
        pk_sets_join(self->families, one, other);
    else if (own->culprit == PK_NO_INDEX)
        self->refusals[index] = "the ground between them belongs to something else";
    else
        self->refusals[index] = pk_arena_printf(self->working->scratch, "feature %s is in the way",
                                                pk_feature_label(self->working, own->culprit));
}

static void lay_fills(pk_geos *geos, void *context) {
    filler *all = context;
    pk_merger *self = all->merger;
    pk_arena *scratch = self->working->scratch;
    self->fills = PK_ZEROED(scratch, pk_path_list, self->gaps.count);
    self->linked = PK_ZEROED(scratch, bool, self->gaps.count);
    self->refusals = PK_ZEROED(scratch, const char *, self->gaps.count);
    self->families = pk_sets_create(scratch, self->working->map.feature_count);
    pk_box *boxes = PK_NEW(&geos->scratch, pk_box, self->gaps.count);
    for (size_t i = 0; i < self->gaps.count; i++)
        boxes[i] = all->drafts[i].box;
    all->tree = pk_box_tree_build(&geos->scratch, boxes, self->gaps.count);
    for (size_t i = 0; i < self->gaps.count; i++) {
        lay_fill(geos, all, i);
        pk_geos_clear(geos);
    }
    for (size_t f = 0; f < self->working->map.feature_count; f++)
        self->families[f] = pk_sets_find(self->families, f);
}

pk_merger *pk_fill_gaps(pk_working_map *working, pk_thread_pool *pool, uint32_t layer,
                        double within) {
    pk_arena *scratch = working->scratch;
    pk_merger *self = PK_NEW(scratch, pk_merger, 1);
    *self = (pk_merger){working, pk_merge_obstacles_of(working, layer), .within = within};
    const pk_polygons *polygons = self->polygons = &self->obstacles.polygons[layer];
    if (self->obstacles.key.lacking)
        return self;
    self->rings = pk_path_index_of(scratch, &polygons->parts);
    self->gaps = pk_find_polygon_gaps(scratch, polygons, within);
    filler all = {self, PK_NEW(scratch, bool, polygons->parts.feature_count),
                  .drafts = PK_NEW(scratch, draft, self->gaps.count)};
    pk_pool_run(pool, scratch, polygons->parts.feature_count, check_job, &all);
    for (size_t i = 0; i < polygons->parts.feature_count; i++)
        self->obstacles.invalid[polygons->owners[i]] |= !all.valid[i];
    pk_pool_run(pool, scratch, self->gaps.count, draft_job, &all);
    pk_geos_run(scratch, lay_fills, &all);
    return self;
}
