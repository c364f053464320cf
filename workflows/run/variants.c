#include "workflows/run/variants.h"

#include <stdio.h>

enum { STAGE_BYTES = 128 };

typedef struct trial {
    pk_run run;
    pk_run *reader;
    pk_variant variant;
    pk_run_steps *steps;
    void *context;
    size_t first_warning; /* of the run's own, after those of reading */
} trial;

static bool relay_progress(void *context, const char *stage, double share) {
    const trial *t = context;
    const char *label = t->variant.label;
    char labelled[STAGE_BYTES];
    (void)snprintf(labelled, sizeof labelled, "%s%s%s", label ? label : "", label ? ": " : "",
                   stage);
    return t->reader->job.progress(t->reader->job.context, labelled, share);
}

/* A run marks the records that it selects, so it needs lists of its own. */
static void borrow_source(pk_run *run, const pk_source *lent) {
    run->source = (pk_source){.system = lent->system,
                              .metres_per_unit = lent->metres_per_unit,
                              .frame = lent->frame,
                              .destination = lent->destination,
                              .reads_as_first_release = lent->reads_as_first_release};
    for (size_t i = 0; i < lent->files.count; i++)
        PK_PUSH(&run->arena, run->source.files, lent->files.items[i]);
    for (size_t i = 0; i < lent->layers.count; i++) {
        pk_source_layer layer = lent->layers.items[i];
        layer.is_borrowed = true;
        layer.records.items =
            PK_COPY(&run->arena, pk_record, layer.records.items, layer.records.count);
        layer.records.capacity = layer.records.count;
        PK_PUSH(&run->arena, run->source.layers, layer);
    }
}

pk_status pk_variant_adopt(pk_run *run, const pk_run *reader, const pk_rules *rules) {
    borrow_source(run, &reader->source);
    return pk_run_adopt(run, rules);
}

static pk_status take_steps(void *context) {
    trial *t = context;
    pk_run *run = &t->run;
    for (size_t i = 0; i < t->first_warning; i++)
        PK_PUSH(&run->arena, run->monitor.warnings, t->reader->monitor.warnings.items[i]);
    run->sorts_features = true;
    PK_OR_RETURN(pk_variant_adopt(run, t->reader, t->variant.rules));
    PK_OR_RETURN(pk_run_select(run, t->variant.rules));
    PK_OR_RETURN(t->steps(run, t->context));
    return !t->variant.output ? PK_OK : pk_run_finish_draft(run);
}

static pk_status pass_on_warnings(void *context) {
    const trial *t = context;
    pk_run *reader = t->reader;
    for (size_t i = t->first_warning; i < t->run.monitor.warnings.count; i++) {
        const char *warning = t->run.monitor.warnings.items[i];
        size_t known = reader->relayed_warnings.count;
        pk_names_add_once(&reader->arena, &reader->relayed_warnings,
                          pk_arena_printf(&reader->arena, "%s", warning));
        const char *label = t->variant.label;
        if (reader->relayed_warnings.count > known && reader->job.warning)
            reader->job.warning(
                reader->job.context,
                label ? pk_arena_printf(&reader->arena, "%s (at %s)", warning, label) : warning);
    }
    return PK_OK;
}

pk_status pk_variant_run(pk_run *reader, pk_variant variant, pk_run_steps *steps, void *context) {
    trial t = {.reader = reader,
               .variant = variant,
               .steps = steps,
               .context = context,
               .first_warning = reader->monitor.warnings.count};
    pk_run *run = &t.run;
    pk_run_start(run, reader->job, reader->error);
    run->job.progress = reader->job.progress ? relay_progress : NULL;
    run->job.warning = NULL;
    run->job.context = &t;
    /* The draft is begun in the reader's arena, since its name must outlast the run. */
    pk_status status =
        variant.output ? pk_output_begin(variant.output, &reader->arena, run->error) : PK_OK;
    if (variant.output)
        run->output = *variant.output;
    if (!status)
        status = pk_arena_try(&run->arena, &run->scratch, take_steps, &t, run->error);
    if (!status)
        status = pk_arena_try(&reader->arena, NULL, pass_on_warnings, &t, reader->error);
    pk_run_release(run);
    return status;
}

pk_status pk_variants_of_sheets(pk_run *reader, const pk_rules *rules, pk_variant *sheets) {
    for (size_t i = 0; i < pk_rules_sheet_count(rules); i++) {
        pk_rules **sheet = pk_run_own_rules(reader);
        PK_OR_RETURN(pk_rules_sheet(rules, i, sheet, reader->error));
        sheets[i] = (pk_variant){
            *sheet, pk_arena_printf(&reader->arena, "1:%.0f", pk_rules_scale(*sheet)), NULL};
    }
    return PK_OK;
}

/* Selecting the features has made every check. */
static pk_status do_nothing(pk_run *run, void *context) {
    (void)run;
    (void)context;
    return PK_OK;
}

pk_status pk_variants_read(pk_run *reader, const pk_variant *variants, size_t count) {
    const pk_rules **rules = PK_NEW(&reader->arena, const pk_rules *, count);
    for (size_t i = 0; i < count; i++)
        rules[i] = variants[i].rules;
    PK_OR_RETURN(pk_run_read_for(reader, rules, count));
    for (size_t i = 0; i < count; i++) {
        if (variants[i].output)
            PK_OR_RETURN(pk_source_spare(&reader->source, variants[i].output->name, reader->error));
        PK_OR_RETURN(pk_variant_run(
            reader, (pk_variant){variants[i].rules, variants[i].label, NULL}, do_nothing, NULL));
    }
    return PK_OK;
}
