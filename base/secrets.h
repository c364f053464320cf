/* Credentials in connection strings and URLs, which must reach no table, report or message. */
#pragma once

#include "base/arena.h"

/* A copy of `text` with *** for each password, for the user of a URL, and for every value of its
 * query that is not known to be harmless. It is cut to fit `bytes`. */
void pk_hide_secrets(char *shown, size_t bytes, const char *text);
/* The same for a text that is all one address, in which a space need not end a secret. */
void pk_hide_secrets_in_name(char *shown, size_t bytes, const char *name);

/* The name of an input or output as it may be shown and stored. NULL stays NULL. */
const char *pk_shown_name(pk_arena *arena, const char *name);
