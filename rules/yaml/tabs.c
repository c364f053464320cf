#include "rules/yaml/tabs.h"

#include <stdbool.h>
#include <string.h>

typedef struct units {
    const unsigned char *bytes;
    size_t count, width, low; /* `low` is the place of a unit's low byte */
} units;

static units units_of(const char *text, size_t size_bytes) {
    const unsigned char *bytes = (const unsigned char *)text;
    bool is_big = size_bytes >= 2 && (!bytes[0] || (bytes[0] == 0xFE && bytes[1] == 0xFF));
    bool is_little = size_bytes >= 2 && (!bytes[1] || (bytes[0] == 0xFF && bytes[1] == 0xFE));
    size_t width = is_big || is_little ? 2 : 1;
    return (units){bytes, size_bytes / width, width, is_big};
}

static bool is_at(units text, size_t at, const char *any_of) {
    if (at >= text.count)
        return false;
    const unsigned char *unit = text.bytes + at * text.width;
    return unit[text.low] && strchr(any_of, unit[text.low]) &&
           (text.width == 1 || !unit[1 - text.low]);
}

/* Blank lines and comments may start as they like. */
static bool is_indented_with_tabs(units text) {
    bool has_tabs = false;
    for (size_t i = 1; i < text.count; i++) {
        if (!is_at(text, i - 1, "\r\n"))
            continue;
        size_t end = i;
        while (is_at(text, end, " \t"))
            end++;
        if (is_at(text, i, " ") && end < text.count && !is_at(text, end, "#\r\n"))
            return false;
        has_tabs |= is_at(text, i, "\t");
    }
    return has_tabs;
}

const char *pk_expand_tabs(pk_arena *arena, const char *text, size_t *size_bytes) {
    units given = units_of(text, *size_bytes);
    if (*size_bytes % given.width || !is_indented_with_tabs(given))
        return text;
    char *expanded = PK_ZEROED(arena, char, 2 * *size_bytes);
    size_t length = 0;
    bool is_indent = false;
    for (size_t i = 0; i < given.count; i++, length += given.width) {
        is_indent = is_at(given, i, "\r\n") || (is_indent && is_at(given, i, "\t"));
        if (is_indent && is_at(given, i, "\t")) {
            expanded[length + given.low] = ' ';
            length += given.width;
            expanded[length + given.low] = ' ';
        } else {
            memcpy(expanded + length, text + i * given.width, given.width);
        }
    }
    *size_bytes = length;
    return expanded;
}
