/* Each is audited as it would be alone. All outputs stay drafts until the last is whole. */
#include "workflows/audit/deliveries.h"

#include <unistd.h>

#include "base/secrets.h"
#include "reports/pages/gallery.h"
#include "reports/summary/deliveries.h"
#include "reports/summary/series.h"

typedef struct comparison {
    pk_run *run;
    const pk_rules *rules;
    const pk_audit_options *options;
    size_t count;
    pk_output *outputs; /* one for each delivery, then the page */
    pk_gallery_map *maps;
    bool is_page_only, made_folder;
    pk_deliveries findings;
    size_t at; /* the delivery in work */
    pk_run own;
} comparison;

/* Numbered, since deliveries from several folders may have one name. */
static const char *audit_name(pk_arena *arena, size_t index, const char *delivery) {
    enum { MOST_BYTES = 60 };
    char *stem = pk_utf8_prefix(arena, pk_file_name(pk_shown_name(arena, delivery)), MOST_BYTES);
    stem[strcspn(stem, ".")] = 0;
    for (char *c = stem; *c; c++)
        if ((unsigned char)*c <= ' ' || strchr("#?%:\\\"<>|*", *c))
            *c = '_';
    return pk_arena_printf(arena, "%zu-%s.gpkg", index + 1, stem);
}

static pk_status plan(comparison *c) {
    pk_run *run = c->run;
    const char *output = run->job.output;
    c->is_page_only = pk_has_extension(output, ".html") || pk_has_extension(output, ".htm");
    if (pk_has_extension(output, ".gpkg"))
        return pk_fail(run->error, PK_BAD_USAGE,
                       "%s: a GeoPackage holds the audit of one delivery; for several, give -o "
                       "FILE.html, or a folder for the page and their audits",
                       output);
    if (!c->is_page_only)
        PK_OR_RETURN(pk_folder_ensure(output, &c->made_folder, run->error));
    for (size_t i = 0; i <= c->count; i++) {
        pk_job job = run->job;
        const char *name =
            i < c->count ? audit_name(&run->arena, i, job.inputs[i + 1]) : PK_SERIES_INDEX;
        /* A draft that is never published only needs a place beside the page. */
        if (!c->is_page_only)
            job.output = pk_path_within(&run->arena, output, name);
        PK_OR_RETURN(pk_output_plan_file(&c->outputs[i], &run->arena, &job, run->error));
        if (i < c->count)
            c->maps[i] = (pk_gallery_map){.heading = pk_shown_name(&run->arena, job.inputs[i + 1]),
                                          .link = c->is_page_only ? NULL : name};
    }
    return PK_OK;
}

static pk_status take_findings(void *context) {
    comparison *c = context;
    pk_audit_names names = {c->findings.source, pk_shown_name(&c->run->arena, c->own.job.inputs[1]),
                            c->is_page_only ? NULL : c->own.job.output};
    pk_deliveries_add(&c->run->arena, &c->findings, &c->own.tables, names);
    return pk_database_check(&c->own.tables, "the findings", c->run->error);
}

static pk_status audit_own(void *context) {
    comparison *c = context;
    bool met = false;
    PK_OR_RETURN(pk_audit_one(&c->own, c->rules, c->options, &met));
    for (size_t i = 0; i <= c->count; i++) {
        PK_OR_RETURN(pk_source_spare(&c->own.source, c->outputs[i].name, c->run->error));
        PK_OR_RETURN(pk_source_spare(&c->own.compared, c->outputs[i].name, c->run->error));
    }
    PK_OR_RETURN(pk_arena_try(&c->run->arena, NULL, take_findings, c, c->run->error));
    return c->own.job.output ? pk_run_finish_draft(&c->own) : PK_OK;
}

static pk_status audit_next(comparison *c) {
    pk_run *run = c->run;
    pk_output *output = &c->outputs[c->at];
    if (run->job.output)
        PK_OR_RETURN(pk_output_begin(output, &run->arena, run->error));
    c->maps[c->at].path = output->draft;
    pk_job job = run->job;
    job.inputs = (const char *[]){run->job.inputs[0], run->job.inputs[c->at + 1]};
    job.input_count = 2;
    job.output = output->name;
    pk_run_start(&c->own, job, run->error);
    c->own.output = *output;
    pk_status status = pk_arena_try(&c->own.arena, &c->own.scratch, audit_own, c, run->error);
    pk_run_release(&c->own);
    return status;
}

static pk_status audit_all(void *context) {
    comparison *c = context;
    pk_run *run = c->run;
    if (run->job.output)
        PK_OR_RETURN(plan(c));
    for (; c->at < c->count; c->at++)
        PK_OR_RETURN(audit_next(c));
    if (!run->job.output)
        return PK_OK;
    FILE *out = NULL;
    pk_sheet table = pk_deliveries_sheet(&run->arena, &c->findings);
    PK_OR_RETURN(pk_output_open_text(&c->outputs[c->count], &run->arena, &out, run->error));
    PK_OR_RETURN(pk_gallery_write(&run->tables,
                                  (pk_gallery){"Deliveries compared", c->maps, c->count, &table},
                                  &run->arena, out, run->error));
    pk_database_close(&run->tables);
    PK_OR_RETURN(pk_progress(&run->monitor, "saving", 1, 1, run->error));
    size_t first = c->is_page_only ? c->count : 0;
    return pk_outputs_publish(c->outputs + first, c->count + 1 - first, &run->arena, run->error);
}

pk_status pk_audit_deliveries(pk_run *run, const pk_rules *rules, const pk_audit_options *options,
                              bool *met, const char **text) {
    size_t count = run->job.input_count - 1;
    comparison c = {run,
                    rules,
                    options,
                    count,
                    PK_ZEROED(&run->arena, pk_output, count + 1),
                    PK_ZEROED(&run->arena, pk_gallery_map, count),
                    .findings = {.format = options->format,
                                 .source = pk_shown_name(&run->arena, run->job.inputs[0])}};
    pk_status status = pk_arena_try(&run->arena, NULL, audit_all, &c, run->error);
    for (size_t i = 0; i <= count; i++)
        pk_output_discard(&c.outputs[i]);
    if (status && c.made_folder)
        rmdir(run->job.output);
    if (!status)
        *text = pk_deliveries_summary(&run->arena, &c.findings, run->job.output);
    *met = !c.findings.has_failure;
    return status;
}
