/* Buildings become one by a closing with mitred joins, so that their corners survive (Damen et al.
 * 2008). Those that touch always do. In a block, only large ones that cannot be parted: a row of
 * detached houses would read as one hall. */
#include "geometry/geos/overlay.h"
#include "model/clearance.h"
#include "operators/buildings/layout.h"
#include "operators/buildings/outline.h"
#include "operators/cover/face.h"

static const double LARGE_AREAS = 1.5, MOST_GROWTH = 1.25;
enum { PUSHING_ROUNDS = 20 };

typedef struct closing {
    pk_arena *arena;
    const pk_feature *buildings;
    size_t count;
    double gap;
    pk_feature result; /* empty unless it is one polygon */
} closing;

static void close_gaps(pk_geos *geos, void *context) {
    closing *own = context;
    pk_shape *shapes = PK_NEW(&geos->scratch, pk_shape, own->count);
    for (size_t i = 0; i < own->count; i++)
        shapes[i] =
            pk_shape_mitred(geos, pk_geos_of_polygons(geos, &own->buildings[i]), own->gap / 2);
    pk_shape whole = pk_shape_mitred(geos, pk_shape_union(geos, shapes, own->count), -own->gap / 2);
    pk_path_list paths = {0};
    if (pk_shape_polygons(geos, whole).count != 1)
        return;
    pk_geos_to_paths(geos, &geos->scratch, whole, &paths);
    own->result =
        pk_walls_of(own->arena, &(pk_feature){.paths = paths.items, .path_count = paths.count});
}

/* The first is the largest, and takes in the others. */
static const char *join_terrace(pk_view *trial) {
    pk_working_map *working = trial->working;
    pk_feature *all = PK_NEW(working->scratch, pk_feature, trial->features.count);
    for (size_t i = 0; i < trial->features.count; i++)
        all[i] = working->map.features[trial->features.items[i]];
    closing own = {working->arena, all, trial->features.count,
                   .gap = 2 * pk_touching_gap(working->spec, trial->limits)};
    pk_geos_run(working->arena, close_gaps, &own);
    if (!own.result.path_count)
        return "they do not make one outline";
    pk_change_redraw(trial, *trial->features.items, own.result.paths, own.result.path_count);
    for (size_t i = 1; i < trial->features.count; i++)
        pk_change_retire(trial, trial->features.items[i], PK_MERGED, *trial->features.items);
    trial->remark = "one outline shows the buildings that touch";
    return NULL;
}

static bool is_large(const pk_plot *plot) {
    return plot->found.solid->area >= LARGE_AREAS * plot->limits->min_area;
}

static bool may_join(const pk_house *one, const pk_house *other) {
    const pk_plot *a = one->plot, *b = other->plot;
    double gap = 2 * pk_gap_between(a->limits, a->limits);
    return a->limits == b->limits && !a->is_protected && a->rank == b->rank && one->goal.solid &&
           other->goal.solid && is_large(a) && is_large(b) &&
           pk_parting_of(a->found, b->found, gap).gap < gap;
}

static bool join_pair(pk_arena *arena, const pk_block *block, uint32_t heir, uint32_t other) {
    pk_house *own = &block->houses[heir], *gone = &block->houses[other];
    const pk_limits *limits = own->plot->limits;
    pk_feature pair[] = {pk_solid_drawn(arena, own->goal.solid, own->goal.place),
                         pk_solid_drawn(arena, gone->goal.solid, gone->goal.place)};
    closing both = {arena, pair, 2, .gap = 2 * pk_gap_between(limits, limits)};
    pk_geos_run(arena, close_gaps, &both);
    if (!both.result.path_count)
        return false;
    pk_feature legible = pk_make_legible(arena, &both.result, limits);
    pk_placed whole = pk_placed_of(arena, &legible);
    if (whole.solid->area > MOST_GROWTH * (own->goal.solid->area + gone->goal.solid->area) ||
        !pk_find_room(&(pk_house_layout){.arena = arena, .block = block}, heir, &whole,
                      limits->min_edge))
        return false;
    own->now = own->goal = whole;
    gone->fate = PK_MERGED;
    gone->heir = own->plot->feature;
    gone->why = PK_WHY("it could not be parted from a large neighbour, so one outline shows both");
    return true;
}

static size_t count_large(const pk_block *block) {
    size_t count = 0;
    for (const pk_house *own = block->houses; own < block->houses + block->count; own++)
        count += pk_stands(own) && is_large(own->plot);
    return count;
}

/* Only the large ones push, on a copy, which tells the pairs that cannot be parted. */
static const char *join_in_block(pk_view *trial) {
    pk_arena *scratch = trial->working->scratch;
    if (count_large(trial->subject) < 2)
        return NULL;
    pk_block *block = pk_block_of_trial(trial), pushed = *block;
    pushed.houses = PK_COPY(scratch, pk_house, block->houses, block->total);
    pk_house_layout layout = pk_layout_of(scratch, &pushed, pk_usual_house_reach(block));
    for (uint32_t i = 0; i < block->count; i++) {
        const pk_plot *plot = pushed.houses[i].plot;
        if (pk_stands(&pushed.houses[i]) && is_large(plot) && pk_go_to_site(scratch, &pushed, i)) {
            block->houses[i].goal = pushed.houses[i].goal;
            pk_enter_house(&layout, i);
        }
    }
    pk_index_list crowded = pk_push_apart(&layout, PUSHING_ROUNDS);
    for (const uint32_t *i = crowded.items; i < crowded.items + crowded.count; i++) {
        uint32_t other = pk_intrusion_on_houses(&layout, *i, pushed.houses[*i].now).feature;
        if (other < *i && may_join(&block->houses[other], &block->houses[*i]) &&
            join_pair(scratch, block, other, *i))
            pushed.houses[*i].fate = PK_MERGED;
    }
    pk_change_block(trial);
    return NULL;
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    if (trial->kind == PK_FOR_FACE)
        return pk_join_like_faces(trial);
    return trial->kind == PK_FOR_TERRACE ? join_terrace(trial) : join_in_block(trial);
}

const pk_operator pk_amalgamate_operator = {
    .name = "amalgamate",
    .summary =
        "Gives one outline to buildings that touch or cannot be parted, or to close faces of "
        "one class",
    .action = "give them one outline",
    .kinds = PK_FOR_TERRACE | PK_FOR_BLOCK | PK_FOR_FACE,
    .apply = apply,
};
