/* Thinning of networks under `density`: the tests T1 to T5 of Blana (2022). */
#ifndef PK_AGENTS_THINNING_H
#define PK_AGENTS_THINNING_H

#include "agents/draft.h"

void pk_thin_networks(pk_draft *draft);

#endif
