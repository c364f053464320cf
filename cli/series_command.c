#include <stdlib.h>

#include "console.h"
#include "perkal/series.h"

static int series(const pk_cli_arguments *arguments, const pk_rules *rules) {
    pk_error error;
    bool met = false;
    char *text = NULL;
    pk_cli_console console;
    pk_job job = pk_cli_begin_job(arguments, &console);
    pk_status status = pk_series(&job, rules, &met, &error);
    pk_cli_end_job(&console, status);
    if (!status && (!arguments->quiet || arguments->json))
        status =
            pk_summarize_series(arguments->output, rules,
                                arguments->json ? PK_SUMMARY_JSON : PK_SUMMARY_TEXT, &text, &error);
    if (status)
        return pk_cli_fail(&error);
    pk_cli_print_result(&console, text);
    free(text);
    return arguments->strict && !met ? PK_EXIT_NOT_MET : PK_EXIT_DONE;
}

int pk_cli_series(const pk_cli_arguments *arguments) {
    if (arguments->operand_count == 0)
        return pk_cli_usage_error("series needs an input; see 'perkal series --help'");
    if (!arguments->output)
        return pk_cli_usage_error("series needs a folder to write to: -o DIR");
    return pk_cli_with_rules(arguments, series);
}
