/* The loop that every agent runs: evaluate, select an operator, apply, reassess. */
#ifndef PK_AGENTS_CORE_SEARCH_H
#define PK_AGENTS_CORE_SEARCH_H

#include "agents/core/state.h"
#include "agents/core/task.h"
#include "agents/line/world.h"

/* Reads the world and changes nothing. The report lives in `outbox`; `scratch` is rewound. */
pk_search_result pk_search(pk_arena *scratch, pk_arena *outbox, const pk_world *world,
                           const pk_task *task);

/* The state that an operator leads to, not yet judged; NULL if it changes nothing. */
pk_state *pk_state_after(pk_arena *arena, pk_state *parent, pk_choice choice);
/* The same, for `lines` that the operator has drawn already. */
pk_state *pk_state_drawn(pk_arena *arena, pk_state *parent, pk_choice choice, pk_line *lines);
/* The line of each strand. */
pk_line *pk_present_lines(pk_arena *arena, const pk_site *site);

#endif
