/* Rules and data together, before any map is made. */
#include "perkal/authoring.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "workflows/authoring/first_rules.h"
#include "workflows/run/variants.h"

typedef struct drafting {
    const pk_rules *defaults;
    char *text;
} drafting;

static pk_status save(pk_run *run, const char *text) {
    FILE *out = NULL;
    pk_status status = pk_output_open_text(&run->output, &run->arena, &out, run->error);
    if (status)
        return status;
    (void)fputs(text, out);
    return pk_output_publish(&run->output, &run->arena, run->error);
}

static pk_status draft(pk_run *run, void *context) {
    drafting *d = context;
    pk_status status = run->job.output
                           ? pk_output_plan_file(&run->output, &run->arena, &run->job, run->error)
                           : PK_OK;
    if (!status)
        status = pk_run_load(run, d->defaults);
    if (status)
        return status;
    d->text = strdup(pk_first_rules(&run->arena, &run->dataset, &run->attributes, &run->spec));
    if (!d->text)
        pk_arena_fail(&run->arena);
    return run->job.output ? save(run, d->text) : PK_OK;
}

pk_status pk_rules_draft(const pk_job *job, const char *scale, char **text, pk_error *error) {
    pk_rules *defaults = NULL;
    pk_status status = pk_rules_load(NULL, &defaults, error);
    if (!status && scale)
        status = pk_rules_set_scale(defaults, scale, error);
    drafting d = {.defaults = defaults};
    if (!status)
        status = pk_run_inspect(job, draft, &d, error);
    pk_rules_free(defaults);
    if (status)
        free(d.text);
    *text = status ? NULL : d.text;
    return status;
}

typedef struct trying {
    const pk_rules *rules;
    pk_rules **sheets;
    size_t sheet_count;
} trying;

static pk_status try_rules(pk_run *run, void *context) {
    const trying *t = context;
    pk_variant *variants = PK_NEW(&run->arena, pk_variant, t->sheet_count + 1);
    size_t count = 0;
    /* A file for a series need have no scale of its own. */
    if (!t->sheet_count || pk_rules_scale(t->rules) > 0)
        variants[count++] = (pk_variant){.rules = t->rules};
    for (size_t i = 0; i < t->sheet_count; i++) {
        pk_status status = pk_rules_sheet(t->rules, i, &t->sheets[i], run->error);
        if (status)
            return status;
        variants[count++] = (pk_variant){
            .rules = t->sheets[i],
            .label = pk_arena_printf(&run->arena, "1:%.0f", pk_rules_scale(t->sheets[i]))};
    }
    return pk_variants_read(run, variants, count);
}

pk_status pk_rules_try(const pk_job *job, const pk_rules *rules, pk_error *error) {
    if (!rules)
        return pk_fail(error, PK_BAD_USAGE, "no rules are given");
    trying t = {.rules = rules, .sheet_count = pk_rules_sheet_count(rules)};
    t.sheets = calloc(t.sheet_count + 1, sizeof(pk_rules *));
    if (!t.sheets)
        return pk_fail(error, PK_NO_MEMORY, "out of memory");
    pk_status status = pk_run_inspect(job, try_rules, &t, error);
    for (size_t i = 0; i < t.sheet_count; i++)
        pk_rules_free(t.sheets[i]);
    free(t.sheets);
    return status;
}
