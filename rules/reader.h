/* Writes a YAML tree's values into the levels, over what they hold. */
#pragma once

#include "rules/level.h"

typedef struct pk_rules_reader {
    pk_arena *arena;
    const pk_vocabulary *known;
    pk_error *error;
    bool forced;   /* it reads a flag, not a file */
    bool built_in; /* it reads the defaults */
} pk_rules_reader;

/* The keys and sections that lie directly in a section; "" is the whole of a level. */
pk_names pk_section_names(pk_arena *arena, const char *section, pk_scope scope);

/* Leaves `extends` to the caller. */
pk_status pk_read_tree(const pk_rules_reader *reader, const pk_yaml *root, pk_level *top);

/* `source_name` is a file or a preset. With `text`, it only names that text. All that it extends is
 * read first. */
pk_status pk_read_source(const pk_rules_reader *reader, const char *source_name, const char *text,
                         pk_level *top);
pk_status pk_read_defaults(const pk_rules_reader *reader, pk_level *top);
/* Another preset, whose values count as defaults too. No file takes its place. */
pk_status pk_read_built_in(const pk_rules_reader *reader, const char *preset, pk_level *top);

/* The path of a file that the file `neighbour` refers to as `name`. */
const char *pk_path_beside(pk_arena *arena, const char *neighbour, const char *name);
/* The denominator of an entry of `series` that has been read. */
double pk_entry_scale(const pk_yaml *entry);

/* "KEY=VALUE"; `origin` is the flag that gave it. */
pk_status pk_read_assignment(const pk_rules_reader *reader, const char *origin,
                             const char *assignment, pk_level *top);

/* A change of rules. `apply` works on a copy of their levels, which replaces them only if it
 * succeeds; until then `rules->top` is as it was. */
typedef struct pk_rules_change pk_rules_change;
struct pk_rules_change {
    pk_status (*apply)(const pk_rules_change *, pk_rules_reader *, pk_level *top);
    pk_rules *rules;
    pk_error *error;
    const char *source, *text; /* these three are for `apply` */
    const pk_yaml *tree;
};

pk_status pk_rules_apply(pk_rules_change change);
