#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "console.h"
#include "perkal/tune.h"

enum { DECIMAL = 10 };

/* A flag that was not given leaves `count` alone. A bad value is reported here. */
static bool read_count(const char *flag, const char *text, unsigned least, size_t *count) {
    if (!text)
        return true;
    char *end = NULL;
    errno = 0;
    unsigned long long number = strtoull(text, &end, DECIMAL);
    *count = (size_t)number;
    if (*text >= '0' && *text <= '9' && !*end && !errno && number >= least && number <= INT64_MAX)
        return true;
    pk_cli_usage_error("%s needs a whole number from %u up, not '%s'", flag, least, text);
    return false;
}

static pk_texts texts_of(pk_cli_list list) {
    return (pk_texts){list.items, list.count};
}

static int print_study(const pk_cli_arguments *arguments, const char *path, size_t trial) {
    char *text = NULL;
    pk_error error;
    pk_status status =
        arguments->exported
            ? pk_export_trial(path, trial, &text, &error)
            : pk_summarize_study(path, pk_cli_table_format(arguments), &text, &error);
    return pk_cli_print_text(status, text, &error);
}

static int run_study(const pk_cli_arguments *arguments) {
    pk_point place;
    pk_tune_options options = {.size = sizeof options,
                               .study_file = arguments->study,
                               .variations = texts_of(arguments->variations),
                               .minimize = texts_of(arguments->minimize),
                               .maximize = texts_of(arguments->maximize),
                               .also_measure = {&arguments->measures, arguments->measures != NULL},
                               .reference = arguments->reference,
                               .place = arguments->at ? &place : NULL,
                               .resume = arguments->resume};
    if (!read_count("--trials", arguments->trials, 1, &options.trials) ||
        !read_count("--seed", arguments->seed, 0, &options.seed) ||
        !read_count("--max-trials", arguments->max_trials, 1, &options.max_trials))
        return PK_EXIT_BAD_REQUEST;
    if (arguments->at && !pk_cli_read_place(arguments->at, &place))
        return pk_cli_usage_error("--at needs two numbers, X,Y, not '%s'", arguments->at);
    pk_error error;
    pk_rules *rules = NULL;
    if (pk_cli_load_rules(arguments, &rules, &error))
        return pk_cli_fail(&error);
    pk_cli_console console;
    pk_job job = pk_cli_begin_job(arguments, &console);
    console.left_behind = "finished trials are kept, and --resume carries on";
    pk_status status = pk_tune(&job, rules, &options, &error);
    pk_cli_end_job(&console, status);
    pk_rules_free(rules);
    return status ? pk_cli_fail(&error) : PK_EXIT_DONE;
}

int pk_cli_tune(const pk_cli_arguments *arguments) {
    size_t trial = PK_BEST_TRIAL;
    int forms = arguments->csv + arguments->json + (arguments->exported != NULL);
    if (arguments->operand_count == 0)
        return pk_cli_usage_error("tune needs an input; see 'perkal tune --help'");
    if (forms > 1)
        return pk_cli_usage_error("give only one of --csv, --json and --export");
    if (arguments->exported && strcmp(arguments->exported, "best") != 0 &&
        !read_count("--export, unless it is 'best',", arguments->exported, 1, &trial))
        return PK_EXIT_BAD_REQUEST;
    if (!arguments->variations.count && !arguments->study) {
        if (arguments->output || arguments->operand_count > 1 || arguments->scale ||
            arguments->rules || arguments->resume || arguments->reference ||
            arguments->minimize.count || arguments->maximize.count)
            return pk_cli_usage_error(
                "tune needs --vary KEY=A,B,C or --study FILE; to read a "
                "stored study, give it alone or with --csv, --json or --export");
        return print_study(arguments, arguments->operands[0], trial);
    }
    if (!arguments->output)
        return pk_cli_usage_error("tune needs an output: -o STUDY.gpkg");
    int exit_status = run_study(arguments);
    return exit_status || (arguments->quiet && !forms)
               ? exit_status
               : print_study(arguments, arguments->output, trial);
}
