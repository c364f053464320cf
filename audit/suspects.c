#include "audit/assessment.h"

#include "agents/line/segment_agents.h"

static bool bounds_faulty_ring(const pk_world *world, uint32_t arc) {
    for (size_t b = 0; b < world->arcs[arc].face_sides.count; b++) {
        const pk_face *face = &world->rings.items[world->arcs[arc].face_sides.items[b].face].face;
        if (pk_face_is_too_small(face) || pk_face_change(face) > face->max_change)
            return true;
    }
    return false;
}

/* A stretch's box is that of the line as it is now, from which a lost cape lies its value away. */
static void suspect_around(pk_scheduler *scheduler, const pk_violation_record *violation,
                           bool *suspect) {
    const pk_world *world = scheduler->world;
    PK_SCRATCH_SCOPE(scheduler->scratch);
    double reach = violation->reach + world->pieces.slack +
                   (violation->of_source ? violation->value * world->spec->ground_per_mm : 0);
    pk_box box = pk_box_around(violation->place, reach);
    pk_index_list pieces = pk_piece_index_find(scheduler->scratch, &world->pieces, &box, 1);
    pk_index_list segments = {0};
    for (size_t p = 0; p < pieces.count; p++)
        pk_segments_along(scheduler->scratch, scheduler,
                          pk_map_piece_stretch(&world->map, pieces.items[p]), &segments);
    for (size_t s = 0; s < segments.count; s++)
        suspect[segments.items[s]] = true;
}

const bool *pk_suspect_segments(pk_scheduler *scheduler) {
    /* A search around each of its many faults would cost more than a look at all the rest. */
    if (scheduler->world->in_solid_ink)
        return NULL;
    bool *suspect = PK_NEW(scheduler->scratch, bool, scheduler->world->segments.count);
    for (size_t s = 0; s < scheduler->world->segments.count; s++)
        suspect[s] =
            bounds_faulty_ring(scheduler->world, scheduler->world->segments.items[s].stretch.arc);
    const pk_history *history = scheduler->history;
    for (size_t v = 0; v < history->violations.count; v++)
        if (pk_concerns_segments(history->violations.items[v].constraint) &&
            pk_world_of(scheduler, history->violations.items[v].feature) == scheduler->world)
            suspect_around(scheduler, &history->violations.items[v], suspect);
    return suspect;
}
