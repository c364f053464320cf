/* From the layers of the input to those of the map. */
#pragma once

#include "workflows/run/run.h"

/* Takes the run's source from open to read, with the layers that any of the rules need. */
pk_status pk_run_read_inputs(pk_run *run, const pk_rules *const *variants, size_t count);
/* Replaces those by the layers that the rules give the map. */
pk_status pk_run_make_layers(pk_run *run, const pk_rules *rules);

/* Whether the rules make the layer, but the run takes it as it was made before. It may then lack
 * fields that the rules name. */
bool pk_run_takes_as_made(pk_run *run, const pk_rules *rules, const char *layer);
