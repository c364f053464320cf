/* The checks of contours, which share one index of each layer. */
#pragma once

#include "constraints/findings.h"
#include "measures/relief/relief.h"

typedef struct pk_relief_case {
    pk_arena *arena;
    const pk_case *subject;
    pk_findings *findings;
    uint32_t layer;
    pk_relief relief; /* of the judged map; it is indexed, and has a contour */
} pk_relief_case;

pk_inspection pk_inspect_relief;

void pk_check_interval(const pk_relief_case *with);
void pk_check_contour_spacing(const pk_relief_case *with);
void pk_check_rivers(const pk_relief_case *with);
void pk_check_shores(const pk_relief_case *with);
void pk_check_spot_heights(const pk_relief_case *with);
