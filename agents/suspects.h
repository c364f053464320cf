/* The segments that may fall short of a constraint, going by the assessment of the whole map. */
#ifndef PK_AGENTS_SUSPECTS_H
#define PK_AGENTS_SUSPECTS_H

#include "agents/society.h"

/* One for each segment, in the society's scratch. The history must have its violations. */
const bool *pk_suspect_segments(pk_society *society);

#endif
