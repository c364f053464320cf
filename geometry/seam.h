/* Data that was cut a hair short of the 180th meridian, as at ±179.99999, so that no program would
 * wrap it round. */
#pragma once

#include "geometry/dataset.h"

/* Puts the vertices of such a seam on the edges of the window east of `west`, in place. A seam is
 * told from a narrow strait by its sides, which follow the meridian and face each other. */
void pk_close_seam(pk_arena *arena, const pk_feature *features, size_t count, double west);
