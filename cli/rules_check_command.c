/* perkal rules check [FILE [INPUT...]] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "console.h"
#include "perkal/authoring.h"

typedef struct findings {
    const pk_cli_arguments *arguments;
    size_t warning_count;
    FILE *json; /* gathers the warnings, with --json */
} findings;

/* The library's messages hold no control characters. */
static void print_json_message(FILE *out, const char *message) {
    (void)fputc('"', out);
    for (const char *c = message; *c; c++) {
        if (*c == '"' || *c == '\\')
            (void)fputc('\\', out);
        (void)fputc(*c, out);
    }
    (void)fputc('"', out);
}

static void note_warning(void *context, const char *message) {
    findings *found = context;
    if (!found->arguments->quiet)
        (void)fprintf(stderr, "perkal: warning: %s\n", message);
    (void)fputs(found->warning_count++ ? ", " : "", found->json);
    print_json_message(found->json, message);
}

static bool warns_of(const pk_rules *rules, const char *message) {
    for (size_t i = 0; rules && i < pk_rules_warning_count(rules); i++)
        if (strcmp(pk_rules_warning_at(rules, i), message) == 0)
            return true;
    return false;
}

/* `base` is the rules that a sheet comes from, or NULL; its warnings are not repeated. */
static pk_status check_alone(const pk_rules *rules, const pk_rules *base, findings *found,
                             pk_error *error) {
    pk_status status = pk_rules_check(rules, error);
    for (size_t i = 0; !status && i < pk_rules_warning_count(rules); i++)
        if (!warns_of(base, pk_rules_warning_at(rules, i)))
            note_warning(found, pk_rules_warning_at(rules, i));
    for (size_t i = 0; !status && i < pk_rules_sheet_count(rules); i++) {
        pk_rules *sheet = NULL;
        status = pk_rules_sheet(rules, i, &sheet, error);
        if (!status)
            status = check_alone(sheet, rules, found, error);
        pk_rules_free(sheet);
    }
    return status;
}

static pk_status check(const pk_rules *rules, findings *found, pk_error *error) {
    pk_job job = pk_cli_job(found->arguments);
    job.warning = note_warning;
    job.context = found;
    return job.input_count ? pk_rules_try(&job, rules, error)
                           : check_alone(rules, NULL, found, error);
}

/* `error` is NULL if the rules are valid. */
static void print_json_verdict(const pk_error *error, const char *warnings) {
    (void)printf("{\"valid\": %s, \"error\": ", error ? "false" : "true");
    if (error)
        print_json_message(stdout, error->message);
    else
        (void)fputs("null", stdout);
    (void)printf(", \"warnings\": [%s]}\n", warnings);
}

static void print_verdict(const pk_cli_arguments *arguments, const pk_rules *rules) {
    size_t sheets = pk_rules_sheet_count(rules);
    (void)printf("%s: valid", arguments->rules ? arguments->rules : "default");
    if (pk_rules_scale(rules) > 0)
        (void)printf(" at 1:%.0f%s", pk_rules_scale(rules), sheets ? " and" : "");
    else if (!sheets)
        (void)fputs(", but a run needs --scale", stdout);
    if (sheets)
        (void)printf(" for a series of %zu", sheets);
    (void)puts(arguments->operand_count ? "; its layers, fields and SQL fit the data" : "");
}

int pk_cli_rules_check(const pk_cli_arguments *arguments) {
    char *warnings = NULL;
    size_t length = 0;
    findings found = {.arguments = arguments, .json = open_memstream(&warnings, &length)};
    if (!found.json)
        return pk_cli_fail(&(pk_error){PK_NO_MEMORY, "out of memory"});
    pk_rules *rules = NULL;
    pk_error error;
    pk_status status = pk_cli_load_rules(arguments, &rules, &error);
    if (!status)
        status = check(rules, &found, &error);
    bool gathered = fclose(found.json) == 0;
    if (arguments->json)
        print_json_verdict(status ? &error : NULL, gathered ? warnings : "");
    else if (!status && !arguments->quiet)
        print_verdict(arguments, rules);
    free(warnings);
    pk_rules_free(rules);
    if (status)
        return pk_cli_fail(&error);
    return arguments->strict && found.warning_count ? PK_EXIT_NOT_MET : PK_EXIT_DONE;
}
