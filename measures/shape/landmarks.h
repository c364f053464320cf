/* The places on a source line that a generalization should keep. */
#pragma once

#include "geometry/track.h"

typedef PK_LIST(double) pk_station_list;

/* Detail of a source below this offset is ignored. */
#define PK_GUIDE_EPSILONS (1.0 / 70)

/* The stations of the sharp capes and bay heads. Of two within half an epsilon, only the sharper is
 * kept. */
pk_station_list pk_find_sharp_points(pk_arena *arena, pk_track track, double epsilon);
