/* What the checks of relations between features know of both data sets. */
#pragma once

#include "constraints/constraint.h"
#include "constraints/findings.h"
#include "constraints/size/made_by_rule.h"
#include "measures/topology/meetings.h"

/* How far a line's end or an island may have moved and still be known again: the positional
 * accuracy that Blana (2022) asks of a map, or as far as the rules let it be displaced. */
static inline double pk_recognition_reach(const pk_spec *spec) {
    double reach = spec->ground_per_mm;
    for (size_t i = 0; i < spec->limit_count; i++)
        if (spec->limits[i].max_displacement > 0)
            reach = pk_max(reach, pk_farthest_shift(&spec->limits[i]));
    return reach;
}

typedef struct pk_layout {
    pk_faces faces;
    pk_meeting_index meetings;
    /* For each feature: a label that it shares with all its relatives, in both data sets. Labels
     * are less than the two data sets' features together. */
    const uint32_t *lineages;
} pk_layout;

typedef struct pk_contact_case {
    pk_arena *arena;
    const pk_case *subject;
    pk_findings *findings;
    pk_layout source, map;
    pk_relatives *heirs; /* of each source feature: those that have a geometry */
    pk_point_list *tips; /* of each feature of the map: its points and line ends, west to east */
    bool **specks;       /* [source feature][path]: it is too small to show */
    const pk_merge_right **rights; /* [layer that merges][other layer] */
} pk_contact_case;

pk_inspection pk_inspect_contacts;

void pk_check_crossings(const pk_contact_case *with);
void pk_check_connections(const pk_contact_case *with);
void pk_check_sides(const pk_contact_case *with);

/* 0 for points, 1 for lines, 2 for polygons; the feature must have a geometry. */
static inline int pk_dimension_of(const pk_layout *layout, uint32_t feature) {
    pk_role role = layout->faces.dataset->features[feature].paths[0].role;
    return role < PK_ROLE_SHELL ? (int)role : 2;
}

static inline const pk_path *pk_path_at(const pk_layout *layout, pk_path_id id) {
    return &layout->faces.dataset->features[id.feature].paths[id.path];
}

/* Whether it is a ring of the source that is too small to show. */
static inline bool pk_is_small_ring(const pk_contact_case *with, pk_path_id id) {
    return with->specks[id.feature][id.path] &&
           pk_path_at(&with->source, id)->role >= PK_ROLE_SHELL;
}

/* The distance from `p` to the nearest point feature or line end among a source feature's
 * heirs, or INFINITY. It sets `place` and `heir`. */
double pk_nearest_tip(const pk_contact_case *with, uint32_t feature, pk_point p, pk_point *place,
                      uint32_t *heir);

/* Whether one of two features of the map was merged, and the rules let it cover the other. */
bool pk_merge_may_cover(const pk_contact_case *with, uint32_t one, uint32_t other);

/* Where loops and parallels may collapse, a junction or a crossing passes from the line that had it
 * to the one that stands for it. It must stay within ε of its place. */

/* Whether a meeting on the map was taken over from another line of the source. */
bool pk_was_taken_over(const pk_contact_case *with, const pk_meeting *meeting);
/* Whether a meeting of the source was handed over to another line of the map. */
bool pk_was_handed_over(const pk_contact_case *with, const pk_meeting *meeting);

/* Polygons too small to show that hang together. When their ground is shared out, the features
 * around them come to meet, though no single speck touched both. */
typedef PK_LIST(uint32_t) pk_chain_list;

typedef struct pk_speck_chains {
    pk_path_ids specks; /* the tree's items */
    pk_box_tree tree;
    uint32_t *chains;   /* of each speck */
    pk_chain_list *met; /* for each source feature, the chains that it meets */
} pk_speck_chains;

pk_speck_chains pk_chain_specks(const pk_contact_case *with);

/* Whether `place` is on a chain that met a source feature of each list. */
bool pk_specks_lay_between(const pk_contact_case *with, const pk_speck_chains *chains,
                           pk_relatives ones, pk_relatives others, pk_point place);
