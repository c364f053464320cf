/* perkal rules init|check|show|schema */
#include <stdio.h>
#include <string.h>

#include "console.h"
#include "perkal/authoring.h"

static int init(const pk_cli_arguments *arguments) {
    if (!arguments->operand_count || !arguments->scale)
        return pk_cli_usage_error("rules init needs data and a scale: INPUT... --scale 1:250000");
    if (arguments->rules || arguments->settings.count || arguments->json)
        return pk_cli_usage_error("rules init drafts YAML from the defaults; it takes no --rules, "
                                  "--set or --json");
    char *text = NULL;
    pk_error error;
    pk_cli_console console;
    pk_job job = pk_cli_begin_job(arguments, &console);
    pk_status status = pk_rules_draft(&job, arguments->scale, &text, &error);
    pk_cli_end_job(&console, status);
    if (text && arguments->output)
        *text = '\0';
    return pk_cli_print_text(status, text, &error);
}

static int show(const pk_cli_arguments *arguments, const pk_rules *rules) {
    char *text = NULL;
    pk_error error;
    pk_status status =
        pk_rules_show(rules, arguments->json ? PK_RULES_JSON : PK_RULES_YAML, &text, &error);
    size_t warning_count = status ? 0 : pk_rules_warning_count(rules);
    for (size_t i = 0; !arguments->quiet && i < warning_count; i++)
        (void)fprintf(stderr, "perkal: warning: %s\n", pk_rules_warning_at(rules, i));
    int exit_status = pk_cli_print_text(status, text, &error);
    return arguments->strict && warning_count ? PK_EXIT_NOT_MET : exit_status;
}

static int schema(const pk_cli_arguments *arguments) {
    if (arguments->operand_count || arguments->rules)
        return pk_cli_usage_error("rules schema takes no file");
    char *text = NULL;
    pk_error error;
    pk_status status = pk_rules_json_schema(&text, &error);
    return pk_cli_print_text(status, text, &error);
}

static const char *take_operand(pk_cli_arguments *arguments) {
    if (!arguments->operand_count)
        return NULL;
    arguments->operand_count--;
    return *arguments->operands++;
}

int pk_cli_rules(const pk_cli_arguments *arguments) {
    pk_cli_arguments request = *arguments;
    const char *action = take_operand(&request);
    if (!action)
        return pk_cli_usage_error("rules needs 'init', 'check', 'show' or 'schema'; see 'perkal "
                                  "rules --help'");
    if (strcmp(action, "init") == 0)
        return init(&request);
    if (request.output)
        return pk_cli_usage_error("only 'rules init' takes -o");
    if (strcmp(action, "schema") == 0)
        return schema(&request);
    if (!request.rules)
        request.rules = take_operand(&request);
    if (strcmp(action, "check") == 0)
        return pk_cli_rules_check(&request);
    if (strcmp(action, "show") == 0)
        return request.operand_count
                   ? pk_cli_usage_error("rules show takes one rule file and no data")
                   : pk_cli_with_rules(&request, show);
    return pk_cli_usage_error("rules needs 'init', 'check', 'show' or 'schema', not '%s'", action);
}
