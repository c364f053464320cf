/* Cuts a feature to a box. Unlike an overlay it costs no more for a feature that reaches far
 * beyond. */
#pragma once

#include "geometry/index/path_index.h"
#include "geometry/index/point_table.h"

/* `paths` are those of one feature that meet the box. The vertices that the cut makes are added to
 * `frame`. */
pk_feature pk_cut_to_window(pk_arena *arena, pk_indexed_path *const *paths, size_t count,
                            pk_box box, pk_point_table *frame);
