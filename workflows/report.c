/* From a stored result to a page, a drawing or XML. */
#include "perkal/report.h"

#include "reports/pages/drawing_svg.h"
#include "reports/pages/pages.h"
#include "reports/quality_xml.h"
#include "workflows/run/run.h"

static pk_status check_request(const pk_job *job, pk_error *error) {
    if (job->input_count != 1)
        return pk_fail(error, PK_BAD_USAGE, "a report is made from one file, but %zu are given",
                       job->input_count);
    if (!job->output || !*job->output)
        return pk_fail(error, PK_BAD_USAGE, "no output is given");
    if (!pk_has_extension(job->output, ".html") && !pk_has_extension(job->output, ".htm") &&
        !pk_has_extension(job->output, ".svg") && !pk_has_extension(job->output, ".xml"))
        return pk_fail(error, PK_BAD_USAGE, "%s: a report's name must end in .html, .svg or .xml",
                       job->output);
    return PK_OK;
}

static pk_status write_study(pk_run *run, const char *path, FILE *out) {
    if (pk_has_extension(run->job.output, ".svg"))
        return pk_fail(run->error, PK_BAD_USAGE,
                       "%s: a study has no one map to draw; ask for .html, or generalize with the "
                       "rules of 'perkal tune --export'",
                       path);
    return pk_study_page_write(&run->tables, path, &run->arena, out, run->error);
}

static pk_status write_report(pk_run *run, const char *path, FILE *out) {
    if (pk_has_extension(run->job.output, ".xml"))
        return pk_quality_xml_write(&run->tables, path, &run->arena, out, run->error);
    if (pk_database_holds(&run->tables, "perkal_study"))
        return write_study(run, path, out);
    pk_drawing drawing;
    PK_OR_RETURN(pk_drawing_read(&run->tables, path, &run->arena, &drawing, run->error));
    PK_OR_RETURN(pk_progress(&run->monitor, "drawing", 0, 1, run->error));
    if (!pk_has_extension(run->job.output, ".svg"))
        return pk_run_page_write(&run->tables, path, &drawing, &run->monitor, out, run->error);
    pk_drawing_write_sheet(&run->arena, &drawing, out);
    return PK_OK;
}

static pk_status report(pk_run *run, void *context) {
    (void)context;
    const char *path = run->job.inputs[0];
    FILE *out = NULL;
    if (run->job.output && strcmp(run->job.output, "-") == 0)
        run->job.output = "-.html";
    PK_OR_RETURN(check_request(&run->job, run->error));
    PK_OR_RETURN(pk_output_plan_file(&run->output, &run->arena, &run->job, run->error));
    PK_OR_RETURN(pk_result_open(&run->tables, path, run->error));
    PK_OR_RETURN(pk_output_open_text(&run->output, &run->arena, &out, run->error));
    PK_OR_RETURN(write_report(run, path, out));
    PK_OR_RETURN(pk_progress(&run->monitor, "saving", 1, 1, run->error));
    return pk_outputs_publish(&run->output, 1, &run->arena, run->error);
}

pk_status pk_report(const pk_job *job, pk_error *error) {
    return pk_run_inspect(job, report, NULL, error);
}
