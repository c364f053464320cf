#include "console.h"
#include "perkal/segment.h"

static int segment(const pk_cli_arguments *arguments, const pk_rules *rules) {
    if (pk_rules_scale(rules) == 0)
        return pk_cli_usage_error("segment needs a scale: --scale 1:250000, or 'scale' in the file "
                                  "that --rules names");
    pk_error error;
    pk_cli_console console;
    pk_job job = pk_cli_begin_job(arguments, &console);
    pk_status status =
        pk_segment_map(&job, rules, arguments->tree ? PK_SEGMENT_WITH_TREE : 0, &error);
    pk_cli_end_job(&console, status);
    if (status || pk_cli_print_summary(arguments, &console, pk_summarize_segments, &error))
        return pk_cli_fail(&error);
    return PK_EXIT_DONE;
}

int pk_cli_segment(const pk_cli_arguments *arguments) {
    if (arguments->operand_count == 0)
        return pk_cli_usage_error("segment needs an input; see 'perkal segment --help'");
    if (!arguments->output)
        return pk_cli_usage_error("segment needs an output: -o FILE.gpkg");
    return pk_cli_with_rules(arguments, segment);
}
