/* What every workflow from files to a file has in common. A workflow is a function of steps:
 * load, do its own work, write the map, add its tables. pk_run_perform checks the job before them,
 * publishes the output after them, and releases everything however they end. */
#pragma once

#include "base/message.h"
#include "model/spec.h"
#include "store/input/fields/attributes.h"
#include "store/input/fields/filter.h"
#include "store/output/output.h"
#include "store/symbology.h"
#include "store/tables/result.h"

typedef struct pk_run {
    pk_job job; /* the caller's, with zero for members that the caller does not know */
    pk_arena arena, scratch;
    pk_monitor monitor;
    pk_error *error;

    pk_source source;
    pk_filter filter;
    pk_dataset dataset; /* the features that the rules select */
    pk_attributes attributes;
    const pk_rules *rules; /* borrowed */
    pk_spec spec;
    PK_LIST(pk_override_matches) override_matches; /* for each set of limits */
    uint32_t *layer_rules;  /* for each layer, its limits where no override applies */
    bool selects_all;       /* set beforehand, to have even the features that `keep` refuses */
    bool sorts_features;    /* set beforehand, so that no tie is settled by the order of the rows */
    bool takes_made_layers; /* set beforehand, if `from` and `fields` were applied to the input */
    PK_LIST(bool) unwanted; /* for each feature of the data set: whether `keep` refuses it */
    const char *knot_refusal; /* see pk_run_check_knots */

    pk_names relayed_warnings; /* of the variants that were run on its source */

    pk_output output;
    pk_database tables; /* the draft, once pk_run_write_map is done */

    /* For the steps that need them. They too are released with the run. */
    pk_source compared; /* a second data set, read into the plane of `source` */
    pk_database stored; /* an earlier result that is read */
    PK_LIST(pk_rules *) own_rules;
} pk_run;

typedef pk_status pk_run_steps(pk_run *run, void *context);

/* The steps run under a try of the run's two arenas. */
pk_status pk_run_perform(const pk_job *job, pk_run_steps *steps, void *context, pk_error *error);
/* For steps that only read: the job needs no output, and none is published. */
pk_status pk_run_inspect(const pk_job *job, pk_run_steps *steps, void *context, pk_error *error);

/* Prepares an empty run, which must not move afterwards. */
void pk_run_start(pk_run *run, pk_job job, pk_error *error);
/* Frees all that it holds, except its output. */
void pk_run_release(pk_run *run);
/* A place for rules that the run is to free; it is valid until the next call. */
pk_rules **pk_run_own_rules(pk_run *run);

/* Reads the inputs and applies the rules to them: fills `source` to `spec`. */
pk_status pk_run_load(pk_run *run, const pk_rules *rules);
/* Its two halves, for a workflow that changes the source's layers in between. */
pk_status pk_run_read(pk_run *run, const pk_rules *rules);
pk_status pk_run_select(pk_run *run, const pk_rules *rules);
/* The halves of pk_run_read: reading the layers that any of several rules need, and making from
 * them the layers of one map. */
pk_status pk_run_read_for(pk_run *run, const pk_rules *const *variants, size_t count);
pk_status pk_run_adopt(pk_run *run, const pk_rules *rules);
/* Whether the rules derive the layer, but the run takes it as it was made before. It may then lack
 * fields that the rules name. */
bool pk_run_takes_as_made(pk_run *run, const pk_rules *rules, const char *layer);
/* The end of pk_run_select: fills `attributes`, and the layers and relations of `spec`. Refuses
 * rules that name a layer or field that is not there. */
pk_status pk_run_bind_statements(pk_run *run, const pk_rules *rules);

/* Starts the output with the source's layers, drawn as in `map`, and opens `tables` on it.
 * `lineage` gives their values to features that were added or that took others in. */
pk_status pk_run_write_map(pk_run *run, const pk_dataset *map, const pk_lineage_record *lineage);
/* The same for any source, and a map with its features alone. */
pk_status pk_run_write_layers(pk_run *run, const pk_source *source, const pk_dataset *map);
/* For the writers of the perkal_ tables. Its map is the run's data set. */
pk_result pk_run_result(pk_run *run);
/* Adds QGIS styles for the layers written so far. `map` is NULL if the output holds no map. */
void pk_run_write_styles(pk_run *run, const pk_dataset *map);
/* Writes perkal_run. The rules and the scale of `record` are filled in here. */
void pk_run_write_record(pk_run *run, const pk_rules *rules, pk_run_record record);
/* Commits and closes `tables`, which leaves the draft ready to publish. */
pk_status pk_run_finish_draft(pk_run *run);
