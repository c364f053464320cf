/* Segments that fail alone are woken together, as a group. */
#ifndef PK_AGENTS_LINE_GROUP_AGENTS_H
#define PK_AGENTS_LINE_GROUP_AGENTS_H

#include "agents/core/scheduler.h"

/* Surveys the map, and wakes an agent for each cluster of faults: the segment's own if it lies on
 * one, or else a new group. Returns the number of clusters. */
size_t pk_wake_groups(pk_scheduler *scheduler, int round, bool with_grain);

#endif
