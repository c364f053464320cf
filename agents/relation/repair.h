/* Features that break one of the `relations` are clipped, moved or deleted, as it says. */
#ifndef PK_AGENTS_RELATION_REPAIR_H
#define PK_AGENTS_RELATION_REPAIR_H

#include "agents/core/turn.h"

/* Points that are to move are left to pk_place_points, which knows of their symbols. */
void pk_repair_relations(pk_working_map *working);

pk_complaint pk_relation_complaint(const pk_working_map *working, const pk_relation *relation);

#endif
