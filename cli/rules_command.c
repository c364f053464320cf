/* perkal rules check|show [FILE] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "arguments.h"

static void print_warnings(const pk_rules *rules) {
    for (size_t i = 0; i < pk_rules_warning_count(rules); i++)
        (void)fprintf(stderr, "perkal: warning: %s\n", pk_rules_warning_at(rules, i));
}

static int show(const pk_cli_arguments *arguments, const pk_rules *rules) {
    char *text = NULL;
    pk_error error;
    if (pk_rules_show(rules, arguments->json ? PK_RULES_JSON : PK_RULES_YAML, &text, &error))
        return pk_cli_fail(&error);
    (void)fputs(text, stdout);
    free(text);
    return PK_EXIT_DONE;
}

int pk_cli_rules(const pk_cli_arguments *arguments) {
    pk_cli_arguments request = *arguments;
    if (arguments->operand_count == 2)
        request.rules = arguments->operands[1];
    pk_rules *rules = NULL;
    pk_error error;
    if (pk_cli_load_rules(&request, &rules, &error))
        return pk_cli_fail(&error);
    print_warnings(rules);
    int exit_status = show(&request, rules);
    pk_rules_free(rules);
    return exit_status;
}
