/* Writes maps and lists as indented YAML or JSON. libyaml's emitter cannot write comments. */
#pragma once

#include <stdbool.h>

#include "base/text.h"

enum { PK_LINE_BYTES = 80 };

typedef struct pk_writer {
    pk_arena *arena;
    bool json;
    bool omits_new_defaults; /* of rules: see pk_rules_digest_text */
    pk_text_buffer text;
    PK_LIST(bool) lists; /* for each open level, whether it is a list */
    bool empty;          /* the innermost level has no entry yet */
    bool after_dash;     /* a YAML map's first key stays on the line of its dash */
} pk_writer;

/* The root is a map. */
pk_writer pk_writer_start(pk_arena *arena, bool json);
const char *pk_writer_finish(pk_writer *writer);

/* `name` is NULL in a list. `value` is written as it is; `comment`, if any, only in YAML. */
void pk_write_value(pk_writer *writer, const char *name, const char *value, const char *comment);
void pk_write_open(pk_writer *writer, const char *name, bool list);
void pk_write_close(pk_writer *writer);

/* `text` as a string of the writer's format. */
const char *pk_writer_quote(const pk_writer *writer, const char *text);
