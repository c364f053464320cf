/* The order in which feature and group agents decide on whole features. */
#ifndef PK_AGENTS_CORE_SCHEDULE_H
#define PK_AGENTS_CORE_SCHEDULE_H

#include "agents/core/turn.h"

/* A step does nothing, and costs nothing, unless the rules ask for it. */
typedef void pk_decision(pk_working_map *working);

/* Comes first, and settles the working map's `source`. */
void pk_decide_repairs(pk_working_map *working);
/* What the map shows, and in which form: before the graph is built. */
void pk_decide_contents(pk_working_map *working);
/* What follows from the lines' having moved. `edited` is the working map's map with those lines. */
void pk_post_process(pk_working_map *working, pk_dataset edited);

#endif
