#include "base/text.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

void pk_text_add(pk_arena *arena, pk_text_buffer *buffer, const char *text) {
    for (; *text; text++)
        PK_PUSH(arena, *buffer, *text);
}

void pk_text_add_printable(pk_arena *arena, pk_text_buffer *buffer, const char *text) {
    for (; *text; text++)
        PK_PUSH(arena, *buffer, (char)((unsigned char)*text < ' ' ? ' ' : *text));
}

void pk_text_add_line(pk_arena *arena, pk_text_buffer *buffer, const char *text) {
    pk_text_add_printable(arena, buffer, text ? text : "");
    PK_PUSH(arena, *buffer, '\n');
}

const char *pk_text_finish(pk_arena *arena, pk_text_buffer *buffer) {
    PK_PUSH(arena, *buffer, '\0');
    buffer->count--;
    return buffer->items;
}

size_t pk_utf8_bytes(const unsigned char *text, unsigned *code) {
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    size_t length = 0;
    while (*text & (0x80U >> length))
        length++;
    *code = *text & (0xFFU >> length);
    if (length < 2 || length > 4)
        return length == 0;
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        *code = *code << 6 | (text[i] & 0x3FU);
    }
    bool valid = *code >= least[length] && *code <= 0x10FFFF && (*code < 0xD800 || *code > 0xDFFF);
    return valid ? length : 0;
}

size_t pk_utf8_length(const char *text) {
    size_t characters = 0;
    for (; *text; text++)
        characters += ((unsigned char)*text & 0xC0) != 0x80;
    return characters;
}

char *pk_utf8_prefix(pk_arena *arena, const char *text, size_t most_bytes) {
    size_t bytes = strnlen(text, most_bytes);
    while (bytes && ((unsigned char)text[bytes] & 0xC0) == 0x80) /* inside a character */
        bytes--;
    return pk_arena_printf(arena, "%.*s", (int)bytes, text);
}

/* XML has no way to write these, not even as references. */
static bool is_forbidden(unsigned code) {
    return (code < ' ' && !strchr("\t\n\r", (int)code)) || code == 0xFFFE || code == 0xFFFF;
}

size_t pk_xml_escape(const char *text, char piece[PK_XML_PIECE_BYTES]) {
    unsigned code = 0;
    size_t bytes = pk_utf8_bytes((const unsigned char *)text, &code);
    if (bytes == 0 || is_forbidden(code))
        (void)snprintf(piece, PK_XML_PIECE_BYTES, "\xEF\xBF\xBD");
    else if (strchr("<>&\"'", *text))
        (void)snprintf(piece, PK_XML_PIECE_BYTES, "&#%d;", *text);
    else
        (void)snprintf(piece, PK_XML_PIECE_BYTES, "%.*s", (int)bytes, text);
    return bytes ? bytes : 1;
}

const char *pk_file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *pk_xml_text(pk_arena *arena, const char *text) {
    pk_text_buffer buffer = {0};
    for (char piece[PK_XML_PIECE_BYTES]; *text;) {
        text += pk_xml_escape(text, piece);
        pk_text_add(arena, &buffer, piece);
    }
    return pk_text_finish(arena, &buffer);
}

bool pk_would_run_in_spreadsheet(const char *text) {
    char first = text[strspn(text, " ")];
    return first && strchr("=+-@\t\r\n", first);
}
