/* One plate of the map, as the agents on its graph share it, and what they know about its source.
 * Only the scheduler changes it, between batches. */
#pragma once

#include "base/thread_pool.h"
#include "constraints/effective_limits.h"
#include "constraints/registry.h"
#include "geometry/graph/piece_index.h"
#include "geometry/index/point_table.h"

typedef struct pk_landmarks {
    double *stations; /* rising */
    size_t count;
} pk_landmarks;

typedef struct pk_arc_facts {
    const pk_limits **limits;  /* of each span: the strictest of its owners' */
    double epsilon;            /* the greatest of its spans' */
    pk_track guide;            /* the source without invisible detail */
    double guide_slack;        /* how far the guide may lie from the source */
    bool is_held;              /* it bounds a sliver, and must stay as it is */
    pk_landmarks corners;      /* drawn or surveyed, and to be kept where they are legible */
    pk_landmarks frame;        /* in pairs: where it runs straight along the edge of the sheet */
    const double *inner_frame; /* for each of those, where it ends once its corner has given way */
    pk_landmarks critical_points;
    pk_landmarks joints; /* where its segments start; none unless the rules limit a measure */
    PK_LIST(pk_face_side) face_sides;
} pk_arc_facts;

typedef struct pk_ring {
    uint32_t feature, path;
    pk_face face; /* its area is kept up to date */
} pk_ring;

typedef struct pk_segment_agent {
    uint32_t id;
    pk_class class_key;
    pk_stretch stretch;
    pk_finding *before, *after; /* one for each constraint */
} pk_segment_agent;

typedef struct pk_world {
    pk_arena *arena;
    pk_thread_pool *pool; /* to share surveys with; NULL unless it is set after creation */
    const pk_spec *spec;
    pk_constraint_list constraints;
    const pk_dataset *dataset;
    const pk_graph *graph; /* its junctions are where the edits have left them */
    pk_arc_facts *arcs;
    PK_LIST(pk_ring) rings; /* indexed by pk_face_side.face */
    pk_effective_limits effective;
    pk_map map;
    pk_piece_index pieces;
    pk_point_table solid_cells; /* see agents/line/solid_ink.h */
    const bool *in_solid_ink;   /* of each piece; NULL if none is */
    pk_grid junction_grid, obstacle_grid;
    pk_point_list points; /* of all point features */
    pk_grid point_grid;
    uint32_t edit_count;
    /* Junctions leave little room, and it goes to the greater lines first. The other conflicts
     * there wait for the last round, when this is false. */
    bool junctions_wait;
    uint32_t surveyed_at;               /* the edit count at the last survey */
    PK_LIST(pk_segment_agent) segments; /* by arc, then by station */
    size_t *first_segment;              /* of each arc, and one past the last */
} pk_world;

/* Fills `world` in place, as its parts point to each other. */
void pk_world_create(pk_world *world, pk_arena *arena, pk_arena *scratch, const pk_dataset *dataset,
                     const pk_graph *graph, const pk_spec *spec);
void pk_world_edit(pk_world *world, pk_arena *scratch, uint32_t arc, pk_track track);

/* Has the next survey look at a stretch, as if it had been edited. */
void pk_world_stamp(pk_world *world, pk_arena *scratch, pk_stretch stretch);

bool pk_world_has_point_at(const pk_world *world, pk_point place);

/* Whether an arc is cut into segments by the survey of a beat. */
static inline bool pk_beat_governs(const pk_world *world, pk_beat beat, uint32_t arc) {
    return pk_is_in_beat(beat, arc) && world->arcs[arc].epsilon == beat.epsilon;
}

/* Whether the rules limit any measure; those constraints come last. */
static inline bool pk_world_has_bounds(const pk_world *world) {
    return world->constraints.items[world->constraints.count - 1]->measure != NULL;
}

pk_limits pk_world_limits(const pk_world *world, pk_stretch stretch);
/* The features that run along a stretch, in rising order. */
pk_index_list pk_world_owners(pk_arena *arena, const pk_world *world, pk_stretch stretch);

/* Agents go after pockets of this share of the least area, so that any way of measuring finds the
 * result legible. */
#define PK_POCKET_MARGIN 0.8
