#include <stdlib.h>

#include "console.h"
#include "perkal/series.h"

static pk_status print_summary(const pk_cli_arguments *arguments, const pk_rules *rules,
                               pk_cli_console *console, pk_error *error) {
    char *text = NULL;
    pk_status status = PK_OK;
    if (!arguments->quiet || arguments->json)
        status =
            pk_summarize_series(arguments->output, rules,
                                arguments->json ? PK_SUMMARY_JSON : PK_SUMMARY_TEXT, &text, error);
    if (!status)
        pk_cli_print_result(console, text);
    free(text);
    return status;
}

int pk_cli_series(const pk_cli_arguments *arguments) {
    if (arguments->operand_count == 0)
        return pk_cli_usage_error("series needs an input; see 'perkal series --help'");
    if (!arguments->output)
        return pk_cli_usage_error("series needs a folder to write to: -o DIR");
    pk_error error;
    pk_rules *rules = NULL;
    if (pk_cli_load_rules(arguments, &rules, &error))
        return pk_cli_fail(&error);
    bool met = false;
    pk_cli_console console;
    pk_job job = pk_cli_begin_job(arguments, &console);
    pk_status status = pk_series(&job, rules, &met, &error);
    pk_cli_end_job(&console, status);
    if (!status)
        status = print_summary(arguments, rules, &console, &error);
    pk_rules_free(rules);
    if (status)
        return pk_cli_fail(&error);
    return arguments->strict && !met ? PK_EXIT_NOT_MET : PK_EXIT_DONE;
}
