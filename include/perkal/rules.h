/* A map specification: YAML rules, checked and cascaded. docs/rules.md describes the language.
 * Any number of threads may read one pk_rules as long as none changes it. */
#ifndef PERKAL_RULES_H
#define PERKAL_RULES_H

#include <stddef.h>

#include "perkal/status.h"

typedef struct pk_rules pk_rules;

typedef enum pk_rules_format { PK_RULES_YAML, PK_RULES_JSON } pk_rules_format;

/* `source` is a file, a preset's name, or NULL for the built-in defaults. The caller frees
 * `*rules` with pk_rules_free; on failure it is NULL. */
pk_status pk_rules_load(const char *source, pk_rules **rules, pk_error *error);

/* The same, from text. Errors cite `file_name`, and `extends` is relative to it. */
pk_status pk_rules_parse(const char *yaml, const char *file_name, pk_rules **rules,
                         pk_error *error);

/* Reads a file or a preset over what the rules hold, as if it extended them. On failure the rules
 * are unchanged. */
pk_status pk_rules_read(pk_rules *rules, const char *source, pk_error *error);

/* Accepts NULL. */
void pk_rules_free(pk_rules *rules);

/* Applies "KEY=VALUE": a dotted path and a YAML value. It wins over everything that the files say,
 * in layers and overrides too. On failure the rules are unchanged. */
pk_status pk_rules_set(pk_rules *rules, const char *assignment, pk_error *error);

/* `scale` reads like "1:250000", "1:250,000", "250000" or "1:250k". */
pk_status pk_rules_set_scale(pk_rules *rules, const char *scale, pk_error *error);

/* The scale's denominator, or 0 while there is none. */
double pk_rules_scale(const pk_rules *rules);

/* Makes the rules those of a web map, with a sheet for each zoom level: see docs/web-maps.md.
 * `zooms` reads like "6-12" or "9". On failure the rules are unchanged. */
pk_status pk_rules_set_zooms(pk_rules *rules, const char *zooms, pk_error *error);

/* The entries of `series`, or the zoom levels, counted from the largest scale. A sheet is the rules
 * with its entry read over them; the caller frees `*sheet` with pk_rules_free, before `rules` are
 * changed or freed. */
size_t pk_rules_sheet_count(const pk_rules *rules);
pk_status pk_rules_sheet(const pk_rules *rules, size_t index, pk_rules **sheet, pk_error *error);

/* Checks what can be known only after the last change: that ground values are in range at this
 * scale, and that the values fit together. Rules without a scale can pass. */
pk_status pk_rules_check(const pk_rules *rules, pk_error *error);

/* Remarks on rules that are valid but probably not what was meant. Each is one line, valid until
 * the rules are changed or freed. */
size_t pk_rules_warning_count(const pk_rules *rules);
const char *pk_rules_warning_at(const pk_rules *rules, size_t index);

/* The resolved rules, in map and ground units. The YAML loads again to the same rules.
 * The caller frees `*text` with free(). */
pk_status pk_rules_show(const pk_rules *rules, pk_rules_format format, char **text,
                        pk_error *error);

#endif
