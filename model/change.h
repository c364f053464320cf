/* All that can happen to a map. Operators return changes, the recorder applies and stores them, and
 * a replay applies them again. */
#pragma once

#include "base/arena.h"
#include "geometry/dataset.h"
#include "geometry/track.h"

#define PK_NO_INDEX UINT32_MAX

/* Names a feature in any run on the same data, whatever its place in an array. */
typedef struct pk_feature_key {
    const char *layer; /* NULL for no feature */
    int64_t fid;
} pk_feature_key;

static inline pk_feature_key pk_key_of(const pk_dataset *map, uint32_t feature) {
    if (feature == PK_NO_INDEX)
        return (pk_feature_key){0};
    return (pk_feature_key){map->layer_names[map->features[feature].layer],
                            map->features[feature].fid};
}

typedef enum pk_fate { PK_KEPT, PK_MERGED, PK_COLLAPSED, PK_ELIMINATED, PK_FATE_COUNT } pk_fate;

/* As the tables have them. */
extern const char *const pk_fate_names[PK_FATE_COUNT];

typedef enum pk_change_kind {
    PK_RESHAPE,     /* `track` replaces its range of stations on `arc`, or all of a closed arc */
    PK_REMOVE_PART, /* a ring or closed line goes; `other`, if any, gets its ground */
    PK_REDRAW,
    PK_ADD,        /* `other` is the source feature whose attributes it takes */
    PK_MASK,       /* a contour stays in the data, but is not drawn */
    PK_MARK_INDEX, /* it becomes an index contour */
    PK_RETIRE,     /* `other`, if any, stands for it */
} pk_change_kind;

/* As the tables have them, up to PK_RETIRE, for which they have the fate. */
extern const char *const pk_change_names[PK_RETIRE];

static inline void pk_mark_feature(pk_feature *feature, pk_change_kind mark) {
    feature->is_masked |= mark == PK_MASK;
    feature->is_index |= mark == PK_MARK_INDEX;
}

typedef struct pk_change {
    pk_change_kind kind;
    pk_fate fate;
    uint32_t arc;
    uint32_t part;    /* the path that goes, or the strand that is reshaped */
    bool after_edits; /* a whole feature changed after the lines had settled */
    pk_feature_key feature, other;
    pk_track track; /* of a part that goes, only the line */
    pk_path *paths; /* if a part goes, those of `other` with its ground; NULL to work them out */
    size_t path_count;
    const char *parameters; /* this feature's share of its state's, as JSON that outlasts the run;
                               or NULL */
} pk_change;

typedef PK_LIST(pk_change) pk_changes;
