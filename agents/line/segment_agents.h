/* An agent for each epsilon-segment. */
#pragma once

#include "agents/core/scheduler.h"

/* Room beyond a fault in which a change blends into the line. */
#define PK_MARGIN_EPSILONS 1.5

/* Segments the source, and has each agent take stock of its stretch. */
void pk_create_segment_agents(pk_scheduler *scheduler);
/* Each agent that is `suspect` measures what has become of its stretch, and the others are taken
 * to be satisfied. NULL suspects all. */
void pk_reassess_segments(pk_scheduler *scheduler, const bool *suspect);

/* Appends the indices of the segments that overlap a stretch. */
void pk_segments_along(pk_arena *arena, const pk_scheduler *scheduler, pk_stretch stretch,
                       pk_index_list *found);

/* What the rules prescribe instead of leaving it to the search: a classic operator with a fixed
 * parameter, and a strategy of selection. Feature agents carry these out on whole lines, before any
 * other agent wakes. A result need not score better, but every veto holds. */
bool pk_has_prescriptions(const pk_spec *spec);
