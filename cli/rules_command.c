/* perkal rules check|show [FILE] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "arguments.h"

/* The library's messages hold no control characters. */
static void print_json_message(const char *message) {
    (void)putchar('"');
    for (const char *c = message; *c; c++) {
        if (*c == '"' || *c == '\\')
            (void)putchar('\\');
        (void)putchar(*c);
    }
    (void)putchar('"');
}

/* `error` is NULL if the rules are valid; `rules` is NULL if they could not be read. */
static void print_json_verdict(const pk_rules *rules, const pk_error *error) {
    (void)printf("{\"valid\": %s, \"error\": ", error ? "false" : "true");
    if (error)
        print_json_message(error->message);
    else
        (void)fputs("null", stdout);
    (void)fputs(", \"warnings\": [", stdout);
    for (size_t i = 0; rules && i < pk_rules_warning_count(rules); i++) {
        (void)fputs(i ? ", " : "", stdout);
        print_json_message(pk_rules_warning_at(rules, i));
    }
    (void)puts("]}");
}

static void print_verdict(const char *source, const pk_rules *rules) {
    (void)printf("%s: valid", source ? source : "default");
    if (pk_rules_scale(rules) > 0)
        (void)printf(" at 1:%.0f\n", pk_rules_scale(rules));
    else
        (void)puts(", but a run needs --scale");
}

static pk_status print_rules(const pk_rules *rules, bool json, pk_error *error) {
    char *text = NULL;
    pk_status status = pk_rules_show(rules, json ? PK_RULES_JSON : PK_RULES_YAML, &text, error);
    if (!status)
        (void)fputs(text, stdout);
    free(text);
    return status;
}

static int run(const pk_cli_arguments *arguments, bool show) {
    pk_rules *rules = NULL;
    pk_error error;
    pk_status status = pk_cli_load_rules(arguments, &rules, &error);
    if (!status)
        status = show ? print_rules(rules, arguments->json, &error) : pk_rules_check(rules, &error);
    size_t warning_count = status ? 0 : pk_rules_warning_count(rules);
    for (size_t i = 0; !arguments->quiet && i < warning_count; i++)
        (void)fprintf(stderr, "perkal: warning: %s\n", pk_rules_warning_at(rules, i));
    if (!show && arguments->json)
        print_json_verdict(rules, status ? &error : NULL);
    else if (!show && !status && !arguments->quiet)
        print_verdict(arguments->rules, rules);
    pk_rules_free(rules);
    if (status)
        return pk_cli_fail(&error);
    return arguments->strict && warning_count ? PK_EXIT_NOT_MET : PK_EXIT_DONE;
}

int pk_cli_rules(const pk_cli_arguments *arguments) {
    if (!arguments->operand_count)
        return pk_cli_usage_error("rules needs 'check' or 'show'; see 'perkal rules --help'");
    const char *action = arguments->operands[0];
    bool show = strcmp(action, "show") == 0;
    if (strcmp(action, "init") == 0)
        return pk_cli_usage_error("'rules init' is not supported yet; start from the output of "
                                  "'perkal rules show'");
    if (!show && strcmp(action, "check") != 0)
        return pk_cli_usage_error("rules needs 'check' or 'show', not '%s'", action);
    if (arguments->operand_count + (arguments->rules != NULL) > 2)
        return pk_cli_usage_error("rules %s takes one rule file and no data", action);
    pk_cli_arguments request = *arguments;
    if (arguments->operand_count == 2)
        request.rules = arguments->operands[1];
    return run(&request, show);
}
