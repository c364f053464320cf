/* Building text in an arena, and reading UTF-8. */
#pragma once

#include <stdbool.h>

#include "base/arena.h"

/* Zeroed, it is empty. */
typedef PK_LIST(char) pk_text_buffer;

void pk_text_add(pk_arena *arena, pk_text_buffer *buffer, const char *text);
/* Control characters become spaces, so that users' text cannot steer a terminal. */
void pk_text_add_printable(pk_arena *arena, pk_text_buffer *buffer, const char *text);
/* The same with a line break. NULL gives an empty line. */
void pk_text_add_line(pk_arena *arena, pk_text_buffer *buffer, const char *text);
const char *pk_text_finish(pk_arena *arena, pk_text_buffer *buffer);

/* The bytes of the UTF-8 character at `text`, or 0 if they are not one. */
size_t pk_utf8_bytes(const unsigned char *text, unsigned *code);
size_t pk_utf8_length(const char *text);
/* A copy of at most `most_bytes` that splits no character. */
char *pk_utf8_prefix(pk_arena *arena, const char *text, size_t most_bytes);

enum { PK_XML_PIECE_BYTES = 8 };
/* Writes the character at `text` as XML has it in an element or a quoted attribute. Returns how
 * many bytes of `text` that was. */
size_t pk_xml_escape(const char *text, char piece[PK_XML_PIECE_BYTES]);
/* The same for a whole text. */
const char *pk_xml_text(pk_arena *arena, const char *text);

/* Whether a spreadsheet would take the cell for a formula. An apostrophe in front keeps it text. */
bool pk_would_run_in_spreadsheet(const char *text);

/* What follows the last slash. */
const char *pk_file_name(const char *path);
