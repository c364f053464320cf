#include "rules/yaml/document.h"

#include <ctype.h>
#include <string.h>
#include <yaml.h>

#include "rules/yaml/tabs.h"

/* Far beyond any real rules, and small enough that linear searches stay instant. */
enum {
    MAX_DEPTH = 32,
    MAX_ENTRIES = 2000,
    MAX_ANCHORS = 2000,
    MAX_EXPANDED_BYTES = 4 * PK_MAX_RULES_BYTES,
    NODE_BYTES = 16,
};

typedef struct anchor {
    const char *name;
    const pk_yaml *node;
} anchor;

/* A list or map whose end has not been reached. */
typedef struct frame {
    pk_yaml *node;
    const char *anchor;
    const pk_yaml *key;    /* awaits its value */
    const pk_yaml *merged; /* the value of `<<` */
} frame;

typedef struct builder {
    pk_arena *arena;
    pk_error *error;
    const char *text;
    size_t size_bytes;
    pk_place origin;
    yaml_parser_t parser;
    yaml_event_t event;
    frame frames[MAX_DEPTH];
    size_t depth;
    PK_LIST(anchor) anchors;
    const pk_yaml *root;
} builder;

pk_yaml *pk_yaml_scalar(pk_arena *arena, const char *text, bool plain, pk_place place) {
    static const char *const nulls[] = {"", "~", "null", "Null", "NULL"};
    pk_yaml node = {.kind = PK_YAML_SCALAR,
                    .place = place,
                    .text = pk_arena_printf(arena, "%s", text),
                    .plain = plain,
                    .expanded_bytes = NODE_BYTES + strlen(text)};
    for (size_t i = 0; plain && i < PK_COUNT(nulls); i++)
        if (strcmp(text, nulls[i]) == 0)
            node.kind = PK_YAML_NULL;
    return PK_COPY(arena, pk_yaml, &node, 1);
}

const pk_yaml *pk_yaml_pair(pk_arena *arena, const char *key, const pk_yaml *value,
                            pk_place place) {
    pk_yaml map = {.kind = PK_YAML_MAP, .place = place};
    PK_PUSH(arena, map.entries, (pk_yaml_entry){pk_yaml_scalar(arena, key, false, place), value});
    return PK_COPY(arena, pk_yaml, &map, 1);
}

static const pk_yaml_entry *find_entry(const pk_yaml *map, const char *key) {
    for (size_t i = 0; map->kind == PK_YAML_MAP && i < map->entries.count; i++)
        if (strcmp(map->entries.items[i].key->text, key) == 0)
            return &map->entries.items[i];
    return NULL;
}

const pk_yaml *pk_yaml_get(const pk_yaml *map, const char *key) {
    const pk_yaml_entry *entry = find_entry(map, key);
    return entry ? entry->value : NULL;
}

static pk_place place_of(const builder *b, yaml_mark_t mark) {
    return b->origin.line ? (pk_place){b->origin.source, mark.line + 1, mark.column + 1}
                          : b->origin;
}

static pk_status refuse_encoding(const builder *b) {
    yaml_mark_t mark = {0};
    size_t step = b->parser.encoding == YAML_UTF8_ENCODING ? 1 : 2;
    size_t first = b->parser.encoding == YAML_UTF16BE_ENCODING;
    for (size_t i = first; i < b->parser.problem_offset && i < b->size_bytes; i += step) {
        mark.line += b->text[i] == '\n';
        mark.column = b->text[i] == '\n' ? 0 : mark.column + 1;
    }
    return pk_refuse(b->error, place_of(b, mark),
                     "not text in UTF-8 or UTF-16 (%s); save it as UTF-8", b->parser.problem);
}

static pk_status refuse_syntax(const builder *b) {
    const yaml_parser_t *parser = &b->parser;
    if (parser->error == YAML_MEMORY_ERROR)
        pk_arena_fail(b->arena);
    if (parser->error == YAML_READER_ERROR)
        return refuse_encoding(b);
    const char *context = "", *advice = "";
    if (parser->context && b->origin.line)
        context = pk_arena_printf(b->arena, " %s from line %zu", parser->context,
                                  parser->context_mark.line + 1);
    if (parser->buffer.pointer && *parser->buffer.pointer == '\t')
        advice = "; indent with spaces or with tabs, not both";
    else if (strstr(parser->problem, "mapping values") || strstr(parser->problem, "expected key"))
        advice = "; check the indentation, and put a value that holds ': ' or opens with a quote "
                 "inside quotes";
    return pk_refuse(b->error, place_of(b, parser->problem_mark), "not valid YAML: %s%s%s",
                     parser->problem, context, advice);
}

