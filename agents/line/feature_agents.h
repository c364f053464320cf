/* An agent for each feature, which minds the size and the area of its rings. */
#ifndef PK_AGENTS_LINE_FEATURE_AGENTS_H
#define PK_AGENTS_LINE_FEATURE_AGENTS_H

#include "agents/core/scheduler.h"

/* Wakes those with a ring that is too small, or whose area has changed too much. Returns how many
 * rings that was. */
size_t pk_wake_features(pk_scheduler *scheduler);

static inline bool pk_face_is_too_small(const pk_face *face) {
    return face->area < face->least_area;
}
static inline double pk_face_change(const pk_face *face) {
    return fabs(face->area / face->source_area - 1);
}

#endif
