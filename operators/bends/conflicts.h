/* The places of a site that the epsilon-segment recipes treat, and the ground round each. */
#ifndef PK_OPERATORS_BENDS_CONFLICTS_H
#define PK_OPERATORS_BENDS_CONFLICTS_H

#include "operators/site/site.h"

typedef enum pk_fault_kind {
    PK_FAULT_BEND,  /* one pocket with one shore: class A */
    PK_FAULT_BENDS, /* several of those in a row: class B */
    PK_FAULT_NECK,  /* class C */
} pk_fault_kind;

typedef struct pk_fault {
    pk_box box;
    double cost;
    /* The rest is not set for a neck. */
    size_t strand;
    double from, to;
    int side;        /* of the first pocket: 1 left, -1 right */
    pk_point centre; /* of the disc in its mouth */
} pk_fault;

typedef PK_LIST(pk_fault) pk_fault_list;

/* The site must have its cloud, pockets and clashes. */
pk_fault_list pk_faults_of(pk_arena *arena, const pk_site *site, pk_fault_kind kind);

/* The parts of a site's runs that bear on a zone. */
typedef struct pk_excerpt {
    PK_LIST(pk_track) tracks;
    PK_LIST(uint32_t) runs; /* of each track */
    pk_cloud cloud;
    bool *judged; /* for each point of the cloud: whether it lies in the zone */
} pk_excerpt;

/* The site need only be joined. */
pk_excerpt pk_excerpt_of(pk_arena *arena, const pk_site *site, pk_box zone);

/* Grows with the pockets and clashes in the zone, and with the points of `owed`, a quarter of an
 * epsilon apart, that are further than `max_loss` from any line. INFINITY if two lines meet. */
double pk_cost_of_zone(pk_arena *arena, const pk_site *site, pk_box zone, pk_point_list owed,
                       double max_loss);

#endif
