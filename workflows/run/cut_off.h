/* What `keep` does to a network. It is judged on the input, since the lines that `keep` refuses
 * never reach the data set. */
#pragma once

#include "workflows/run/run.h"

/* For each record of a layer, its part in `density.cut_off`; NULL if the layer is not mended.
 * `run` must hold the features that `keep` selects, with their attributes. */
pk_joining *pk_find_joining(pk_run *run, uint32_t layer);
