#include "base/secrets.h"

#include <stdbool.h>
#include <string.h>
#include <strings.h>

static const char MASK[] = "***";
static const char KEY_LETTERS[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.%";

typedef struct censor {
    const char *start, *next;
    char *out, *end;
    bool is_name; /* all the text is one address, so a space need not end a secret */
    bool in_url;
} censor;

static void put(censor *c, const char *text, size_t bytes) {
    for (size_t i = 0; i < bytes && c->out < c->end; i++)
        *c->out++ = text[i];
}

static void pass(censor *c, size_t bytes) {
    put(c, c->next, bytes);
    c->next += bytes;
}

static void hide(censor *c, size_t bytes) {
    /* The colon after a name in a message is no part of it. */
    bytes -= !c->is_name && bytes > 1 && c->next[bytes - 1] == ':' && c->next[bytes] == ' ';
    put(c, MASK, bytes ? strlen(MASK) : 0);
    c->next += bytes;
}

static bool starts_with(const char *text, const char *head) {
    return strncasecmp(text, head, strlen(head)) == 0;
}

static bool names_a_secret(const char *key, size_t bytes) {
    static const char *const endings[] = {"password", "passwd", "pwd",     "secret",
                                          "token",    "apikey", "api_key", "access_key"};
    for (size_t i = 0; i < PK_COUNT(endings); i++)
        if (bytes >= strlen(endings[i]) &&
            starts_with(key + bytes - strlen(endings[i]), endings[i]))
            return true;
    return false;
}

/* Services name their keys freely, so a query shows only what is known to be no secret. */
static bool is_harmless(const char *key, size_t bytes) {
    static const char *const keys[] = {
        "service", "version", "request", "typename", "typenames",    "srsname", "bbox",
        "f",       "format",  "limit",   "where",    "outputformat", "host",    "outfields",
        "port",    "dbname",  "user",    "sslmode",  "schemas",      "tables",  "active_schema"};
    for (size_t i = 0; i < PK_COUNT(keys); i++)
        if (bytes == strlen(keys[i]) && starts_with(key, keys[i]))
            return true;
    return false;
}

/* Up to one of `stops`, as libpq reads a value: a backslash takes the next character along. */
static size_t escaped_span(const char *text, const char *stops) {
    size_t bytes = 0;
    while (text[bytes] && !strchr(stops, text[bytes]))
        bytes += text[bytes] == '\\' && text[bytes + 1] ? 2 : 1;
    return bytes;
}

static size_t value_bytes(const censor *c, char before_key) {
    const char *value = c->next;
    const char *closer = *value == '\'' ? "'" : *value == '"' ? "\"" : *value == '{' ? "}" : NULL;
    size_t bytes = closer ? 1 + escaped_span(value + 1, closer) : 0;
    bytes += escaped_span(value + bytes, before_key == ';' ? ";" : " \t\n");
    /* A password whose quotes were forgotten goes on until the next key. */
    while (c->is_name && value[bytes] == ' ') {
        size_t word = 1 + strcspn(value + bytes + 1, " =");
        if (value[bytes + word + strspn(value + bytes + word, " ")] == '=')
            break;
        bytes += word;
    }
    return bytes;
}

/* Up to the last @ of the word, since a password may hold an @ or a slash that nobody escaped. */
static void hide_login(censor *c, const char *stops) {
    size_t word = strcspn(c->next, c->is_name ? "" : " \t\n"), first = strcspn(c->next, stops);
    const char *after = c->next + first + (c->next[first] == ':');
    size_t port = strspn(after, "0123456789");
    bool has_login =
        c->next[first] == '@' || (c->next[first] == ':' && !(port && strchr("/?, ", after[port])));
    while (word && c->next[word - 1] != '@')
        word--;
    if (has_login && word)
        hide(c, word - 1);
}

static void take_word(censor *c, size_t bytes) {
    const char *key = c->next;
    char before = (char)(key > c->start ? key[-1] : ' ');
    pass(c, bytes);
    size_t gap = strspn(c->next, " ");
    if (starts_with(c->next, "://")) {
        pass(c, strlen("://"));
        hide_login(c, ":@/? ");
        c->in_url = true;
    } else if (*c->next == ':' && (starts_with(key, "OCI:") || starts_with(key, "ODBC:"))) {
        pass(c, 1);
        size_t user = strcspn(c->next, "/@;= ");
        if (c->next[user] == '/') {
            pass(c, user + 1);
            hide(c, strcspn(c->next, "@ "));
        }
    } else if (c->in_url && strchr("?&", before) && *c->next == '=') {
        pass(c, 1);
        if (!is_harmless(key, bytes))
            hide(c, strcspn(c->next, c->is_name ? "&" : "& "));
    } else if (c->next[gap] == '=' && names_a_secret(key, bytes)) {
        pass(c, gap + 1 + strspn(c->next + gap + 1, " "));
        hide(c, value_bytes(c, before));
    } else {
        c->in_url |= before == '/' && starts_with(key, "vsi") && *c->next == '?';
    }
}

static void censor_all(censor c) {
    while (*c.next) {
        size_t bytes = strspn(c.next, KEY_LETTERS);
        c.in_url &= c.is_name || *c.next != ' ';
        if (bytes)
            take_word(&c, bytes);
        else
            pass(&c, 1);
    }
    *c.out = '\0';
}

void pk_hide_secrets(char *shown, size_t bytes, const char *text) {
    censor_all((censor){.start = text, .next = text, .out = shown, .end = shown + bytes - 1});
}

void pk_hide_secrets_in_name(char *shown, size_t bytes, const char *name) {
    censor_all((censor){name, name, shown, shown + bytes - 1, .is_name = true});
}

const char *pk_shown_name(pk_arena *arena, const char *name) {
    if (!name)
        return NULL;
    size_t most_bytes = strlen(MASK) * strlen(name);
    char *shown = PK_NEW(arena, char, most_bytes + 1);
    pk_hide_secrets_in_name(shown, most_bytes + 1, name);
    return shown;
}
