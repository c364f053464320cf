/* Joins outlines that almost match, within `topology.snap`: see docs/repairs.md. */
#ifndef PK_AGENTS_PREPROCESSING_SNAPPING_H
#define PK_AGENTS_PREPROCESSING_SNAPPING_H

#include "agents/core/turn.h"

void pk_snap_outlines(pk_working_map *working);

#endif
