#include "rules/study/file.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "rules/reader.h"
#include "rules/study/variant.h"

enum { STUDY_FILE_VERSION = 1, REASON_BYTES = 128 };
static const double GREATEST_COUNT = 1e15;
static const char *const KEYS[] = {"version", "rules",     "vary",   "minimize", "maximize",
                                   "measure", "reference", "trials", "seed",     "max_trials"};

/* The first failure sticks. */
typedef struct reading {
    pk_arena *arena;
    const char *path;
    const pk_yaml *root;
    pk_status status;
    pk_error *error;
} reading;

static pk_status parse(reading *r) {
    char *text = PK_NEW(r->arena, char, PK_MAX_RULES_BYTES + 1);
    FILE *file = fopen(r->path, "rb");
    size_t bytes = file ? fread(text, 1, PK_MAX_RULES_BYTES + 1, file) : 0;
    int cause = !file || ferror(file) ? errno : 0;
    if (file)
        (void)fclose(file);
    char reason[REASON_BYTES] = "";
    (void)strerror_r(cause, reason, sizeof reason);
    if (cause)
        return pk_refuse(r->error, (pk_place){.source = r->path}, "cannot read the study: %s",
                         reason);
    return pk_yaml_parse(r->arena, text, bytes, (pk_place){r->path, 1, 1}, &r->root, r->error);
}

static pk_status check_keys(const reading *r) {
    if (!r->root || r->root->kind != PK_YAML_MAP)
        return pk_refuse(r->error, (pk_place){r->path, 1, 1},
                         "a study is a map, with the key 'vary'");
    pk_names valid = {PK_COPY(r->arena, const char *, KEYS, PK_COUNT(KEYS)), PK_COUNT(KEYS), 0};
    for (size_t i = 0; i < r->root->entries.count; i++) {
        const pk_yaml *key = r->root->entries.items[i].key;
        if (pk_find_name(KEYS, valid.count, key->text) == valid.count)
            return pk_refuse(r->error, key->place, "a study has no key '%s'; %s",
                             pk_excerpt(r->arena, key->text),
                             pk_spelling_advice(r->arena, key->text, &valid));
    }
    return PK_OK;
}

static const pk_yaml *value_of(const reading *r, const char *key) {
    return r->status ? NULL : pk_yaml_get(r->root, key);
}

static void read_count(reading *r, const char *key, size_t *count) {
    const pk_yaml *node = value_of(r, key);
    pk_amount amount = {0};
    if (!node)
        return;
    if (node->kind != PK_YAML_SCALAR ||
        pk_amount_read(r->arena, node->text, PK_DIMENSION_NONE, &amount) || amount.number < 0 ||
        amount.number > GREATEST_COUNT || amount.number != floor(amount.number))
        r->status = pk_refuse(r->error, node->place, "%s takes a whole number", key);
    else if (!*count)
        *count = (size_t)amount.number;
}

/* The items of a list, or else the value alone. */
static const char *with_commas(pk_arena *arena, const pk_yaml *node) {
    if (node->kind == PK_YAML_SCALAR)
        return node->text;
    const char *flow = pk_yaml_flow(arena, node);
    return node->kind == PK_YAML_LIST
               ? pk_arena_printf(arena, "%.*s", (int)strlen(flow) - 2, flow + 1)
               : flow;
}

static void read_names(reading *r, const char *key, pk_texts *names) {
    const pk_yaml *node = value_of(r, key);
    const char *text = node ? with_commas(r->arena, node) : NULL;
    if (text && !names->count)
        *names = (pk_texts){PK_COPY(r->arena, const char *, &text, 1), 1};
}

static void read_reference(reading *r, const char **path) {
    const pk_yaml *node = value_of(r, "reference");
    if (node && node->kind != PK_YAML_SCALAR)
        r->status = pk_refuse(r->error, node->place, "reference takes the name of a file");
    else if (node && !*path)
        *path = pk_path_beside(r->arena, r->path, node->text);
}

static void read_rules(reading *r, pk_rules *base) {
    const pk_yaml *node = value_of(r, "rules");
    if (node && node->kind != PK_YAML_MAP)
        node = pk_yaml_pair(r->arena, "extends", node, node->place);
    if (node)
        r->status = pk_rules_underlay(base, node, r->path, r->error);
}

static void read_factors(reading *r, const pk_rules *base, pk_factors *factors) {
    const pk_yaml *map = value_of(r, "vary");
    if (map && map->kind != PK_YAML_MAP)
        r->status = pk_refuse(r->error, map->place,
                              "vary takes dotted keys, each with a list of values or a range");
    for (size_t i = 0; map && !r->status && i < map->entries.count; i++) {
        pk_yaml_entry entry = map->entries.items[i];
        pk_factor factor;
        r->status = pk_factor_read(
            r->arena,
            pk_arena_printf(r->arena, "%s=%s", entry.key->text, with_commas(r->arena, entry.value)),
            pk_arena_printf(r->arena, "%s:", pk_place_text(r->arena, entry.key->place)), base,
            &factor, r->error);
        PK_PUSH(r->arena, *factors, factor);
    }
}

pk_status pk_study_file_read(pk_arena *arena, pk_tune_options *options, pk_rules *base,
                             pk_factors *factors, pk_error *error) {
    reading r = {.arena = arena, .path = options->study_file, .error = error};
    r.status = parse(&r);
    if (!r.status)
        r.status = check_keys(&r);
    size_t version = 0;
    read_count(&r, "version", &version);
    if (version > STUDY_FILE_VERSION)
        return pk_refuse(error, value_of(&r, "version")->place,
                         "this Perkal reads studies up to version %d; upgrade it",
                         STUDY_FILE_VERSION);
    read_count(&r, "trials", &options->trials);
    read_count(&r, "seed", &options->seed);
    read_count(&r, "max_trials", &options->max_trials);
    /* If the caller gives any objective, the file's objectives are all ignored. */
    if (!options->minimize.count && !options->maximize.count) {
        read_names(&r, "minimize", &options->minimize);
        read_names(&r, "maximize", &options->maximize);
    }
    read_names(&r, "measure", &options->also_measure);
    read_reference(&r, &options->reference);
    read_rules(&r, base);
    read_factors(&r, base, factors);
    return r.status;
}
