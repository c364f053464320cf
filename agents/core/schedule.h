/* The order in which feature and group agents decide on whole features. */
#ifndef PK_AGENTS_CORE_SCHEDULE_H
#define PK_AGENTS_CORE_SCHEDULE_H

#include "agents/core/working_map.h"

/* A step does nothing, and costs nothing, unless the rules ask for it. */
typedef void pk_decision(pk_draft *draft);

/* Comes first, and settles the draft's `source`. */
void pk_decide_repairs(pk_draft *draft);
/* What the map shows, and in which form: before the graph is built. */
void pk_decide_contents(pk_draft *draft);
/* What follows from the lines' having moved. `edited` is the draft's map with those lines. */
void pk_decide_aftermath(pk_draft *draft, pk_dataset edited);

#endif
