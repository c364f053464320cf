/* Joins outlines that almost match, within `topology.snap`: see docs/repairs.md. */
#ifndef PK_AGENTS_SNAPPING_H
#define PK_AGENTS_SNAPPING_H

#include "agents/draft.h"

void pk_snap_outlines(pk_draft *draft);

#endif
