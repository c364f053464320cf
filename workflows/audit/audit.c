#include "perkal/audit.h"

#include <stdlib.h>

#include "base/secrets.h"
#include "base/sized.h"
#include "reports/summary/audit.h"
#include "workflows/audit/deliveries.h"

typedef struct request {
    const pk_rules *rules;
    pk_audit_options options;
    bool met;
    char *text;
} request;

static pk_status audit_and_sum_up(pk_run *run, request *asked, const char **text) {
    const pk_job *job = &run->job;
    size_t count = job->input_count;
    if (count > 2)
        return pk_audit_deliveries(run, asked->rules, &asked->options, &asked->met, text);
    pk_audit_names names = {count > 1 ? pk_shown_name(&run->arena, job->inputs[0]) : NULL,
                            pk_shown_name(&run->arena, job->inputs[count - 1]), job->output};
    PK_OR_RETURN(pk_audit_one(run, asked->rules, &asked->options, &asked->met));
    *text = pk_audit_summary(&run->arena, &run->tables, names, asked->options.format);
    return job->output ? PK_OK : pk_database_check(&run->tables, "the findings", run->error);
}

static pk_status audit(pk_run *run, void *context) {
    request *asked = context;
    const char *phase = asked->options.phase, *text = "";
    if (phase && strcmp(phase, "semantic") != 0 && strcmp(phase, "geometric") != 0)
        return pk_fail(run->error, PK_BAD_USAGE, "--phase needs semantic or geometric, not '%s'",
                       pk_excerpt(&run->arena, phase));
    if (run->job.input_count == 1 && (asked->options.id_field || asked->options.layer_pair_count))
        return pk_fail(run->error, PK_BAD_USAGE, "--id and --layer need a source and a result");
    PK_OR_RETURN(audit_and_sum_up(run, asked, &text));
    asked->text = strdup(text);
    if (!asked->text)
        pk_arena_fail(&run->arena);
    return PK_OK;
}

pk_status pk_audit(const pk_job *job, const pk_rules *rules, const pk_audit_options *options,
                   bool *met, char **text, pk_error *error) {
    request asked = {.rules = rules};
    pk_status status = PK_OK;
    if (options && !pk_copy_sized(&asked.options, sizeof asked.options, options, 0))
        status = pk_fail(error, PK_BAD_USAGE,
                         "the options' size must be set to sizeof(pk_audit_options)");
    bool is_one_file = job && job->output && job->input_count <= 2;
    if (!status)
        status = (is_one_file ? pk_run_perform : pk_run_inspect)(job, audit, &asked, error);
    if (met)
        *met = !status && asked.met;
    if (text)
        *text = status ? NULL : asked.text;
    if (status || !text)
        free(asked.text);
    return status;
}