static pk_status append(builder *b, pk_yaml *parent, pk_yaml_entry entry) {
    if (parent->entries.count == MAX_ENTRIES)
        return pk_refuse(b->error, parent->place, "more than %d entries in one list or map",
                         MAX_ENTRIES);
    PK_PUSH(b->arena, parent->entries, entry);
    return PK_OK;
}

/* In {min_gap: 0,25mm}, YAML sees the value 0 and then a key "25mm" without one. */
static bool rejoin_number(builder *b, pk_yaml *map, pk_yaml_entry entry) {
    if (!map->entries.count || entry.value->kind != PK_YAML_NULL || !entry.key->plain ||
        !isdigit((unsigned char)entry.key->text[0]))
        return false;
    pk_yaml_entry *last = &map->entries.items[map->entries.count - 1];
    const pk_yaml *head = last->value;
    if (head->kind != PK_YAML_SCALAR || !head->plain || head->place.line != entry.key->place.line)
        return false;
    size_t length = strlen(head->text);
    bool adjacent = !head->place.line || head->place.column + length + 1 == entry.key->place.column;
    if (!adjacent || length > NODE_BYTES || !isdigit((unsigned char)head->text[length - 1]))
        return false;
    const char *whole = pk_arena_printf(b->arena, "%s,%s", head->text, entry.key->text);
    last->value = pk_yaml_scalar(b->arena, whole, true, head->place);
    return true;
}

static pk_status add_to_map(builder *b, frame *top, const pk_yaml *node) {
    if (!top->key) {
        top->key = node;
        return node->text
                   ? PK_OK
                   : pk_refuse(b->error, node->place, "a key must be a name, not a list or map");
    }
    pk_yaml_entry entry = {top->key, node};
    top->key = NULL;
    if (entry.key->plain && strcmp(entry.key->text, "<<") == 0) {
        if (top->merged)
            return pk_refuse(b->error, entry.key->place, "duplicate key '<<'; write <<: [*a, *b]");
        top->merged = node;
        return PK_OK;
    }
    if (rejoin_number(b, top->node, entry))
        return PK_OK;
    const pk_yaml_entry *first = find_entry(top->node, entry.key->text);
    if (first)
        return pk_refuse(b->error, entry.key->place, "duplicate key '%s', first given at %s",
                         pk_excerpt(b->arena, entry.key->text),
                         pk_place_text(b->arena, first->key->place));
    return append(b, top->node, entry);
}

/* Hands a finished node to the list or map that holds it. */
static pk_status add(builder *b, const pk_yaml *node, const char *anchor_name) {
    pk_place here = place_of(b, b->event.start_mark);
    if (anchor_name) {
        if (b->anchors.count == MAX_ANCHORS)
            return pk_refuse(b->error, node->place, "more than %d anchors", MAX_ANCHORS);
        PK_PUSH(b->arena, b->anchors, (anchor){anchor_name, node});
    }
    if (!b->depth) {
        if (b->root && b->root->kind != PK_YAML_NULL && node->kind != PK_YAML_NULL)
            return pk_refuse(b->error, node->place, "a second YAML document; rules are just one");
        if (!b->root || node->kind != PK_YAML_NULL)
            b->root = node;
        return PK_OK;
    }
    frame *top = &b->frames[b->depth - 1];
    top->node->expanded_bytes += node->expanded_bytes;
    if (top->node->expanded_bytes > MAX_EXPANDED_BYTES)
        return pk_refuse(b->error, here, "with aliases written out, the rules exceed %d MiB",
                         MAX_EXPANDED_BYTES >> 20);
    if (top->node->kind == PK_YAML_MAP)
        return add_to_map(b, top, node);
    return append(b, top->node, (pk_yaml_entry){NULL, node});
}

static const char *copy_anchor(builder *b, const yaml_char_t *name) {
    return name ? pk_arena_printf(b->arena, "%s", (const char *)name) : NULL;
}

static pk_status check_tag(const builder *b, const yaml_char_t *tag) {
    static const char standard[] = "tag:yaml.org,2002:";
    if (!tag || strncmp((const char *)tag, standard, sizeof standard - 1) == 0)
        return PK_OK;
    return pk_refuse(b->error, place_of(b, b->event.start_mark),
                     "rules take no YAML tag such as '%s'; put text that opens with ! in quotes",
                     pk_excerpt(b->arena, (const char *)tag));
}

static pk_status add_scalar(builder *b) {
    const yaml_event_t *event = &b->event;
    const char *text = (const char *)event->data.scalar.value;
    pk_place place = place_of(b, event->start_mark);
    if (strlen(text) != event->data.scalar.length)
        return pk_refuse(b->error, place, "text may not hold a NUL character");
    PK_OR_RETURN(check_tag(b, event->data.scalar.tag));
    bool plain = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    return add(b, pk_yaml_scalar(b->arena, text, plain, place),
               copy_anchor(b, event->data.scalar.anchor));
}

