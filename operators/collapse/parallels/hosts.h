/* How the steps of one stroke lie to the strokes around it. */
#pragma once

#include "operators/collapse/parallels/steps.h"

/* In spacings. Two lines converge for a while at every fork, and three at some. */
#define PK_LEAST_RUN_SPACINGS 3.0

typedef struct pk_step_setting {
    double distance;     /* to its host */
    bool is_beside;      /* parallel to its host, and within their spacing */
    bool is_crowded;     /* beside two strokes or more, which could not all be moved apart */
    bool is_tight;       /* beside its host, and crowded or one with it to the eye */
    bool overlaps;       /* its symbol lies on its host's */
    bool is_amid_equals; /* as a track in a yard is */
} pk_step_setting;

/* Another step, as seen from the middle of one. */
typedef struct pk_step_neighbour {
    uint32_t step;
    double distance;
    double cosine; /* between their headings; 0 if it lies ahead, as a sequel does */
} pk_step_neighbour;

typedef struct pk_host_survey {
    pk_step_graph *graph;
    pk_step_setting *settings; /* for each step */
    const bool *may_go;        /* for each step */
    bool any_equal_hosts;      /* and not only a stroke that comes earlier */
    uint32_t first, end;       /* the steps of the stroke */
    PK_LIST(pk_step_neighbour) neighbours;
} pk_host_survey;

/* Gives each step of a stroke its setting, and as its host the nearest kept step of a greater
 * stroke: one that it is beside, if there is any. */
void pk_find_hosts(pk_host_survey *survey, uint32_t stroke);
/* Whether a step is kept, and of a greater stroke than the one that was surveyed last. */
bool pk_can_host(const pk_host_survey *survey, uint32_t step);
