/* Where features meet each other or themselves, read from the planar graph. */
#pragma once

#include "measures/topology/faces.h"

typedef enum pk_meeting_kind {
    PK_MEET_AT_NODE,
    PK_MEET_ALONG,  /* they share a stretch */
    PK_MEET_WITHIN, /* a point or a stretch of one lies inside the other */
    PK_MEET_ON_GROUND
} pk_meeting_kind;

typedef struct pk_meeting {
    pk_path_id paths[2]; /* the lower feature first */
    bool ends[2];        /* at a node: the path is an open line that ends there */
    bool is_at_hub;
    pk_meeting_kind kind;
    pk_point place;
    double size; /* the area of common ground, or else the length in common */
} pk_meeting;

typedef PK_LIST(pk_meeting) pk_meetings;

/* A hub is a node, a stretch or a face with too many features to list every pair of them. */
typedef struct pk_meeting_index {
    /* Pair by pair. At a hub, each feature is listed with a few others only, in a chain that breaks
     * if any of them leave the rest. */
    pk_meetings listed;
    struct pk_hubs *hubs; /* NULL if there is none */
} pk_meeting_index;

/* The meetings of different features. The chains pass over those without relatives;
 * `has_relatives` may be NULL. */
pk_meeting_index pk_find_meetings(pk_arena *arena, const pk_faces *faces,
                                  const bool *has_relatives);
/* Those between two features, given in either order, by kind. Of faces that are hubs only the
 * largest few are given. The list lasts until the next call. */
pk_meetings pk_meetings_between(const pk_meeting_index *all, uint32_t one, uint32_t other);
bool pk_features_meet(const pk_meeting_index *all, uint32_t one, uint32_t other);
/* The same for one listed pair after another, from `*position` 0 until it returns none. Its list
 * outlasts calls of pk_meetings_between. */
pk_meetings pk_next_meetings(const pk_meeting_index *all, size_t *position);

/* Where a feature's rings, or else its lines, cross, touch or run along each other or themselves.
 * Lines may meet end to end. */
pk_point_list pk_self_meetings(pk_arena *arena, const pk_dataset *dataset, const pk_graph *graph,
                               uint32_t feature, bool of_rings);
