/* The command line, parsed, and what every command does with it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "perkal/geometry.h"
#include "perkal/rules.h"

enum {
    PK_EXIT_DONE = 0,
    PK_EXIT_NOT_MET = 1,
    PK_EXIT_BAD_REQUEST = 2, /* usage, rules or input */
    PK_EXIT_SYSTEM_FAILED = 3,
};

typedef enum pk_cli_flag {
    PK_FLAG_OUTPUT = 1 << 0,
    PK_FLAG_SCALE = 1 << 1,
    PK_FLAG_RULES = 1 << 2,
    PK_FLAG_SET = 1 << 3,
    PK_FLAG_THREADS = 1 << 4,
    PK_FLAG_OVERWRITE = 1 << 5,
    PK_FLAG_JSON = 1 << 6,
    PK_FLAG_QUIET = 1 << 7,
    PK_FLAG_STRICT = 1 << 8,
    PK_FLAG_HISTORY = 1 << 9,
    PK_FLAG_TREE = 1 << 10,
    PK_FLAG_FEATURE = 1 << 29,
    PK_FLAG_AT = 1 << 30,
    PK_FLAG_MEASURE = 1 << 11,
    PK_FLAG_ID = 1 << 12,
    PK_FLAG_CSV = 1 << 13,
    PK_FLAG_LIST = 1 << 14,
    PK_FLAG_SUMMARY = 1 << 15,
    PK_FLAG_LAYER = 1 << 16,
    PK_FLAG_TIMINGS = 1 << 17,
    PK_FLAG_DETAIL = 1 << 18,
    PK_FLAG_PROGRESS = 1 << 19,
    PK_FLAG_WAIVERS = 1 << 20,
    PK_FLAG_PHASE = 1 << 21,
    PK_FLAG_MAP_ONLY = 1 << 22,
    PK_FLAG_OUTPUT_CRS = 1 << 23,
    PK_FLAG_ZOOMS = 1 << 25,
    PK_FLAG_LAYERS = 1 << 26, /* --layer as a choice; PK_FLAG_LAYER pairs them too */
    PK_FLAG_CRS = 1 << 24,    /* --crs and --source-crs */
    PK_FLAG_STUDY = 1 << 27,  /* all that tune alone has */
    PK_FLAG_ENCODING = 1 << 28,
} pk_cli_flag;

typedef struct pk_cli_list {
    const char **items;
    size_t count;
} pk_cli_list;

/* Strings are borrowed from argv; a flag that was not given is NULL, 0 or false. */
typedef struct pk_cli_arguments {
    const char **operands; /* the words after the command's name that are not flags */
    size_t operand_count;
    pk_cli_list settings;    /* each KEY=VALUE of --set, in order */
    pk_cli_list layer_pairs; /* each A=B of --layer */
    pk_cli_list waivers;
    const char *phase;
    const char *output, *scale, *rules, *history;
    const char *measures, *id_field;
    const char *feature, *at;
    const char *encoding;
    const char *crs, *source_crs, *output_crs;
    const char *zooms;
    pk_cli_list layers;
    pk_cli_list variations, minimize, maximize;
    const char *study, *reference, *trials, *seed, *max_trials, *exported;
    bool resume;
    unsigned threads;
    unsigned detail; /* a pk_history_detail */
    bool csv, list, summary;
    bool overwrite, map_only, json, progress, quiet, strict, tree, timings, help;
} pk_cli_arguments;

/* Parses the words after a command's name; `accepted` is a set of pk_cli_flag. Returns an exit
 * status, and prints what is wrong. `arguments` must be freed in either case. */
int pk_cli_parse(const char *command, unsigned accepted, char **words, size_t word_count,
                 pk_cli_arguments *arguments);
void pk_cli_arguments_free(pk_cli_arguments *arguments);

/* The rules that --rules, --scale and --set describe. The caller frees them. */
pk_status pk_cli_load_rules(const pk_cli_arguments *arguments, pk_rules **rules, pk_error *error);

/* Runs `command` with those rules, and returns its exit status or that of their failure. */
int pk_cli_with_rules(const pk_cli_arguments *arguments,
                      int (*command)(const pk_cli_arguments *, const pk_rules *));

/* "X,Y" */
bool pk_cli_read_place(const char *text, pk_point *place);

/* Each prints one line to standard error and returns the exit status that goes with it. */
int pk_cli_fail(const pk_error *error);
__attribute__((format(printf, 1, 2))) int pk_cli_usage_error(const char *format, ...);
/* Prints and frees the text of a call that succeeded, or else fails with its error. */
int pk_cli_print_text(pk_status status, char *text, const pk_error *error);

/* The commands, one file each, listed with their help in main.c. Each returns the exit status. */
int pk_cli_audit(const pk_cli_arguments *arguments);
int pk_cli_explain(const pk_cli_arguments *arguments);
int pk_cli_generalize(const pk_cli_arguments *arguments);
int pk_cli_measure(const pk_cli_arguments *arguments);
int pk_cli_replay(const pk_cli_arguments *arguments);
int pk_cli_report(const pk_cli_arguments *arguments);
int pk_cli_rules(const pk_cli_arguments *arguments);
/* Its operands are the inputs alone. */
int pk_cli_rules_check(const pk_cli_arguments *arguments);
int pk_cli_segment(const pk_cli_arguments *arguments);
int pk_cli_series(const pk_cli_arguments *arguments);
int pk_cli_tune(const pk_cli_arguments *arguments);
