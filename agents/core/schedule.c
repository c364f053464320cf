#include "agents/core/schedule.h"

#include "agents/area/areas.h"
#include "agents/area/small_rings.h"
#include "agents/network/mesh_collapse.h"
#include "agents/network/thinning.h"
#include "agents/point/points.h"
#include "agents/preprocessing/chaining.h"
#include "agents/preprocessing/mending.h"
#include "agents/preprocessing/snapping.h"
#include "agents/preprocessing/succession.h"
#include "agents/relation/repair.h"
#include "agents/selection/quota.h"

/* Areas come before networks, whose dead ends stay if they serve a settlement, and so does
 * the thinning of points, into which areas may collapse. Points are placed last, among the lines
 * that stay. Size is judged after merging. */
static pk_decision *const CONTENTS[] = {

    pk_snap_outlines,       pk_chain_lines,      pk_select_objects,
    pk_merge_areas,         pk_aggregate_points, pk_repair_relations,
    pk_collapse_thin_areas, pk_collapse_areas,   pk_eliminate_small_rings,
    pk_move_islands,        pk_collapse_meshes,  pk_thin_points,
    pk_thin_networks,       pk_place_points,     NULL,
};

/* Simplified lines are shorter, and may enclose less. */
static pk_decision *const POST_PROCESSING[] = {
    pk_move_islands,  pk_repair_relations, pk_place_points,
    pk_thin_networks, pk_drop_short_lines, NULL,
};

static void take(pk_working_map *working, pk_decision *const *steps) {
    for (; *steps; steps++) {
        pk_arena_mark mark = pk_arena_here(working->scratch);
        (*steps)(working);
        pk_arena_rewind(working->scratch, mark);
    }
}

void pk_decide_repairs(pk_working_map *working) {
    pk_arena_mark mark = pk_arena_here(working->scratch);
    pk_mend_polygons(working);
    pk_arena_rewind(working->scratch, mark);
}

void pk_decide_contents(pk_working_map *working) {
    take(working, CONTENTS);
}

void pk_post_process(pk_working_map *working, pk_dataset edited) {
    working->before_edits = PK_COPY(working->arena, pk_dataset, &working->map, 1);
    working->map = edited;
    take(working, POST_PROCESSING);
}
