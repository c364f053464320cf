/* The keys of `select`, for one layer. */
#pragma once

#include "model/layer_spec.h"
#include "rules/level.h"

/* Refuses keys that lack another, and a rank that the layer does not have. */
pk_status pk_quota_check(pk_arena *arena, const pk_level *level, pk_error *error);
pk_quota pk_quota_of(pk_arena *arena, const pk_level *level, double scale_denominator);
