#include <stdlib.h>

#include "console.h"
#include "perkal/audit.h"

static int audit(const pk_cli_arguments *arguments, const pk_rules *rules) {
    if (pk_rules_scale(rules) == 0)
        return pk_cli_usage_error("audit needs a scale: --scale 1:250000, or 'scale' in the file "
                                  "that --rules names");
    pk_audit_options options = {.size = sizeof options,
                                .id_field = arguments->id_field,
                                .layer_pairs = arguments->layer_pairs.items,
                                .layer_pair_count = arguments->layer_pairs.count,
                                .format = pk_cli_table_format(arguments),
                                .phase = arguments->phase};
    bool met = false;
    char *text = NULL;
    pk_error error;
    pk_cli_console console;
    pk_job job = pk_cli_begin_job(arguments, &console);
    pk_status status = pk_audit(&job, rules, &options, &met, &text, &error);
    pk_cli_end_job(&console, arguments->output ? status : PK_CANCELLED);
    if (status)
        return pk_cli_fail(&error);
    pk_cli_print_result(&console,
                        !arguments->quiet || options.format != PK_TABLE_TEXT ? text : NULL);
    free(text);
    return met ? PK_EXIT_DONE : PK_EXIT_NOT_MET;
}

int pk_cli_audit(const pk_cli_arguments *arguments) {
    if (arguments->csv && arguments->json)
        return pk_cli_usage_error("give --csv or --json, not both");
    if (arguments->operand_count == 0)
        return pk_cli_usage_error("audit needs an input; see 'perkal audit --help'");
    return pk_cli_with_rules(arguments, audit);
}
