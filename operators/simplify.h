#ifndef PK_OPERATORS_SIMPLIFY_H
#define PK_OPERATORS_SIMPLIFY_H

#include "operators/site.h"

/* Thins `lines`, one for each strand, with no chord that passes another vertex or a point feature,
 * and no corner sharper than the line had. */
void pk_simplify_safely(pk_arena *arena, const pk_site *site, pk_line *lines, double tolerance);

#endif
