/* Taking a ring or closed line out of a data set. */
#pragma once

#include "geometry/dataset.h"

#define PK_NO_HEIR UINT32_MAX

/* Removes a feature's path; a shell takes its holes along, and the other paths keep their order.
 * With an heir, the shell's ground is united with the heir's parts that it meets, which may
 * renumber the heir's paths. `dataset` must be a fork, as its paths are changed in place; old
 * points stay as they are, and new ones live in `arena`.
 * Returns false, with nothing changed, if there is no such path or heir, or if the two cannot be
 * united because one is invalid. The same call on the same data always gives the same result. */
bool pk_dataset_remove(pk_arena *arena, pk_dataset *dataset, uint32_t feature, uint32_t path,
                       uint32_t heir);
