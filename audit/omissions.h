/* Which of the things that a map leaves out its rules of selection and density allow it to, whoever
 * made the map and whichever side of a mesh they chose. */
#pragma once

#include "constraints/case.h"

/* Sets `thinned_by` and `spared`, and adds to `excused`, which must be set. `vanished` tells for
 * each source feature whether nothing in `map` stems from it. `source` needs no graph. */
void pk_find_permitted_omissions(pk_arena *arena, const pk_spec *spec, const pk_case_data *source,
                                 const pk_dataset *map, const bool *vanished, pk_lineage *lineage);
