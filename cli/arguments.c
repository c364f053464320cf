#include "arguments.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "flags.h"

enum { MOST_THREADS = 1024, DECIMAL = 10 };

typedef struct parser {
    const char *command;
    unsigned accepted;
    char **next, **end;
    pk_cli_arguments *arguments;
} parser;

static bool is_named(const char *name, const char *word, size_t length) {
    return name && strlen(name) == length && strncmp(name, word, length) == 0;
}

static int refuse_unknown(const parser *parse, const char *word, size_t length) {
    for (const pk_cli_flag_row *row = pk_cli_flags; row->name; row++)
        if (pk_cli_accepts(parse->accepted, row) && pk_cli_resembles(word, length, row->name))
            return pk_cli_usage_error("%s has no flag %.*s; did you mean %s?", parse->command,
                                      (int)length, word, row->name);
    return pk_cli_usage_error("%s has no flag %.*s; see 'perkal %s --help'", parse->command,
                              (int)length, word, parse->command);
}

static int store_count(const pk_cli_flag_row *row, const char *value, unsigned *member) {
    char *end = NULL;
    unsigned long count = strtoul(value, &end, DECIMAL);
    if (*value < '0' || *value > '9' || *end || count > MOST_THREADS)
        return pk_cli_usage_error("%s needs a whole number from 0 to %d, not '%s'", row->name,
                                  MOST_THREADS, value);
    *member = (unsigned)count;
    return PK_EXIT_DONE;
}

static int store_choice(const pk_cli_flag_row *row, const char *value, unsigned *member) {
    *member = 0;
    for (const char *word = row->value; *word; ++*member) {
        size_t length = strcspn(word, "|");
        if (is_named(value, word, length))
            return PK_EXIT_DONE;
        word += length + (word[length] == '|');
    }
    return pk_cli_usage_error("%s needs one of %s, not '%s'", row->name, row->value, value);
}

static int append(const char *value, pk_cli_list *list) {
    const char **items = realloc(list->items, (list->count + 1) * sizeof *items);
    if (!items)
        return pk_cli_fail(&(pk_error){PK_NO_MEMORY, "out of memory"});
    items[list->count++] = value;
    list->items = items;
    return PK_EXIT_DONE;
}

static int store(const parser *parse, const pk_cli_flag_row *row, const char *value) {
    void *member = (char *)parse->arguments + row->offset;
    if (row->kind == PK_KIND_SWITCH) {
        *(bool *)member = true;
        return value ? pk_cli_usage_error("%s takes no value", row->name) : PK_EXIT_DONE;
    }
    if (!value || !*value)
        return pk_cli_usage_error("%s needs a value: %s %s", row->name, row->name, row->value);
    if (row->kind == PK_KIND_COUNT)
        return store_count(row, value, member);
    if (row->kind == PK_KIND_CHOICE)
        return store_choice(row, value, member);
    if (row->kind == PK_KIND_LIST)
        return append(value, member);
    if (*(const char **)member)
        return pk_cli_usage_error("%s is given twice", row->name);
    *(const char **)member = value;
    return PK_EXIT_DONE;
}

/* Takes "--name value" and "--name=value". A value that starts with "--" needs the second. */
static int parse_flag(parser *parse, const char *word) {
    size_t length = strcspn(word, "=");
    const pk_cli_flag_row *row = pk_cli_flags;
    while (row->name &&
           !(pk_cli_accepts(parse->accepted, row) &&
             (is_named(row->name, word, length) || is_named(row->brief, word, length))))
        row++;
    if (!row->name)
        return refuse_unknown(parse, word, length);
    const char *value = word[length] ? word + length + 1 : NULL;
    if (!value && row->value && parse->next < parse->end && strncmp(*parse->next, "--", 2) != 0)
        value = *parse->next++;
    return store(parse, row, value);
}

