#include "rules/yaml/writer.h"

#include <string.h>
#include <strings.h>

static void put(pk_writer *writer, const char *text) {
    pk_text_add(writer->arena, &writer->text, text);
}

static bool is_plain(const char *text) {
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";
    static const char *const reserved[] = {"null", "true", "false", "yes", "no", "on", "off"};
    for (size_t i = 0; i < PK_COUNT(reserved); i++)
        if (strcasecmp(text, reserved[i]) == 0)
            return false;
    for (const char *c = text; *c; c++)
        if (!strchr(letters, *c) && (c == text || !strchr("0123456789-", *c)))
            return false;
    return *text;
}

/* Controls, and what YAML takes for a line break or a byte-order mark. */
static bool needs_escape(unsigned code) {
    return code < ' ' || (code >= 0x7F && code < 0xA0) || code == 0x2028 || code == 0x2029 ||
           code == 0xFEFF || code == 0xFFFE || code == 0xFFFF;
}

const char *pk_writer_quote(const pk_writer *writer, const char *text) {
    if (!writer->json && is_plain(text))
        return text;
    pk_writer quoted = {.arena = writer->arena};
    put(&quoted, "\"");
    while (*text) {
        unsigned code = 0;
        size_t length = pk_utf8_bytes((const unsigned char *)text, &code);
        if (!length || needs_escape(code)) {
            put(&quoted, pk_arena_printf(quoted.arena, "\\u%04X", length ? code : 0xFFFDU));
            text += length ? length : 1;
            continue;
        }
        if (code == '"' || code == '\\')
            put(&quoted, "\\");
        for (; length; length--)
            PK_PUSH(quoted.arena, quoted.text, *text++);
    }
    put(&quoted, "\"");
    return pk_text_finish(quoted.arena, &quoted.text);
}

static void break_line(pk_writer *writer) {
    if (writer->text.count)
        put(writer, "\n");
    for (size_t i = !writer->json; i < writer->lists.count; i++)
        put(writer, "  ");
}

static void begin_entry(pk_writer *writer, const char *name) {
    if (writer->json && !writer->empty)
        put(writer, ",");
    if (writer->after_dash)
        put(writer, " ");
    else
        break_line(writer);
    if (name) {
        put(writer, pk_writer_quote(writer, name));
        put(writer, writer->json ? ": " : ":");
    } else if (!writer->json) {
        put(writer, "-");
    }
    writer->empty = writer->after_dash = false;
}

void pk_write_value(pk_writer *writer, const char *name, const char *value, const char *comment) {
    begin_entry(writer, name);
    put(writer, writer->json ? "" : " ");
    put(writer, value);
    if (comment && !writer->json) {
        put(writer, "  # ");
        put(writer, comment);
    }
}

static void push_level(pk_writer *writer, bool list) {
    if (writer->json)
        put(writer, list ? "[" : "{");
    PK_PUSH(writer->arena, writer->lists, list);
    writer->empty = true;
}

void pk_write_open(pk_writer *writer, const char *name, bool list) {
    begin_entry(writer, name);
    push_level(writer, list);
    writer->after_dash = !name && !writer->json;
}

void pk_write_close(pk_writer *writer) {
    bool list = writer->lists.items[--writer->lists.count];
    if (writer->json) {
        if (!writer->empty)
            break_line(writer);
        put(writer, list ? "]" : "}");
    } else if (writer->empty) {
        put(writer, list ? " []" : " {}");
    }
    writer->empty = writer->after_dash = false;
}

pk_writer pk_writer_start(pk_arena *arena, bool json) {
    pk_writer writer = {.arena = arena, .json = json};
    push_level(&writer, false);
    return writer;
}

const char *pk_writer_finish(pk_writer *writer) {
    pk_write_close(writer);
    put(writer, "\n");
    return pk_text_finish(writer->arena, &writer->text);
}
