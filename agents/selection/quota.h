/* Which objects a layer shows: by `min_length`, and by rank, count and the radical law under
 * `select`. */
#pragma once

#include "model/spec.h"

static inline bool pk_has_quota(const pk_quota *quota) {
    return quota->has_min_rank || quota->count || quota->has_share;
}

/* How many of `count` objects may stay, and the key that says so. */
size_t pk_count_allowed(const pk_quota *quota, size_t count, const char **rule);
