#include "audit/suspects.h"

#include <string.h>

#include "agents/line/feature_agents.h"
#include "agents/line/segment_agents.h"

static bool concerns_segments(const pk_world *world, const pk_violation_record *violation) {
    for (size_t c = 0; c < world->constraints.count; c++)
        if (strcmp(world->constraints.items[c]->name, violation->constraint) == 0)
            return !world->constraints.items[c]->of_rings;
    return false;
}

static bool bounds_faulty_ring(const pk_world *world, uint32_t arc) {
    for (size_t b = 0; b < world->arcs[arc].bounds.count; b++) {
        const pk_face *face = &world->rings.items[world->arcs[arc].bounds.items[b].face].face;
        if (pk_face_is_too_small(face) || pk_face_change(face) > face->max_change)
            return true;
    }
    return false;
}

/* A stretch's box is that of the line as it is now, from which a lost cape lies its value away. */
static void suspect_around(pk_society *society, const pk_violation_record *violation,
                           bool *suspect) {
    const pk_world *world = &society->world;
    pk_arena_mark mark = pk_arena_here(society->scratch);
    double reach = violation->reach + world->pieces.slack +
                   (violation->of_source ? violation->value * world->spec->ground_per_mm : 0);
    pk_box box = pk_box_around(violation->place, reach);
    pk_index_list pieces = pk_piece_index_find(society->scratch, &world->pieces, &box, 1);
    pk_index_list segments = {0};
    for (size_t p = 0; p < pieces.count; p++)
        pk_segments_along(society->scratch, society,
                          pk_map_piece_stretch(&world->map, pieces.items[p]), &segments);
    for (size_t s = 0; s < segments.count; s++)
        suspect[segments.items[s]] = true;
    pk_arena_rewind(society->scratch, mark);
}

const bool *pk_suspect_segments(pk_society *society) {
    bool *suspect = PK_NEW(society->scratch, bool, society->segments.count);
    for (size_t s = 0; s < society->segments.count; s++)
        suspect[s] = bounds_faulty_ring(&society->world, society->segments.items[s].stretch.arc);
    const pk_history *history = society->history;
    for (size_t v = 0; v < history->violations.count; v++)
        if (concerns_segments(&society->world, &history->violations.items[v]))
            suspect_around(society, &history->violations.items[v], suspect);
    return suspect;
}
