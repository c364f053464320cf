#include "console.h"
#include "perkal/report.h"

int pk_cli_report(const pk_cli_arguments *arguments) {
    if (arguments->operand_count == 0)
        return pk_cli_usage_error(
            "report needs a stored run, audit or study; see 'perkal report --help'");
    if (!arguments->output)
        return pk_cli_usage_error("report needs an output: -o FILE.html, FILE.svg or FILE.xml");
    pk_error error;
    pk_cli_console console;
    pk_job job = pk_cli_begin_job(arguments, &console);
    pk_status status = pk_report(&job, &error);
    pk_cli_end_job(&console, status);
    return status ? pk_cli_fail(&error) : PK_EXIT_DONE;
}
