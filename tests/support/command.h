/* Runs the `perkal` command as a user would, without a shell. */
#pragma once

#include "support/sandbox.h"

typedef struct command_result {
    int status; /* the exit status, or 128 plus the signal that ended it */
    const char *out, *err;
} command_result;

/* `arguments` ends with NULL. A sanitizer's report in the command fails the test. */
command_result run_arguments(const char *const *arguments);

/* run_perkal("generalize", "in.gpkg", "--scale", "1:50000", "-o", "map.gpkg") */
#define run_perkal(...) run_arguments((const char *const[]){__VA_ARGS__, NULL})

/* Shows what the command printed if its status is another. */
void check_status(command_result result, int expected, const char *file, int line);
#define assert_status(result, expected) check_status(result, expected, __FILE__, __LINE__)
