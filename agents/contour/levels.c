/* The contours of one height act as one. A level off the sheet's interval goes, and every fifth of
 * the others becomes an index contour. */
#include "agents/contour/contours.h"
#include "measures/relief/crowding.h"

static const char *cause_of(pk_arena *arena, pk_interval_choice choice) {
    const char *step = pk_height_text(arena, choice.interval.step);
    if (!(choice.finer_step > 0))
        return pk_arena_printf(arena, "the rules ask for an interval of %s", step);
    return pk_arena_printf(
        arena, "the interval is %s, since at %s the contours are crowded on %.0f%% of their length",
        step, pk_height_text(arena, choice.finer_step), 100 * choice.crowded_share);
}

static void find_in_layer(pk_scheduler *scheduler, uint32_t layer) {
    pk_arena *scratch = scheduler->scratch;
    pk_relief relief = pk_working_relief(scheduler->working, layer);
    if (!relief.levels.count)
        return;
    pk_interval_choice choice = pk_choose_interval(scratch, &relief);
    pk_index_list *features = PK_ZEROED(scratch, pk_index_list, relief.levels.count + 1);
    for (size_t c = 0; c < relief.contours.count; c++)
        PK_PUSH(scratch, features[relief.contours.items[c].level],
                relief.contours.items[c].feature);
    const char *cause = cause_of(scratch, choice);
    for (size_t i = 0; i < relief.levels.count; i++) {
        PK_SCRATCH_SCOPE(scratch);
        pk_level_on_sheet level = {relief.levels.items[i].height, choice.interval,
                                   choice.keeps_all};
        pk_index_list_settle(&features[i]);
        pk_wake(scheduler, (pk_agent){&pk_level_agents, .features = features[i], .subject = &level,
                                      .remark = cause});
    }
}

/* A whole level leaves nothing loose behind, and its lines are all over the map. */
static const char *with_no_audit(pk_arena *arena, pk_view *trial) {
    (void)arena;
    trial->needs_no_audit = true;
    return NULL;
}

const pk_agent_kind pk_level_agents = {PK_FOR_LEVEL,
                                       PK_CLASS_CONTOUR,
                                       .classes = {{"level", "With the contours of its height"}},
                                       .is_group = true,
                                       .find_in_layer = find_in_layer,
                                       .with = with_no_audit,
                                       .strategy = pk_first_allowed};
