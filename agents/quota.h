/* Which objects a layer shows: by `min_length`, and by rank, count and the radical law under
 * `select`. */
#ifndef PK_AGENTS_QUOTA_H
#define PK_AGENTS_QUOTA_H

#include "agents/draft.h"

/* For points, lines and areas alike. */
void pk_select_objects(pk_draft *draft);
/* `min_length` alone, for lines that later steps have shortened. */
void pk_drop_short_lines(pk_draft *draft);

#endif
