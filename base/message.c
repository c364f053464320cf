#include "base/message.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

enum { EXCERPT_BYTES = 60, LONGEST_WORD_BYTES = 40 };

const char *pk_place_text(pk_arena *arena, pk_place place) {
    if (!place.line)
        return place.source;
    return pk_arena_printf(arena, "%s:%zu:%zu", place.source, place.line, place.column);
}

pk_status pk_refuse(pk_error *error, pk_place place, const char *format, ...) {
    char cause[PK_ERROR_MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (place.line)
        pk_fail(error, PK_BAD_RULES, "%s:%zu:%zu: %s", place.source, place.line, place.column,
                cause);
    else
        pk_fail(error, PK_BAD_RULES, "%s: %s", place.source, cause);
    return PK_BAD_RULES;
}

const char *pk_excerpt(pk_arena *arena, const char *text) {
    if (strlen(text) <= EXCERPT_BYTES)
        return text;
    return pk_arena_printf(arena, "%s...", pk_utf8_prefix(arena, text, EXCERPT_BYTES));
}

size_t pk_find_name(const char *const *names, size_t count, const char *name) {
    size_t at = 0;
    while (at < count && strcmp(names[at], name) != 0)
        at++;
    return at;
}

void pk_names_add_once(pk_arena *arena, pk_names *names, const char *name) {
    if (pk_find_name(names->items, names->count, name) == names->count)
        PK_PUSH(arena, *names, name);
}

const char *pk_alternatives(pk_arena *arena, const pk_names *names) {
    const char *text = "";
    for (size_t i = 0; i < names->count; i++) {
        const char *joint = i + 1 < names->count ? ", " : " or ";
        text = pk_arena_printf(arena, "%s%s%s", text, i ? joint : "", names->items[i]);
    }
    return text;
}

static bool same_letter(char a, char b) {
    return a == b || ((a | ' ') == (b | ' ') && (a | ' ') >= 'a' && (a | ' ') <= 'z');
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Edits between two words, case aside; swapping two neighbours is one edit. */
static size_t edit_distance(const char *a, const char *b) {
    size_t a_length = strlen(a), b_length = strlen(b);
    if (a_length > LONGEST_WORD_BYTES || b_length > LONGEST_WORD_BYTES)
        return SIZE_MAX;
    size_t edits[LONGEST_WORD_BYTES + 1][LONGEST_WORD_BYTES + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            size_t best = i + j;
            if (i && j)
                best = smaller(smaller(edits[i - 1][j], edits[i][j - 1]) + 1,
                               edits[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = smaller(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = best;
        }
    return edits[a_length][b_length];
}

const char *pk_spelling_advice(pk_arena *arena, const char *written, const pk_names *valid) {
    const char *nearest = NULL;
    size_t least = SIZE_MAX, length = strlen(written);
    for (size_t i = 0; i < valid->count; i++) {
        const char *name = valid->items[i];
        size_t edits = edit_distance(written, name);
        bool near = edits <= (length + 1) / 3 || (length > 2 && strstr(name, written));
        if (near && edits < least) {
            least = edits;
            nearest = name;
        }
    }
    if (nearest)
        return pk_arena_printf(arena, "did you mean '%s'?", nearest);
    return pk_arena_printf(arena, "expected %s", pk_alternatives(arena, valid));
}
