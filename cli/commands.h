/* A row of the table of commands, and what is written from that table and the table of flags. */
#pragma once

#include "arguments.h"

typedef struct pk_cli_command {
    const char *name;
    int (*run)(const pk_cli_arguments *arguments);
    unsigned flags;
    const char *purpose; /* one line */
    /* Alternatives are separated by " | ". One that starts in lower case names an action. */
    const char *usage;
    const char *description, *examples;
} pk_cli_command;

/* Each goes to standard output: the manual page in roff, and the completion script for Bash. */
void pk_cli_print_manual(const pk_cli_command *commands, size_t count, const char *exit_statuses);
void pk_cli_print_completion(const pk_cli_command *commands, size_t count);
