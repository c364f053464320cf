/* What selection by size needs to know of a small ring's surroundings in the source. */
#pragma once

#include "geometry/index/box_tree.h"
#include "model/spec.h"

typedef enum pk_standing {
    PK_STANDING_STAYS,
    PK_STANDING_PENDING, /* too small, and not yet decided */
    PK_STANDING_DOOMED,  /* decided against, but still among its feature's paths */
    PK_STANDING_GONE
} pk_standing;

/* A path of the source. */
typedef struct pk_member {
    pk_path path;
    pk_box box;
    double area; /* unsigned, holes and all; 0 unless the path is closed */
    uint32_t feature;
    const pk_limits *limits;
    uint32_t index;     /* among its feature's paths, before any went */
    uint32_t successor; /* who has its ground: itself, its shell, an heir's ring, or UINT32_MAX */
    pk_standing standing;
} pk_member;

typedef struct pk_ring_run pk_ring_run;

typedef struct pk_ring_index {
    pk_member *members; /* by feature, then by path */
    size_t member_count;
    pk_ring_run *runs; /* short stretches of the members, indexed by `run_tree` */
    pk_box_tree run_tree;
    pk_box_tree mark_tree; /* two items for each member: its ends or, if it is closed, its box */
    uint32_t *slots;       /* for each member: its place in the last list of contacts */
} pk_ring_index;

typedef struct pk_ring_contact {
    uint32_t member;
    double shared_length; /* along which the two coincide, or nearly do */
    bool meets;           /* they have a point in common */
    bool adjoins;         /* they meet, and share a stretch */
} pk_ring_contact;

typedef PK_LIST(pk_ring_contact) pk_ring_contacts;

/* Lists the members, all of which stay. */
pk_ring_index pk_ring_index_create(pk_arena *arena, const pk_dataset *source, const pk_spec *spec);
/* Builds the indexes that the two searches below need. Neither finds what overprints the ring. */
void pk_ring_index_build(pk_arena *arena, pk_ring_index *rings);

/* The members along `ring`, other than `own`. Edges up to `sliver` apart count as shared, since
 * published coverages seldom match exactly. */
pk_ring_contacts pk_ring_contacts_of(pk_arena *arena, pk_ring_index *rings, pk_line ring,
                                     uint32_t own, double sliver);
/* A point feature or an open line with an end on or in `ring`, or else a shell or closed line
 * within it that stays; NULL if there is none. `feature` and `limits` are the ring's own.
 * Unless `free_ends` is 0, lines count only if that many of their ends there meet no other end. */
const pk_member *pk_ring_occupant(pk_arena *scratch, const pk_ring_index *rings, pk_line ring,
                                  uint32_t feature, const pk_limits *limits, size_t free_ends);

/* Whether `p` lies in or on the ring. */
bool pk_ring_covers(pk_line ring, pk_point p);
