/* Every flag of every command, once: the parser and the help both read this table. */
#pragma once

#include "arguments.h"

typedef enum pk_cli_flag_kind {
    PK_KIND_SWITCH, /* a bool */
    PK_KIND_TEXT,   /* a const char *, given at most once */
    PK_KIND_COUNT,  /* an unsigned */
    PK_KIND_CHOICE, /* an unsigned: its place among the words of `value`, as in "a|b|c" */
    PK_KIND_LIST,   /* one more of a pk_cli_list */
} pk_cli_flag_kind;

typedef struct pk_cli_flag_row {
    unsigned flag; /* a pk_cli_flag, or 0 if every command has it */
    pk_cli_flag_kind kind;
    size_t offset;            /* of its member in pk_cli_arguments */
    const char *name, *brief; /* "--output" and "-o"; `brief` may be NULL */
    const char *value;        /* its name in the help; NULL for a switch */
    const char *help;
} pk_cli_flag_row;

/* The table ends with a row that has no name. */
extern const pk_cli_flag_row pk_cli_flags[];

static inline bool pk_cli_accepts(unsigned accepted, const pk_cli_flag_row *row) {
    return (accepted & row->flag) == row->flag;
}

/* Whether `typed`, of this length, could be a typing mistake for `name`. */
bool pk_cli_resembles(const char *typed, size_t length, const char *name);
