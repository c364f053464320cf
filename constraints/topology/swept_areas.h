/* Lines as they were and as they are. Joined at their ends, the two enclose the ground that was
 * swept. */
#pragma once

#include "constraints/topology/contacts.h"

typedef struct pk_swept_areas {
    const pk_contact_case *with;
    double reach;                       /* within which an end is known again */
    const uint32_t *of_source, *of_map; /* for each feature, its swept area */
    struct pk_swept_area *items;
} pk_swept_areas;

/* One swept area for each feature with its relatives. */
pk_swept_areas pk_swept_by_lineages(const pk_contact_case *with, double reach);
/* Those swept areas, joined wherever just two lines of a layer meet end to end on the map. */
pk_swept_areas pk_swept_by_strokes(const pk_swept_areas *lineages);

/* `feature` is of the source. Lines that were pruned or have changed their kind have no sides. */
bool pk_has_sides(const pk_swept_areas *areas, uint32_t feature);
/* Whether a point that moved from `was` to `is` has changed its side of the feature. */
bool pk_changes_side(const pk_swept_areas *areas, uint32_t feature, pk_point was, pk_point is);
