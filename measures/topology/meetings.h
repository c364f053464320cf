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
    pk_meeting_kind kind;
    pk_point place;
    double size; /* the area of common ground, or else the length in common */
} pk_meeting;

typedef PK_LIST(pk_meeting) pk_meetings;

/* All meetings of different features, pair by pair. */
pk_meetings pk_find_meetings(pk_arena *arena, const pk_faces *faces);
/* A view of those between two features, given in either order. */
pk_meetings pk_meetings_between(pk_meetings all, uint32_t one, uint32_t other);

/* Where a feature's rings, or else its lines, cross, touch or run along each other or themselves.
 * Lines may meet end to end. */
pk_point_list pk_self_meetings(pk_arena *arena, const pk_dataset *dataset, const pk_graph *graph,
                               uint32_t feature, bool of_rings);
