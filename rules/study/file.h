/* A study written as YAML. docs/tuning.md lists its keys. */
#pragma once

#include "perkal/tune.h"
#include "rules/study/factor.h"

/* Reads `options->study_file`: fills the options that are still zero, lays the file's rules under
 * `base`, and adds its factors. `arena` must outlast `base`. */
pk_status pk_study_file_read(pk_arena *arena, pk_tune_options *options, pk_rules *base,
                             pk_factors *factors, pk_error *error);
