/* Explanations of what happened to a feature or a place, from a stored result alone. */
#ifndef PERKAL_EXPLAIN_H
#define PERKAL_EXPLAIN_H

#include <stdint.h>

#include "perkal/geometry.h"
#include "perkal/report.h"

/* Each tells what was wrong, what was tried, refused and kept, and what remains, in the output of
 * pk_generalize at `path`. The caller frees `*text` with free(); on failure it is NULL. */

/* Of any feature of the source, whether or not it reached the map. */
pk_status pk_explain_feature(const char *path, const char *layer, int64_t feature_id,
                             pk_summary_format format, char **text, pk_error *error);

/* Of whatever the source has nearest to `place`, which is in the map's coordinate system. Fails if
 * the place is in no polygon and over 5 mm on the map from everything. */
pk_status pk_explain_place(const char *path, pk_point place, pk_summary_format format, char **text,
                           pk_error *error);

#endif
