/* Enters the decisions of selection by size in the history. */
#ifndef PK_AGENTS_AREA_SMALL_RING_LOG_H
#define PK_AGENTS_AREA_SMALL_RING_LOG_H

#include "geometry/dataset.h"
#include "model/history.h"
#include "model/working_map.h"

typedef struct pk_selection_log {
    pk_arena *arena;
    pk_history *history;
    pk_working_map *working;
    uint32_t *present_states; /* of each feature's agent; 0 until it wakes */
} pk_selection_log;

/* A ring or closed line that falls short of `size.min_area`. */
typedef struct pk_small_ring {
    uint32_t feature, path;
    pk_path shape;
    double area_mm2, min_area_mm2;
} pk_small_ring;

/* `was_last` says that the feature has nothing left. */
void pk_log_removal(pk_selection_log *log, const pk_small_ring *ring, uint32_t heir, bool was_last);
/* `cause` completes the sentence "The ring is too small, but stays because ...". */
void pk_log_refusal(pk_selection_log *log, const pk_small_ring *ring, const char *cause);

#endif
