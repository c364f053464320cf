#include "console.h"

int pk_cli_replay(const pk_cli_arguments *arguments) {
    if (arguments->operand_count == 0)
        return pk_cli_usage_error("replay needs the run's inputs; see 'perkal replay --help'");
    if (!arguments->history)
        return pk_cli_usage_error("replay needs the stored run: --history MAP.gpkg");
    if (!arguments->output)
        return pk_cli_usage_error("replay needs an output: -o AGAIN.gpkg");
    pk_error error;
    pk_cli_console console;
    pk_job job = pk_cli_begin_job(arguments, &console);
    pk_status status = pk_replay(&job, arguments->history, &error);
    pk_cli_end_job(&console, status);
    return status ? pk_cli_fail(&error) : PK_EXIT_DONE;
}
