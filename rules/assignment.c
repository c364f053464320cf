/* --set KEY=VALUE, turned into the tree that a file would give. */
#include <string.h>

#include "rules/reader.h"

/* Splits the path at its dots; a name that holds a dot or an equals sign stands in quotes.
 * Returns what follows the equals sign, or NULL if the path is malformed. */
static const char *split_path(pk_arena *arena, const char *text, pk_names *names) {
    for (;; text++) {
        text += strspn(text, " ");
        const char *start = text, *end = NULL;
        if (*text == '"' || *text == '\'') {
            end = strchr(++start, *text);
            if (!end)
                return NULL;
            text = end + 1 + strspn(end + 1, " ");
        } else {
            end = text += strcspn(text, ".=");
            while (end > start && end[-1] == ' ')
                end--;
        }
        if (end == start || (*text != '.' && *text != '='))
            return NULL;
        PK_PUSH(arena, *names, pk_arena_printf(arena, "%.*s", (int)(end - start), start));
        if (*text == '=')
            return text + 1;
    }
}

/* Only a list, a map or one quoted string is YAML. The rest is taken as it stands, so that SQL
 * keeps its quotes, colons and hashes. */
static pk_status parse_value(const pk_rules_reader *reader, const char *text, pk_place place,
                             const pk_yaml **node) {
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length && text[length - 1] == ' ')
        length--;
    if (*text == '[' || *text == '{')
        return pk_yaml_parse(reader->arena, text, length, place, node, reader->error);
    if ((*text == '"' || *text == '\'') &&
        pk_yaml_parse(reader->arena, text, length, place, node, NULL) == PK_OK &&
        (*node)->kind == PK_YAML_SCALAR)
        return PK_OK;
    const char *trimmed = pk_arena_printf(reader->arena, "%.*s", (int)length, text);
    *node = pk_yaml_scalar(reader->arena, trimmed, true, place);
    return PK_OK;
}

pk_status pk_read_assignment(const pk_rules_reader *reader, const char *origin,
                             const char *assignment, pk_level *top) {
    pk_arena *arena = reader->arena;
    pk_names names = {0};
    const char *value = split_path(arena, assignment, &names);
    if (!value)
        return pk_refuse(reader->error,
                         (pk_place){.source = pk_arena_printf(arena, "%s %s", origin,
                                                              pk_excerpt(arena, assignment))},
                         "expected KEY=VALUE, such as constraints.legibility.min_gap=0.3mm");
    pk_place place = {.source = pk_arena_printf(arena, "%s %.*s", origin,
                                                (int)(value - assignment) - 1, assignment)};
    const pk_yaml *node = NULL;
    PK_OR_RETURN(parse_value(reader, value, place, &node));
    for (size_t i = names.count; i--;)
        node = pk_yaml_pair(arena, names.items[i], node, place);
    return pk_read_tree(reader, node, top);
}
