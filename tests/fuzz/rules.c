/* Rule files. */
#include "fuzz.h"
#include "rules/yaml/document.h"

typedef struct bytes {
    pk_arena arena;
    const uint8_t *data;
    size_t size;
} bytes;

/* Text in UTF-16 holds zeros, so it cannot go through pk_rules_parse. */
static pk_status parse_bytes(void *context) {
    bytes *file = context;
    const pk_yaml *root = NULL;
    return pk_yaml_parse(&file->arena, (const char *)file->data, file->size,
                         (pk_place){"fuzz.yaml", 1, 1}, &root, NULL);
}

/* `extends` may name presets and neighbours, but must not wander over the machine's files. */
static bool may_name_a_path(const char *text) {
    return strpbrk(text, "\\") || (strstr(text, "extends") && strchr(text, '/'));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    bytes file = {.data = data, .size = size};
    demand(pk_arena_try(&file.arena, NULL, parse_bytes, &file, NULL) != PK_NO_MEMORY, "memory");
    pk_arena_free(&file.arena);
    char *text = text_from(data, size);
    pk_rules *rules = NULL;
    pk_error error;
    if (!may_name_a_path(text) &&
        is_accepted(pk_rules_parse(text, "fuzz.yaml", &rules, &error), &error))
        use_rules(rules);
    pk_rules_free(rules);
    free(text);
    return 0;
}