static pk_status add_alias(builder *b) {
    const char *name = (const char *)b->event.data.alias.anchor;
    for (size_t i = b->anchors.count; i--;)
        if (strcmp(b->anchors.items[i].name, name) == 0)
            return add(b, b->anchors.items[i].node, NULL);
    name = pk_excerpt(b->arena, name);
    return pk_refuse(b->error, place_of(b, b->event.start_mark),
                     "the alias *%s needs an anchor &%s that ends before it", name, name);
}

static pk_status open_frame(builder *b, pk_yaml_kind kind, const yaml_char_t *anchor_name,
                            const yaml_char_t *tag) {
    pk_yaml node = {
        .kind = kind, .place = place_of(b, b->event.start_mark), .expanded_bytes = NODE_BYTES};
    if (b->depth == MAX_DEPTH)
        return pk_refuse(b->error, node.place, "nested more than %d levels deep", MAX_DEPTH);
    b->frames[b->depth++] = (frame){.node = PK_COPY(b->arena, pk_yaml, &node, 1),
                                    .anchor = copy_anchor(b, anchor_name)};
    return check_tag(b, tag);
}

static pk_status merge(builder *b, pk_yaml *map, const pk_yaml *source) {
    if (source->kind != PK_YAML_MAP)
        return pk_refuse(b->error, source->place, "'<<' merges a map or a list of maps");
    for (size_t i = 0; i < source->entries.count; i++)
        if (!find_entry(map, source->entries.items[i].key->text))
            PK_OR_RETURN(append(b, map, source->entries.items[i]));
    return PK_OK;
}

static pk_status close_frame(builder *b) {
    frame top = b->frames[--b->depth];
    pk_status status = PK_OK;
    if (top.merged && top.merged->kind == PK_YAML_LIST)
        for (size_t i = 0; !status && i < top.merged->entries.count; i++)
            status = merge(b, top.node, top.merged->entries.items[i].value);
    else if (top.merged)
        status = merge(b, top.node, top.merged);
    return status ? status : add(b, top.node, top.anchor);
}

static pk_status take_event(builder *b) {
    const yaml_event_t *event = &b->event;
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return add_scalar(b);
    case YAML_ALIAS_EVENT:
        return add_alias(b);
    case YAML_SEQUENCE_START_EVENT:
        return open_frame(b, PK_YAML_LIST, event->data.sequence_start.anchor,
                          event->data.sequence_start.tag);
    case YAML_MAPPING_START_EVENT:
        return open_frame(b, PK_YAML_MAP, event->data.mapping_start.anchor,
                          event->data.mapping_start.tag);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        return close_frame(b);
    default:
        return PK_OK;
    }
}

static pk_status build(void *context) {
    builder *b = context;
    pk_status status = PK_OK;
    while (!status && b->event.type != YAML_STREAM_END_EVENT) {
        yaml_event_delete(&b->event);
        status = yaml_parser_parse(&b->parser, &b->event) ? take_event(b) : refuse_syntax(b);
    }
    if (!b->root)
        b->root = pk_yaml_scalar(b->arena, "", true, b->origin);
    return status;
}

pk_status pk_yaml_parse(pk_arena *arena, const char *text, size_t size_bytes, pk_place origin,
                        const pk_yaml **root, pk_error *error) {
    if (size_bytes > PK_MAX_RULES_BYTES)
        return pk_refuse(error, (pk_place){.source = origin.source},
                         "larger than %d MiB, the limit for rules", PK_MAX_RULES_BYTES >> 20);
    text = pk_expand_tabs(arena, text, &size_bytes);
    builder b = {
        .arena = arena, .error = error, .text = text, .size_bytes = size_bytes, .origin = origin};
    if (!yaml_parser_initialize(&b.parser))
        pk_arena_fail(arena);
    yaml_parser_set_input_string(&b.parser, (const unsigned char *)text, size_bytes);
    /* libyaml detects UTF-16 only by its byte-order mark; without one, a zero byte shows it. */
    if (size_bytes >= 2 && !text[0] != !text[1])
        yaml_parser_set_encoding(&b.parser,
                                 text[0] ? YAML_UTF16LE_ENCODING : YAML_UTF16BE_ENCODING);
    pk_status status = pk_arena_try(arena, NULL, build, &b, error);
    yaml_event_delete(&b.event);
    yaml_parser_delete(&b.parser);
    *root = b.root;
    return status;
}
