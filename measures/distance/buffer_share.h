/* How much of one line lies near another (Goodchild and Hunter 1997). */
#pragma once

#include "geometry/line.h"

/* The share of the length of `line` within `width` of `other`, which must not be empty. The buffer
 * is never drawn, so its round caps are exact. NAN if `line` has no length. */
double pk_share_in_buffer(pk_arena *arena, pk_line line, pk_line other, double width);
