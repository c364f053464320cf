/* The map while its whole features change, with its source and its lineage. */
#pragma once

#include "geometry/index/path_index.h"
#include "geometry/index/point_table.h"
#include "model/history.h"
#include "model/spec.h"

/* What has been done to a feature so far. */
typedef struct pk_ledger {
    uint32_t agent_id;
    uint32_t member;   /* one of the features that it has taken in, or PK_NO_INDEX */
    uint32_t revision; /* its place in the trial that last revised it; stale after that trial */
    bool is_redrawn, is_amalgam;
    /* Together, how far it lies from its source at most, beyond what a merge or collapse may. */
    double shift, displacement;

    double length, lost_length; /* as it was first drawn, and what of that is left out */
    double area, source_area;   /* the second includes the features that it has taken in */
    pk_feature first;           /* as it was drawn before any of its points moved */
} pk_ledger;

typedef struct pk_working_map {
    pk_arena *arena;   /* holds the paths and the history, and outlasts the run */
    pk_arena *scratch; /* rewound after each kind of agent */
    const pk_spec *spec;
    const struct pk_attributes *attributes; /* of the source; may be NULL */
    const uint32_t *layer_rules; /* each layer's limits before overrides; NULL for the first */
    const pk_dataset *source;
    pk_dataset map; /* the source's features in their order, then those that were added */
    /* The map from which the graph was built; NULL until its lines have settled. It lacks the
     * features that are added from then on. */
    const pk_dataset *before_edits;
    pk_dataset unmasked;    /* the map before its contours were cut; zeroed until they are */
    pk_point_table summits; /* the first points of the small rings that stay as such */
    pk_history *history;
    pk_ledger *ledgers;
    const pk_dataset *owed; /* the source, or what the relations leave of it once they clip */
    pk_path_index owed_paths, map_paths; /* each is empty until a trial needs it */
    int64_t *last_fids;                  /* of each layer */
    bool is_redrawn;                     /* more has happened to it than the removal of parts */
    size_t capacity;                     /* of the features, their lineage and their ledgers */
    const pk_feature *roomy_features;    /* the map's, unless it has been assembled afresh */
    uint32_t *slots; /* a hash table of twice that size, from keys to features plus one */
} pk_working_map;

/* Fills what follows `source`, which must be set with all before it and `history`. `last_fids` may
 * be NULL if the source has every feature of its input. */
void pk_working_open(pk_working_map *working, const int64_t *last_fids);

/* PK_NO_INDEX if there is none. */
uint32_t pk_layer_named(const pk_dataset *map, const char *name);
uint32_t pk_feature_index(const pk_working_map *working, pk_feature_key key);

/* "roads:12", in the scratch. */
const char *pk_feature_label(const pk_working_map *working, uint32_t feature);

/* Applies any change but PK_RESHAPE. Its points are not copied. False, with nothing changed, if it
 * does not fit the map. Pointers to features, lineage and ledgers do not survive PK_ADD. */
bool pk_apply_change(pk_working_map *working, const pk_change *change);

/* Builds the indexes that are empty. */
void pk_index_paths(pk_working_map *working);
/* The map's paths whose boxes meet `box`, in the scratch. The index must be built. */
pk_found_paths pk_map_paths_in(const pk_working_map *working, pk_box box);

/* Of its lines and rings; a point counts as a millimetre on the map. */
double pk_drawn_length(const pk_working_map *working, const pk_feature *feature);

/* With its lengths and areas, which are measured when they are first asked for. */
pk_ledger *pk_ledger_of(pk_working_map *working, uint32_t feature);

/* The share by which a polygon's area differs from its source's, as far as max_area_change limits
 * it: not if the source is too small, nor where a merge has filled gaps, nor in a coverage. */
double pk_area_change(const pk_working_map *working, const pk_feature *feature,
                      const pk_ledger *ledger);

/* The source feature whose attributes a feature has: itself, unless it was added. */
static inline uint32_t pk_original_of(const pk_working_map *working, uint32_t feature) {
    return feature < working->source->feature_count ? feature
                                                    : working->history->lineage[feature].origin;
}

static inline const pk_limits *pk_feature_limits(const pk_working_map *working, uint32_t feature) {
    return &working->spec->limits[working->map.features[feature].rule];
}

/* What is made from a protected feature is protected too. */
static inline bool pk_is_protected(const pk_working_map *working, uint32_t feature) {
    return pk_feature_limits(working, pk_original_of(working, feature))->is_protected;
}

/* The limits of a feature that is added to `layer` after the model of `origin`. */
static inline uint32_t pk_rule_in_layer(const pk_working_map *working, uint32_t layer,
                                        uint32_t origin) {
    if (origin != PK_NO_INDEX && working->map.features[origin].layer == layer)
        return working->map.features[origin].rule;
    return working->layer_rules ? working->layer_rules[layer] : 0;
}

static inline const pk_limits *pk_layer_limits(const pk_working_map *working, uint32_t layer) {
    return &working->spec->limits[pk_rule_in_layer(working, layer, PK_NO_INDEX)];
}
