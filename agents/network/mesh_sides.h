/* The sides of a mesh, in the order in which a cartographer would give them up. */
#pragma once

#include "operators/select/network_layer.h"

typedef struct pk_mesh_side {
    pk_live_side side;
    double length_on_mesh; /* less than its length if it leaves the mesh over a bridge */
    bool leaves_mesh;
    double lowest_rank, highest_rank;
    bool carries_route; /* a line of the same name goes on from both its ends */
    double worth;       /* by length and continuation; the least goes first */
} pk_mesh_side;

typedef PK_LIST(pk_mesh_side) pk_mesh_sides;

/* Whether the layer's rules drop the longer side, as of roads, and not the shorter. */
bool pk_drops_longer(const pk_network_layer *net, const pk_live_side *side);
/* Fills in what follows `leaves_mesh`, and sorts. A side that runs up one bank of a narrow mesh and
 * down the other is parted first, or a double track would be eaten from its end. */
pk_mesh_sides pk_order_sides(const pk_network_layer *net, pk_mesh_sides sides, double perimeter,
                             double area);
