#include <stdlib.h>
#include <string.h>

#include "console.h"
#include "perkal/audit.h"

/* Moves the values of --layer that name one layer behind those that pair two, and counts those. */
static size_t put_pairs_first(pk_cli_list values) {
    size_t pairs = 0;
    for (size_t i = 0; i < values.count; i++) {
        const char *value = values.items[i];
        if (strchr(value, '=')) {
            values.items[i] = values.items[pairs];
            values.items[pairs++] = value;
        }
    }
    return pairs;
}

static int audit(const pk_cli_arguments *arguments, const pk_rules *rules) {
    if (pk_rules_scale(rules) == 0)
        return pk_cli_usage_error("audit needs a scale: --scale 1:250000, or 'scale' in the file "
                                  "that --rules names");
    pk_audit_options options = {.size = sizeof options,
                                .id_field = arguments->id_field,
                                .layer_pairs = arguments->layer_pairs.items,
                                .layer_pair_count = put_pairs_first(arguments->layer_pairs),
                                .format = pk_cli_table_format(arguments),
                                .phase = arguments->phase};
    bool met = false;
    char *text = NULL;
    pk_error error;
    pk_cli_console console;
    pk_job job = pk_cli_begin_job(arguments, &console);
    job.layer_count = arguments->layer_pairs.count - options.layer_pair_count;
    job.layers = job.layer_count ? options.layer_pairs + options.layer_pair_count : NULL;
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
