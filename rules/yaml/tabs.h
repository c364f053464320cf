/* YAML forbids indenting with tabs, but many editors do it unasked. */
#pragma once

#include "base/arena.h"

/* If the text, in UTF-8 or UTF-16, is indented with tabs throughout, each becomes two spaces.
 * Where other lines start with spaces, a tab's width would be a guess, and nothing is changed. */
const char *pk_expand_tabs(pk_arena *arena, const char *text, size_t *size_bytes);
