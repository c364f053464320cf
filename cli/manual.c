/* perkal --manual */
#include <stdio.h>
#include <string.h>

#include "commands.h"
#include "flags.h"
#include "perkal/version.h"

static const char INTRODUCTION[] =
    ".SH NAME\nperkal \\- generalize vector maps to a specification\n"
    ".SH SYNOPSIS\n.nf\n"
    "\\fBperkal\\fR \\fICOMMAND\\fR [\\fIARGUMENTS\\fR]\n"
    "\\fBperkal\\fR [\\fICOMMAND\\fR] \\fB\\-\\-help\\fR\n"
    "\\fBperkal \\-\\-version\\fR | \\fB\\-\\-manual\\fR | \\fB\\-\\-completion\\fR\n.fi\n"
    ".SH DESCRIPTION\n"
    "Perkal turns detailed vector data into a map that can be read at a given scale.\n"
    "It keeps the topology, leaves alone what is legible, and records each change with its "
    "reason.\n.PP\n"
    "Results go to standard output; progress, warnings and errors go to standard error.\n"
    "An output file appears whole or not at all, and an input is never replaced.\n.PP\n"
    ".B \\-\\-manual\nprints this page, and\n.B \\-\\-completion\na completion script for Bash.\n";

static const char REFERENCES[] =
    ".SH SEE ALSO\n.BR ogr2ogr (1),\n.BR sqlite3 (1)\n.PP\n"
    "The guide and the reference to rules, tables and checks are installed in\n"
    ".IR share/doc/perkal .\n";

/* Escapes the text, so that roff reads no command in it and examples can be pasted into a shell. */
static void print_escaped(const char *text) {
    for (const char *at = text; *at; at++) {
        if (*at == '.' && (at == text || at[-1] == '\n'))
            (void)fputs("\\&.", stdout);
        else if (*at == '\\')
            (void)fputs("\\e", stdout);
        else if (*at == '-')
            (void)fputs("\\-", stdout);
        else if (*at == '\'')
            (void)fputs("\\(aq", stdout);
        else
            (void)putchar(*at);
    }
}

static void print_between(const char *before, const char *text, const char *after) {
    if (!text)
        return;
    (void)fputs(before, stdout);
    print_escaped(text);
    (void)fputs(after, stdout);
}

static void print_command(const pk_cli_command *command) {
    print_between(".SS perkal ", command->name, " ");
    print_between("\\fR", command->usage, "\n");
    print_between("", command->description, "");
    for (const pk_cli_flag_row *row = pk_cli_flags; row->name; row++) {
        if (!row->flag || !pk_cli_accepts(command->flags, row))
            continue;
        (void)fputs(".TP\n", stdout);
        print_between("\\fB", row->brief, "\\fR, ");
        print_between("\\fB", row->name, "\\fR");
        print_between(" \\fI", row->value, "\\fR");
        print_between("\n", row->help, "\n");
    }
    print_between(".PP\nExamples:\n.PP\n.EX\n", command->examples, ".EE\n");
}

void pk_cli_print_manual(const pk_cli_command *commands, size_t count, const char *exit_statuses) {
    (void)printf(".TH PERKAL 1 \"\" \"perkal %s\" \"User Commands\"\n.nh\n.ad l\n%s", pk_version(),
                 INTRODUCTION);
    for (size_t i = 0; i < count; i++) {
        print_between(".TP 12\n.B ", commands[i].name, "\n");
        print_between("", commands[i].purpose, "\n");
    }
    (void)fputs(".SH COMMANDS\n", stdout);
    for (size_t i = 0; i < count; i++)
        print_command(&commands[i]);
    print_between(".SH EXIT STATUS\n", strchr(exit_statuses, '0'), REFERENCES);
}
