/* All that an agent sees of the map: the lines it may change, and their surroundings.
 *
 * A run is an unbroken stretch of one arc. Within runs lie strands, which an operator may reshape
 * between their ends, which are fixed unless a movable node ties them. A site is never changed; a
 * new state is a new site. Lengths are in ground units. */
#pragma once

#include "geometry/index/edge_index.h"
#include "measures/legibility/granularity.h"
#include "measures/legibility/separation.h"
#include "operators/operator.h"

/* The ground within one ring of a polygon. */
typedef struct pk_face {
    uint32_t ring;           /* its number in the whole map */
    const pk_limits *limits; /* of its feature */
    double source_area, perimeter;
    double area;       /* as the agent found it */
    double least_area; /* 0 if it may be as small as it likes */
    double max_change; /* a share of the source's area; INFINITY if it is due to be enlarged */
    pk_point middle;   /* well inside its source, if that is smaller than min_area */
    bool is_hole;
} pk_face;

static inline bool pk_face_is_too_small(const pk_face *face) {
    return face->area < face->least_area;
}
static inline double pk_face_change(const pk_face *face) {
    return fabs(face->area / face->source_area - 1);
}

typedef struct pk_face_side {
    uint32_t face;
    int side; /* of the line on which the face lies: 1 left, -1 right */
} pk_face_side;

typedef struct pk_strand {
    pk_track track; /* closed if it is a whole ring */
    uint32_t arc, run;
    bool sharp_start, sharp_end;   /* the line may turn there: a corner, or a pinned point */
    double judged_from, judged_to; /* the stations whose legibility is this agent's business */
    pk_track source;               /* reaches a little beyond each end */
    pk_edge_index source_edges;
    const pk_track *whole_source; /* of its arc, with the detail that `source` may lack */
    pk_line owed;                 /* the part of the source that the strand stands for */
    const pk_point *critical_points;
    size_t critical_count;
    double max_shift, max_loss;
    int priority;
    bool built;
    double chord_area_found; /* pk_line_area of the track as the agent found it */
    pk_point ends_found[2];
    const pk_face_side *face_sides;
    size_t face_side_count;
} pk_strand;

/* What a line of some width needs. */
typedef struct pk_clearance {
    double epsilon, least_gap, least_pocket;
} pk_clearance;

typedef struct pk_site_run {
    size_t first_strand, strand_count;
    pk_track *fixed; /* before each strand and after the last; some may be empty */
    bool closed;
    uint32_t arc;
    const pk_limits *limits;
    pk_clearance clearance;
    int priority;
} pk_site_run;

/* An epsilon-segment that a strand overlaps. The site holds all of it, if the rules limit a
 * measure. */
typedef struct pk_site_segment {
    uint32_t run;
    double from, to;
    pk_line source;
} pk_site_segment;

typedef struct pk_strand_end {
    uint32_t strand;
    bool last;
} pk_strand_end;

/* A junction that may move (operators/site/movable_nodes.h). */
typedef struct pk_movable_node {
    size_t junction;
    int priority;  /* the highest of its lines' */
    size_t leader; /* the first of the movable nodes that move as one with it */
    PK_LIST(pk_strand_end) ends;
} pk_movable_node;

struct pk_site {
    double epsilon;
    double least_gap;    /* between the centres of two lines */
    double least_pocket; /* the area from which a pocket counts */
    bool is_mixed; /* some runs need more or less than that, which is the most of any strand */
    bool junctions_wait; /* as in pk_world */
    bool has_loners;     /* no two arcs keep clear of each other */
    double ground_per_mm;
    const pk_neatline *neatline; /* NULL if the data was not clipped */
    bool spares_junctions;       /* kinks beside them are worth smoothing, but no violation */
    bool legible;                /* known to be, so its sample set has just one point of each run */
    bool pristine;               /* every strand is its source, and has no `source_edges` */
    double owed_length;          /* of all strands */
    pk_strand *strands;
    size_t strand_count;
    const pk_site_run *runs;
    size_t run_count;
    const pk_face *faces;
    size_t face_count;
    PK_LIST(pk_site_segment) segments;
    pk_point_list junctions;
    PK_LIST(pk_movable_node) nodes;
    pk_box_list boxes;       /* hold all that it looked at */
    pk_point_list obstacles; /* point features */
    pk_point_list witnesses; /* one point of each further line that a strand could enclose */

    pk_track *tracks; /* each run as one line */

    /* Filled by pk_site_measure. The samples' lines are the runs. */
    pk_samples samples;
    bool *judged;
    pk_pockets pockets;
    pk_clash_list clashes;
    pk_grain **grains; /* for each vertex of each strand; fine where it is not judged */
};

static inline double pk_run_epsilon(const pk_site *site, size_t run) {
    return site->is_mixed ? site->runs[run].clearance.epsilon : site->epsilon;
}

/* A built line that may be displaced has had its chance to make room gently, and takes no dents. */
static inline bool pk_strand_is_stiff(const pk_site *site, const pk_strand *strand) {
    return strand->built && site->runs[strand->run].limits->max_displacement > 0;
}

static inline bool pk_site_is_clogged(const pk_site *site) {
    return site->pockets.list.count || site->clashes.count;
}

/* Joins the runs from the site's fixed parts and strands. */
void pk_site_join(pk_arena *arena, pk_site *site);
pk_track *pk_present_tracks(pk_arena *arena, const pk_site *site);
/* The site with other tracks for its strands, joined but not yet measured. */
pk_site pk_site_with(pk_arena *arena, const pk_site *site, const pk_track *tracks);
/* Fills `samples` and `judged` alone. */
void pk_site_sample(pk_arena *arena, pk_site *site);
/* Fills the pockets and clashes of a mixed site that has been sampled. */
void pk_roll_each_disc(pk_arena *arena, pk_site *site);
/* Samples the site, and fills its pockets, clashes and grains. */
void pk_site_measure(pk_arena *arena, pk_site *site);

/* How much a fault on a run counts: 1, or less if two priorities in the site outrank it. */
double pk_run_weight(const pk_site *site, size_t run);
/* Where a strand starts among the vertices of its run. */
size_t pk_site_first_vertex(const pk_site *site, const pk_strand *strand);
/* The strand that holds a station of a run, or NULL. */
const pk_strand *pk_site_strand_at(const pk_site *site, uint32_t run, double station);
/* The area of each face, were the strands drawn as `lines`; NULL stands for the present ones. */
double *pk_site_face_areas(pk_arena *arena, const pk_site *site, const pk_line *lines);

/* From the lines that an operator draws to the changes of a trial. */

/* The line of each strand. */
pk_line *pk_present_lines(pk_arena *arena, const pk_site *site);

/* Adds a change for each line that differs from its strand. One that is unusable is passed over. */
void pk_change_lines(pk_arena *arena, pk_view *trial, pk_line *lines);
