/* Elimination changes the data set before the graph exists, so agents/area/small_rings.c carries it
 * out.
 */
#include "operators/operator.h"

const pk_operator pk_eliminate_operator = {
    .name = "eliminate",
    .summary = "Drops a part, hole or closed line that is too small to show",
    .action = "leave it out",
    .kinds = PK_FOR_RING,
};
