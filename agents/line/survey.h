/* The legibility of the whole map as it stands, for the lines that one size of disc governs. */
#pragma once

#include "agents/line/world.h"
#include "constraints/legibility/survey.h"

/* `pocket_share` scales the least area from which a pocket counts. Only the pieces stamped later
 * than `since` are judged, or all if that is 0. The pockets and clashes last until the thread pool
 * next runs. */
pk_survey pk_take_survey(pk_arena *arena, const pk_world *world, double epsilon,
                         double pocket_share, uint32_t since);
