/* The loop that every agent runs: evaluate, select an operator, apply, reassess. */
#ifndef PK_AGENTS_SEARCH_H
#define PK_AGENTS_SEARCH_H

#include "agents/task.h"
#include "agents/world.h"

/* Reads the world and changes nothing. The report lives in `outbox`; `scratch` is rewound. */
pk_report pk_search(pk_arena *scratch, pk_arena *outbox, const pk_world *world,
                    const pk_task *task);

#endif
