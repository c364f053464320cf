/* Cuts stretches out of a line feature. */
#pragma once

#include "geometry/dataset.h"

/* The feature without the edges that one of `lost` has too, in either direction. What is left lives
 * in `arena`, and runs the way it did. */
pk_feature pk_trim(pk_arena *arena, pk_arena *scratch, const pk_feature *feature,
                   const pk_line *lost, size_t lost_count);
