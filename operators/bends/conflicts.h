/* The places of a site that the epsilon-segment recipes treat, and the ground round each. */
#pragma once

#include "operators/site/site.h"

typedef enum pk_conflict_kind {
    PK_CONFLICT_BEND,  /* one pocket with one shore: class A */
    PK_CONFLICT_BENDS, /* several of those in a row: class B */
    PK_CONFLICT_NECK,  /* class C */
} pk_conflict_kind;

typedef struct pk_conflict {
    pk_box box;
    double cost;
    /* The rest is not set for a neck. */
    size_t strand;
    double from, to;
    int side;        /* of the first pocket: 1 left, -1 right */
    pk_point centre; /* of the disc in its mouth */
} pk_conflict;

typedef PK_LIST(pk_conflict) pk_conflicts;

/* The site must have its sample set, pockets and clashes. */
pk_conflicts pk_conflicts_of(pk_arena *arena, const pk_site *site, pk_conflict_kind kind);

/* The parts of a site's runs that bear on a zone. */
typedef struct pk_zone_lines {
    PK_LIST(pk_track) tracks;
    PK_LIST(uint32_t) runs; /* of each track */
    pk_samples samples;
    bool *judged; /* for each point of the sample set: whether it lies in the zone */
} pk_zone_lines;

/* The site need only be joined. */
pk_zone_lines pk_zone_lines_of(pk_arena *arena, const pk_site *site, pk_box zone);

/* Grows with the pockets and clashes in the zone, and with the points of `owed`, a quarter of an
 * epsilon apart, that are further than `max_loss` from any line. INFINITY if two lines meet. */
double pk_cost_of_zone(pk_arena *arena, const pk_site *site, pk_box zone, pk_point_list owed,
                       double max_loss);
