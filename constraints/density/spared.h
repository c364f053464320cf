/* The stretches that the rules of density allow to be cut from features that stay. */
#pragma once

#include "constraints/case.h"
#include "measures/distance/proximity.h"

/* Whether a place on a source feature lies on such a stretch, to within rounding. */
bool pk_is_spared(const pk_case *subject, uint32_t feature, pk_point place);
/* What is left of a line of a source feature without such stretches. */
pk_line_list pk_stretches_not_spared(pk_arena *arena, const pk_case *subject, uint32_t feature,
                                     pk_line line);
