/* Lines of different layers that run together (Blana 2022). */
#pragma once

#include "measures/distance/proximity.h"
#include "operators/select/network_layer.h"

/* The share of a line that must lie within `selection.resolution` of the other. */
#define PK_COINCIDENT_SHARE 0.5
/* In resolutions. Shorter lines would coincide at any crossing. */
#define PK_SHORTEST_COINCIDENT 4.0

/* The lines of other layers to which some line of the network may give way. Features that are
 * `absent` are not among them; that may be NULL. */
pk_proximity pk_find_greater_lines(const pk_network_layer *net, const bool *absent);

/* Whether all the features along a link have `drop_coincident`. */
bool pk_may_give_way(const pk_network_layer *net, uint32_t link);

typedef struct pk_coincidence {
    double length;
    uint32_t feature; /* one of the greater lines; PK_NO_INDEX if there is no length */
} pk_coincidence;

/* How much of a link lies within so many resolutions of lines to which it may give way. */
pk_coincidence pk_measure_coincidence(const pk_network_layer *net, const pk_proximity *greater,
                                      uint32_t link, double resolutions);
