/* Rules and data together, before any map is made. */
#include "perkal/authoring.h"

#include <stdlib.h>
#include <string.h>

#include "workflows/authoring/first_rules.h"
#include "workflows/run/variants.h"

typedef struct drafting {
    const pk_rules *defaults;
    char *text;
} drafting;

static pk_status save(pk_run *run, const char *text) {
    FILE *out = NULL;
    PK_OR_RETURN(pk_output_open_text(&run->output, &run->arena, &out, run->error));
    (void)fputs(text, out);
    return pk_outputs_publish(&run->output, 1, &run->arena, run->error);
}

static pk_status draft(pk_run *run, void *context) {
    drafting *d = context;
    if (run->job.output)
        PK_OR_RETURN(pk_output_plan_file(&run->output, &run->arena, &run->job, run->error));
    PK_OR_RETURN(pk_run_load(run, d->defaults));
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

static pk_status try_rules(pk_run *run, void *context) {
    const pk_rules *rules = *(const pk_rules **)context;
    size_t sheet_count = pk_rules_sheet_count(rules), count = 0;
    pk_variant *variants = PK_NEW(&run->arena, pk_variant, sheet_count + 1);
    /* A file for a series need have no scale of its own. */
    if (!sheet_count || pk_rules_scale(rules) > 0)
        variants[count++] = (pk_variant){.rules = rules};
    PK_OR_RETURN(pk_variants_of_sheets(run, rules, variants + count));
    return pk_variants_read(run, variants, count + sheet_count);
}

pk_status pk_rules_try(const pk_job *job, const pk_rules *rules, pk_error *error) {
    if (!rules)
        return pk_fail(error, PK_BAD_USAGE, "no rules are given");
    return pk_run_inspect(job, try_rules, &rules, error);
}
