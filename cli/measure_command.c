#include <stdio.h>

#include "console.h"
#include "perkal/measure.h"

static int measure(const pk_cli_arguments *arguments, const pk_rules *rules) {
    if ((arguments->rules || arguments->settings.count) && pk_rules_scale(rules) == 0)
        return pk_cli_usage_error("rules need a scale: --scale 1:250000, or 'scale' in the file "
                                  "that --rules names");
    pk_measure_options options = {.size = sizeof options,
                                  .measures = arguments->measures,
                                  .id_field = arguments->id_field,
                                  .format = pk_cli_table_format(arguments),
                                  .summary_only = arguments->summary};
    char *text = NULL;
    pk_error error;
    pk_cli_console console;
    pk_job job = pk_cli_begin_job(arguments, &console);
    pk_status status = pk_measure_files(&job, rules, &options, &text, &error);
    /* Nothing is printed yet, whatever the status. */
    pk_cli_end_job(&console, PK_CANCELLED);
    if (!status && arguments->csv && arguments->operand_count == 2 && !arguments->id_field &&
        !arguments->quiet)
        (void)fputs("perkal: features are matched by feature id; --id FIELD changes that\n",
                    stderr);
    return pk_cli_print_text(status, text, &error);
}

int pk_cli_measure(const pk_cli_arguments *arguments) {
    if (arguments->csv && arguments->json)
        return pk_cli_usage_error("give --csv or --json, not both");
    if (arguments->list) {
        if (arguments->operand_count)
            return pk_cli_usage_error("--list takes no input");
        char *text = NULL;
        pk_error error;
        pk_status status = pk_measure_list(pk_cli_table_format(arguments), &text, &error);
        return pk_cli_print_text(status, text, &error);
    }
    if (arguments->operand_count == 0)
        return pk_cli_usage_error("measure needs an input; see 'perkal measure --help'");
    return pk_cli_with_rules(arguments, measure);
}
