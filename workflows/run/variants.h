/* One reading of the inputs, for several runs under different rules: the sheets of a series, or the
 * trials of a study. */
#pragma once

#include "workflows/run/run.h"

typedef struct pk_variant {
    const pk_rules *rules;
    const char *label; /* opens the names of its stages, and its warnings; may be NULL */
    /* Planned, and the caller's to publish and discard: what the steps write is left there as a
     * finished draft. NULL if they write nothing. */
    pk_output *output;
} pk_variant;

/* Fills a variant for each sheet of a series, with no output yet. `reader` frees their rules. */
pk_status pk_variants_of_sheets(pk_run *reader, const pk_rules *rules, pk_variant *sheets);
/* Reads what any of the variants needs, and tries each one's names, fields and SQL on it, so that
 * none is refused after work has begun. Their warnings are given now, and each only once. */
pk_status pk_variants_read(pk_run *reader, const pk_variant *variants, size_t count);

/* Takes `steps` in a run of their own, which is loaded under the variant's rules from what `reader`
 * has read. All its memory is released afterwards, and `reader` is as it was. */
pk_status pk_variant_run(pk_run *reader, pk_variant variant, pk_run_steps *steps, void *context);

/* For a caller that arranges runs itself, as on several threads: lends `run` what `reader` has
 * read, before pk_run_select. This and pk_run_release use GDAL, so they belong on the reader's
 * thread. */
pk_status pk_variant_adopt(pk_run *run, const pk_run *reader, const pk_rules *rules);
