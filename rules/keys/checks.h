/* The key `checks`: a map from checks to their `max_rate` and `binding`. It cascades value by
 * value. */
#pragma once

#include "rules/reader.h"

pk_names pk_check_names(pk_arena *arena, const pk_vocabulary *known);

/* Replaces `*held`, which may be NULL, by itself with what `node` says. */
pk_status pk_check_rules_read(const pk_rules_reader *reader, const pk_yaml *node,
                              const pk_setting **held);
/* What holds at `level` after the cascade, or NULL; if `own_only`, just what is written there. */
const pk_setting *pk_check_rules_at(pk_arena *arena, const pk_level *level, bool own_only);
