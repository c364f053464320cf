#include "console.h"
#include "perkal/report.h"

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
    if (status || pk_cli_print_summary(arguments, &console, pk_summarize, &error))
        return pk_cli_fail(&error);
    return arguments->strict && !met ? PK_EXIT_NOT_MET : PK_EXIT_DONE;
}

int pk_cli_generalize(const pk_cli_arguments *arguments) {
    if (arguments->operand_count == 0)
        return pk_cli_usage_error("generalize needs an input; see 'perkal generalize --help'");
    if (!arguments->output)
        return pk_cli_usage_error("generalize needs an output: -o MAP.gpkg");
    return pk_cli_with_rules(arguments, generalize);
}
