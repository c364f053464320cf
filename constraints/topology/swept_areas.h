/* Lines as they were and as they are. Joined at their ends, the two enclose the ground that was
 * swept. */
#ifndef PK_CONSTRAINTS_TOPOLOGY_SWEPT_AREAS_H
#define PK_CONSTRAINTS_TOPOLOGY_SWEPT_AREAS_H

#include "constraints/topology/contacts.h"

typedef struct pk_courses {
    const pk_relations *with;
    double reach;                       /* within which an end is known again */
    const uint32_t *of_source, *of_map; /* for each feature, its course */
    struct pk_course *items;
} pk_courses;

/* One course for each feature with its kin. */
pk_courses pk_courses_of_lineages(const pk_relations *with, double reach);
/* Those courses, joined wherever just two lines of a layer meet end to end on the map. */
pk_courses pk_courses_of_strokes(const pk_courses *lineages);

/* `feature` is of the source. Lines that were pruned or have changed their kind have no sides. */
bool pk_course_has_sides(const pk_courses *courses, uint32_t feature);
/* Whether a point that moved from `was` to `is` has changed its side of the feature's course. */
bool pk_changes_side(const pk_courses *courses, uint32_t feature, pk_point was, pk_point is);

#endif
