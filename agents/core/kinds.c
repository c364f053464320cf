#include "agents/core/kinds.h"

#include <string.h>

static const struct {
    pk_phase phase;
    const pk_agent_kind *kind;
    const char *stage; /* NULL to stay in the present one */
} SCHEDULE[] = {
    {PK_MENDING, .kind = &pk_mending_agents},
    /* What the previous sheet dropped must not count for anything below. */
    {PK_CONTENTS, .kind = &pk_succession_agents},
    /* Lengths are those of whole lines, and a sliver must not be taken for a pocket. */
    {PK_CONTENTS, .kind = &pk_snapping_agents},
    {PK_CONTENTS, .kind = &pk_chaining_agents},
    {PK_CONTENTS, .kind = &pk_level_agents},
    {PK_CONTENTS, .kind = &pk_object_agents},
    /* Faces are woken by their partition. */
    {PK_CONTENTS, .kind = &pk_partition_agents},
    /* Size is judged after merging and clipping, unless the rules list a collapse first. */
    {PK_CONTENTS, .kind = &pk_terrace_agents},
    {PK_CONTENTS, .kind = &pk_early_area_agents},
    {PK_CONTENTS, .kind = &pk_amalgam_agents},
    {PK_CONTENTS, .kind = &pk_cluster_agents},
    {PK_CONTENTS, .kind = &pk_relation_agents},
    {PK_CONTENTS, .kind = &pk_area_agents},
    {PK_CONTENTS, .kind = &pk_summit_agents},
    {PK_CONTENTS, .kind = &pk_archipelago_agents},
    {PK_CONTENTS, .kind = &pk_ring_agents},
    {PK_CONTENTS, .kind = &pk_built_area_agents},
    {PK_CONTENTS, .kind = &pk_island_agents},
    /* A dead end stays if it serves a place that stays, so points are thinned before networks. They
     * are placed last, among the lines that stay. */
    {PK_CONTENTS, .kind = &pk_narrow_mesh_agents},
    {PK_CONTENTS, .kind = &pk_symbol_agents},
    {PK_CONTENTS, .kind = &pk_network_agents},
    /* Only what stays needs room. Followers are woken by the plates that they follow. */
    {PK_PLACING, .kind = &pk_hairpin_agents},
    {PK_PLACING, .kind = &pk_conflict_agents},
    {PK_PLACING, .kind = &pk_follower_agents},
    /* A line gives way to one of another layer only if the two could not be parted. */
    {PK_PLACING, .kind = &pk_coincidence_agents},
    {PK_PLACING, .kind = &pk_point_agents},
    /* Legible stretches wait until the bends beside them have settled, or their work would be
       undone. */
    {PK_SHAPING, .kind = &pk_prescribed_agents},
    {PK_SHAPING, &pk_outline_agents, .stage = "enlarging"},
    {PK_SHAPING, &pk_bend_agents, .stage = "opening bends"},
    {PK_SHAPING, &pk_group_agents, .stage = "opening necks and crowds"},
    {PK_SHAPING, &pk_legible_stretch_agents, .stage = "smoothing"},
    {PK_RETURNING, &pk_outline_agents, .stage = "returning to what is left"},
    {PK_RETURNING, .kind = &pk_group_agents},
    {PK_FINISHING, .kind = &pk_economy_agents},
    /* Smoothed lines may find the room that rough ones did not. */
    {PK_SETTLING, .kind = &pk_conflict_agents},
    /* Simplified lines are shorter, and may enclose less. */
    {PK_SETTLING, .kind = &pk_island_agents},
    {PK_SETTLING, .kind = &pk_relation_agents},
    {PK_SETTLING, .kind = &pk_point_agents},
    {PK_SETTLING, .kind = &pk_network_agents},
    {PK_SETTLING, .kind = &pk_object_agents},
    /* Buildings give way to every line, and are woken by their blocks. */
    {PK_SETTLING, .kind = &pk_block_agents},
    /* Masks are exact only on lines that move no more. */
    {PK_SETTLING, .kind = &pk_contour_agents},
};

bool pk_begin_stage(pk_scheduler *scheduler, const char *stage) {
    pk_pool_trim(scheduler->pool);
    /* Only the rounds of one stage ask for the same large arrays again. */
    if (stage != scheduler->stage)
        pk_arena_trim(scheduler->scratch);
    scheduler->stage = stage;
    pk_scheduler_progress(scheduler, 0);
    return !scheduler->cancelled;
}

static void find_on_graphs(pk_scheduler *scheduler, const pk_agent_kind *kind) {
    PK_EACH_WORLD (scheduler) {
        PK_SCRATCH_SCOPE(scheduler->scratch);
        if (!scheduler->cancelled)
            kind->find(scheduler);
    }
}

void pk_run_phase(pk_scheduler *scheduler, pk_phase phase) {
    for (size_t i = 0; i < PK_COUNT(SCHEDULE) && !scheduler->cancelled; i++) {
        const pk_agent_kind *kind = SCHEDULE[i].kind;
        if (SCHEDULE[i].phase != phase ||
            (SCHEDULE[i].stage && !pk_begin_stage(scheduler, SCHEDULE[i].stage)))
            continue;
        pk_arena_mark mark = pk_arena_here(scheduler->scratch);
        if (kind->bit == PK_FOR_LINES)
            find_on_graphs(scheduler, kind);
        else if (kind->find)
            kind->find(scheduler);
        for (uint32_t layer = 0; kind->find_in_layer && layer < scheduler->working->map.layer_count;
             layer++) {
            kind->find_in_layer(scheduler, layer);
            pk_arena_rewind(scheduler->scratch, mark);
        }
        pk_arena_rewind(scheduler->scratch, mark);
    }
}

const pk_agent_class *pk_agent_class_named(const char *name) {
    for (size_t i = 0; name && i < PK_COUNT(SCHEDULE); i++)
        for (size_t c = 0; c < PK_COUNT(SCHEDULE[i].kind->classes); c++) {
            const pk_agent_class *own = &SCHEDULE[i].kind->classes[c];
            if (own->name && strcmp(own->name, name) == 0)
                return own;
        }
    return NULL;
}
