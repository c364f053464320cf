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

static void drop_small_rings(pk_draft *draft) {
    draft->map =
        pk_select_by_size(draft->arena, draft->scratch, &draft->map, draft->spec, draft->history);
    draft->capacity = draft->map.feature_count;
}

/* Areas come before networks, whose dead ends stay if they serve a settlement, and so does
 * the thinning of points, into which areas may collapse. Points are placed last, among the lines
 * that stay. Size is judged after merging. */
static pk_decision *const CONTENTS[] = {
    pk_succeed_previous_sheet,
    pk_snap_outlines,
    pk_chain_lines,
    pk_select_objects,
    pk_merge_areas,
    pk_aggregate_points,
    pk_repair_relations,
    pk_collapse_thin_areas,
    pk_collapse_areas,
    drop_small_rings,
    pk_move_islands,
    pk_collapse_meshes,
    pk_thin_points,
    pk_thin_networks,
    pk_place_points,
    NULL,
};

/* Simplified lines are shorter, and may enclose less. */
static pk_decision *const AFTERMATH[] = {
    pk_move_islands,  pk_repair_relations, pk_place_points,
    pk_thin_networks, pk_drop_short_lines, NULL,
};

static void take(pk_draft *draft, pk_decision *const *steps) {
    for (; *steps; steps++) {
        pk_arena_mark mark = pk_arena_here(draft->scratch);
        (*steps)(draft);
        pk_arena_rewind(draft->scratch, mark);
    }
    pk_draft_close(draft);
}

void pk_decide_repairs(pk_draft *draft) {
    pk_arena_mark mark = pk_arena_here(draft->scratch);
    pk_mend_polygons(draft);
    pk_arena_rewind(draft->scratch, mark);
}

void pk_decide_contents(pk_draft *draft) {
    take(draft, CONTENTS);
}

void pk_decide_aftermath(pk_draft *draft, pk_dataset edited) {
    draft->before_edits = PK_COPY(draft->arena, pk_dataset, &draft->map, 1);
    draft->map = edited;
    take(draft, AFTERMATH);
}
