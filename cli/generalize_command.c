#include <stdlib.h>

#include "console.h"
#include "perkal/report.h"

static pk_status print_summary(const pk_cli_arguments *arguments, pk_cli_console *console,
                               pk_error *error) {
    char *text = NULL;
    pk_status status = PK_OK;
    if (!arguments->quiet || arguments->json)
        status = pk_summarize(arguments->output,
                              arguments->json ? PK_SUMMARY_JSON : PK_SUMMARY_TEXT, &text, error);
    if (!status)
        pk_cli_print_result(console, text);
    free(text);
    return status;
}

static int generalize(const pk_cli_arguments *arguments, const pk_rules *rules) {
    if (pk_rules_scale(rules) == 0)
        return pk_cli_usage_error("generalize needs a scale: --scale 1:250000, or 'scale' in the "
                                  "file that --rules names");
    pk_error error;
    bool met = false;
    pk_cli_console console;
    pk_job job = pk_cli_begin_job(arguments, &console);
    pk_status status = pk_generalize(&job, rules, &met, &error);
    pk_cli_end_job(&console, status);
    if (status || print_summary(arguments, &console, &error))
        return pk_cli_fail(&error);
    return arguments->strict && !met ? PK_EXIT_NOT_MET : PK_EXIT_DONE;
}

int pk_cli_generalize(const pk_cli_arguments *arguments) {
    if (arguments->operand_count == 0)
        return pk_cli_usage_error("generalize needs an input; see 'perkal generalize --help'");
    if (!arguments->output)
        return pk_cli_usage_error("generalize needs an output: -o MAP.gpkg");
    pk_error error;
    pk_rules *rules = NULL;
    if (pk_cli_load_rules(arguments, &rules, &error))
        return pk_cli_fail(&error);
    int exit_status = generalize(arguments, rules);
    pk_rules_free(rules);
    return exit_status;
}
