/* The parts of a map among which islands move as wholes. */
#pragma once

#include "measures/distance/proximity.h"
#include "operators/registry.h"

/* A point, a line, or a shell with its holes. */
typedef struct pk_map_part {
    uint32_t feature;
    size_t path;
    double area; /* infinite for what cannot move */
    pk_point offset;
    const pk_limits *limits;
} pk_map_part;

typedef struct pk_archipelago {
    PK_LIST(pk_map_part) parts;
    PK_LIST(pk_feature) shapes; /* of the parts, where they were */
    pk_proximity edges;         /* of the shapes */
    double longest_move, widest_epsilon;
} pk_archipelago;

typedef struct pk_island {
    const pk_archipelago *all;
    uint32_t part;
    pk_point offset;
    bool goes_halfway; /* its neighbour is to go the rest */
} pk_island;

/* A gap of this share of its goal is clear. */
#define PK_CLEAR_SHARE 0.999

typedef struct pk_strait {
    pk_approach way; /* no edge if the island is clear */
    double goal;     /* between the two lines, with their widths and the tolerance */
} pk_strait;

/* From an island to the part that it lacks most room from, wherever that is by now. */
pk_strait pk_narrowest_strait(const pk_island *island);
