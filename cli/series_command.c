#include <stdlib.h>

#include "console.h"
#include "perkal/series.h"

static int series(const pk_cli_arguments *arguments, const pk_rules *rules) {
    pk_error error;
    bool met = false;
    pk_cli_console console;
    pk_job job = pk_cli_begin_job(arguments, &console);
    pk_status status = pk_series(&job, rules, &met, &error);
    pk_cli_end_job(&console, status);
    if (status)
        return pk_cli_fail(&error);
    if (job.summary && !console.summary)
        return pk_cli_fail(&(pk_error){PK_NO_MEMORY, "out of memory"});
    pk_cli_print_result(&console, console.summary);
    free(console.summary);
    return arguments->strict && !met ? PK_EXIT_NOT_MET : PK_EXIT_DONE;
}

int pk_cli_series(const pk_cli_arguments *arguments) {
    if (arguments->operand_count == 0)
        return pk_cli_usage_error("series needs an input; see 'perkal series --help'");
    if (!arguments->output)
        return pk_cli_usage_error("series needs a folder to write to: -o DIR%s",
                                  arguments->zooms ? ", or tiles: -o MAP.mbtiles" : "");
    pk_error error;
    pk_rules *rules = NULL;
    pk_status status = pk_cli_load_rules(arguments, &rules, &error);
    if (!status && arguments->zooms)
        status = pk_rules_set_zooms(rules, arguments->zooms, &error);
    int exit_status = status ? pk_cli_fail(&error) : series(arguments, rules);
    pk_rules_free(rules);
    return exit_status;
}
