/* The parts of a message about rules: where, what, and what was probably meant. */
#pragma once

#include "base/arena.h"

typedef struct pk_place {
    const char *source;  /* a file's name, or "--set KEY" */
    size_t line, column; /* from 1; 0 where the source has no lines */
} pk_place;

typedef PK_LIST(const char *) pk_names;

const char *pk_place_text(pk_arena *arena, pk_place place);

/* Fills `error` with "place: cause" and returns PK_BAD_RULES. */
__attribute__((format(printf, 3, 4))) pk_status pk_refuse(pk_error *error, pk_place place,
                                                          const char *format, ...);

/* `text`, cut short if it would crowd the cause out of a message. */
const char *pk_excerpt(pk_arena *arena, const char *text);

/* The index of `name`, or `count` if it is missing. */
size_t pk_find_name(const char *const *names, size_t count, const char *name);
void pk_names_add_once(pk_arena *arena, pk_names *names, const char *name);

/* "a, b or c" */
const char *pk_alternatives(pk_arena *arena, const pk_names *names);

/* "did you mean 'x'?" if one of `valid` is near `written`; otherwise it lists them all. */
const char *pk_spelling_advice(pk_arena *arena, const char *written, const pk_names *valid);
