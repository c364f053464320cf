/* What attributes add to matching by geometry. Only fields that the result has kept faithfully are
 * heeded, so that values which were shuffled or renumbered cannot explain themselves away. */
#pragma once

#include "audit/matching.h"
#include "measures/distance/resemblance.h"

typedef struct pk_agreement pk_agreement;

/* `likes` has, for each feature of the result, the source features near it, or NULL. */
pk_agreement *pk_agreement_of(pk_arena *arena, const pk_comparison *comparison,
                              pk_resemblances *const *likes);

/* Drops from a feature's `likes` those whose values fit it worse than others' do, unless the
 * geometry leaves no doubt. `reach` is that of the search, and `tolerance` how far it may move. */
void pk_prefer_agreeing(const pk_agreement *agreement, bool of_source, uint32_t feature,
                        double reach, double tolerance, pk_resemblances *likes);

/* Whether two lines differ in a value that never changes where lines of the source join, as the
 * height of a contour. Then the one cannot be part of the other. */
bool pk_are_of_other_lines(const pk_agreement *agreement, uint32_t source, uint32_t result);
/* Whether there are such values, and the two lines agree in all. */
bool pk_are_of_one_line(const pk_agreement *agreement, uint32_t source, uint32_t result);