int pk_cli_parse(const char *command, unsigned accepted, char **words, size_t word_count,
                 pk_cli_arguments *arguments) {
    *arguments = (pk_cli_arguments){.operands = calloc(word_count + 1, sizeof(const char *))};
    if (!arguments->operands)
        return pk_cli_fail(&(pk_error){PK_NO_MEMORY, "out of memory"});
    parser parse = {command, accepted, words, words + word_count, arguments};
    int exit_status = PK_EXIT_DONE;
    for (bool flags_ended = false; !exit_status && parse.next < parse.end;) {
        const char *word = *parse.next++;
        if (flags_ended || word[0] != '-' || !word[1])
            arguments->operands[arguments->operand_count++] = word;
        else if (strcmp(word, "--") == 0)
            flags_ended = true;
        else
            exit_status = parse_flag(&parse, word);
    }
    return exit_status;
}

void pk_cli_arguments_free(pk_cli_arguments *arguments) {
    free(arguments->operands);
    for (const pk_cli_flag_row *row = pk_cli_flags; row->name; row++)
        if (row->kind == PK_KIND_LIST)
            free(((pk_cli_list *)((char *)arguments + row->offset))->items);
    *arguments = (pk_cli_arguments){0};
}

static bool are_one_file(const char *path, const char *other_path) {
    struct stat file;
    struct stat other;
    return path && other_path && stat(path, &file) == 0 && stat(other_path, &other) == 0 &&
           file.st_dev == other.st_dev && file.st_ino == other.st_ino;
}

pk_status pk_cli_load_rules(const pk_cli_arguments *arguments, pk_rules **rules, pk_error *error) {
    *rules = NULL;
    if (are_one_file(arguments->output, arguments->rules)) {
        (void)snprintf(error->message, sizeof error->message,
                       "%s: is also the rule file; choose another output", arguments->output);
        return error->status = PK_BAD_USAGE;
    }
    pk_status status = pk_rules_load(arguments->rules, rules, error);
    for (size_t i = 0; !status && i < arguments->settings.count; i++)
        status = pk_rules_set(*rules, arguments->settings.items[i], error);
    if (!status && arguments->scale)
        status = pk_rules_set_scale(*rules, arguments->scale, error);
    if (status) {
        pk_rules_free(*rules);
        *rules = NULL;
    }
    return status;
}

int pk_cli_with_rules(const pk_cli_arguments *arguments,
                      int (*command)(const pk_cli_arguments *, const pk_rules *)) {
    pk_error error;
    pk_rules *rules = NULL;
    if (pk_cli_load_rules(arguments, &rules, &error))
        return pk_cli_fail(&error);
    int exit_status = command(arguments, rules);
    pk_rules_free(rules);
    return exit_status;
}

bool pk_cli_read_place(const char *text, pk_point *place) {
    char *end = NULL;
    place->x = strtod(text, &end);
    if (end == text || end[strspn(end, " ")] != ',')
        return false;
    text = strchr(end, ',') + 1;
    place->y = strtod(text, &end);
    return end != text && !*end && isfinite(place->x) && isfinite(place->y);
}

int pk_cli_fail(const pk_error *error) {
    /* The user's words may hold line breaks; an error is one line. */
    pk_error line = *error;
    for (char *c = line.message; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    (void)fprintf(stderr, "perkal: %s\n", line.message);
    bool is_bad_request = error->status == PK_BAD_USAGE || error->status == PK_BAD_RULES ||
                          error->status == PK_BAD_INPUT;
    return is_bad_request ? PK_EXIT_BAD_REQUEST : PK_EXIT_SYSTEM_FAILED;
}

int pk_cli_usage_error(const char *format, ...) {
    pk_error error = {.status = PK_BAD_USAGE};
    va_list values;
    va_start(values, format);
    (void)vsnprintf(error.message, sizeof error.message, format, values);
    va_end(values);
    return pk_cli_fail(&error);
}

int pk_cli_print_text(pk_status status, char *text, const pk_error *error) {
    if (status)
        return pk_cli_fail(error);
    (void)fputs(text, stdout);
    free(text);
    return PK_EXIT_DONE;
}
