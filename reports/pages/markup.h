/* Text and numbers for HTML and SVG, in any locale. Failures stick to the stream. */
#pragma once

#include <stdio.h>

#include "base/arena.h"

/* Writes `format` with these codes: %t text, escaped for an element or a quoted attribute; %s
 * markup, as it is; %m a double, to three decimals (millimetres to the micrometre). */
void pk_markup(FILE *out, const char *format, ...);

/* "1,250,000" */
const char *pk_grouped_text(pk_arena *arena, double number);
