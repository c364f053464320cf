/* One look at a layer's network, in which meshes that do not touch each other collapse. */
#pragma once

#include <stdint.h>

#include "geometry/graph/piece_index.h"
#include "geometry/line.h"
#include "measures/network/network.h"
#include "measures/network/substitution.h"
#include "operators/registry.h"

/* The lines that stand for a mesh too small or too narrow to show. They end exactly at its ports,
 * the vertices where other lines leave it, so those lines need not move. */
#define PK_NO_PORT UINT32_MAX

typedef struct pk_outline {
    pk_line ring;          /* closed, anticlockwise */
    const pk_point *ports; /* at least one, in the ring's order from its start */
    size_t port_count;
} pk_outline;

typedef struct pk_bone {
    pk_line line;
    uint32_t port; /* from which a spoke runs inwards; PK_NO_PORT for a piece of a median */
} pk_bone;

typedef struct pk_skeleton {
    PK_LIST(pk_bone) bones; /* they meet at their ends; none if the mesh is too wide */
    double width;           /* of the mesh, where it is greatest */
} pk_skeleton;

/* A spoke from each port to the centre, if the ring lies within a circle `max_width` across. */
pk_skeleton pk_star_of(pk_arena *arena, pk_outline outline, double max_width);
/* The line midway between the two banks, in pieces from junction to junction, and a spoke from each
 * port that is not at a tip. Ports that face each other share a junction. */
pk_skeleton pk_median_of(pk_arena *arena, pk_outline outline, double max_width);

void pk_add_spoke(pk_arena *arena, pk_skeleton *skeleton, pk_outline outline, uint32_t port,
                  pk_point junction);

/* Lines are connected where they have a vertex in common, so a bridge is no junction. */
typedef struct pk_collapse_pass {
    pk_working_map *working;
    uint32_t layer;
    pk_network network;
    /* For each link. A feature's links follow each other, in its order. */
    uint32_t *owners;       /* the feature that draws it, or PK_NO_INDEX once it is gone */
    bool *continues;        /* the link before it, in the same path */
    bool *busy;             /* it touches or crosses what has changed in this pass */
    bool *in_mesh;          /* it is a side of the mesh that is being tried */
    pk_surroundings links;  /* each as a feature */
    pk_surroundings others; /* the other layers */
} pk_collapse_pass;

/* Links in a row that pass to a new feature. */
typedef struct pk_link_transfer {
    size_t first, end;
    uint32_t feature;
} pk_link_transfer;

typedef struct pk_narrow_mesh {
    const pk_collapse_pass *pass;
    pk_network_list ways; /* anticlockwise from its lowest node */
    pk_outline outline;
    uint32_t *arms; /* for each port, the most important link that leaves it */
    double area;
    double max_width, max_shift; /* the least that its sides allow */
    /* Set in a trial. */
    pk_upsets bridges;
    PK_LIST(pk_link_transfer) transfers;
} pk_narrow_mesh;

/* What stands for a mesh lies half its width from the source, and must leave the line engine some
 * of max_shift. */
static inline double pk_widest_median(const pk_limits *limits) {
    return limits->min_mesh > 0 ? pk_min(pk_epsilon(limits), 1.5 * limits->max_shift) : 0;
}

/* Its area over that of a circle as long round. A rectangle of three to one has 0.59. */
static inline double pk_mesh_roundness(const pk_narrow_mesh *mesh) {
    return 4 * PK_PI * mesh->area / pow(pk_line_length(mesh->outline.ring), 2);
}

typedef PK_LIST(pk_narrow_mesh) pk_narrow_meshes;

/* All of it lives in the working map's scratch. */
pk_collapse_pass pk_collapse_pass_open(pk_working_map *working, uint32_t layer);
/* The meshes whose mean width is under their limit, the smallest first. */
pk_narrow_meshes pk_find_narrow_meshes(const pk_collapse_pass *pass);
/* By rank, then by length, then by place. */
bool pk_link_outranks(const pk_collapse_pass *pass, uint32_t one, uint32_t other);
/* The features of a mesh's sides, in rising order. */
pk_index_list pk_mesh_members(const pk_collapse_pass *pass, const pk_narrow_mesh *mesh);

/* Adds the bones, and takes the sides of the trial's mesh from their features. */
void pk_replace_mesh(pk_view *trial, const pk_skeleton *skeleton);
