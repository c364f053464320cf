/* Finds files and presets, and follows `extends`. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "rules/presets.h"
#include "rules/reader.h"

enum { MAX_SOURCES = 32, REASON_BYTES = 128 };

typedef struct source source;
struct source {
    const char *name;
    const source *extended_by;
    const pk_preset *preset;
    bool is_file;
    struct stat file;
    const char *text;
    size_t size_bytes;
};

typedef struct loader {
    const pk_rules_reader *reader;
    pk_level *top;
    char *buffer; /* a file's text, until it is parsed */
    size_t source_count;
} loader;

static bool find_preset(pk_arena *arena, const char *name, source *found) {
    for (const pk_preset *preset = pk_presets; preset->name; preset++)
        if (strcmp(preset->name, name) == 0) {
            found->name = pk_arena_printf(arena, "preset %s", name);
            found->preset = preset;
            found->text = preset->text;
            found->size_bytes = preset->size_bytes;
            return true;
        }
    return false;
}

static pk_status refuse_file(const loader *l, pk_place place, const char *path, int cause) {
    pk_arena *arena = l->reader->arena;
    char reason[REASON_BYTES] = "";
    (void)strerror_r(cause, reason, sizeof reason);
    const char *advice = "", *name = pk_file_name(path);
    if (cause == ENOENT && !strchr(name, '.')) {
        pk_names presets = {0};
        for (const pk_preset *preset = pk_presets; preset->name; preset++)
            PK_PUSH(arena, presets, preset->name);
        advice = pk_arena_printf(arena, ", and no such preset; %s",
                                 pk_spelling_advice(arena, name, &presets));
    }
    if (!place.source)
        return pk_refuse(l->reader->error, (pk_place){.source = path},
                         "cannot read the rules: %s%s", reason, advice);
    return pk_refuse(l->reader->error, place, "cannot extend %s: %s%s", path, reason, advice);
}

/* Returns 0 or an errno. One byte more than the limit is read, so that an excess shows. */
static int read_file(loader *l, source *found) {
    if (!l->buffer)
        l->buffer = PK_NEW(l->reader->arena, char, PK_MAX_RULES_BYTES + 1);
    FILE *file = fopen(found->name, "rb");
    if (!file)
        return errno;
    found->text = l->buffer;
    found->size_bytes = fread(l->buffer, 1, PK_MAX_RULES_BYTES + 1, file);
    int cause = ferror(file) || fstat(fileno(file), &found->file) ? errno : 0;
    (void)fclose(file);
    found->is_file = !cause;
    return cause;
}

const char *pk_path_beside(pk_arena *arena, const char *neighbour, const char *name) {
    int folder_bytes = *name == '/' ? 0 : (int)(pk_file_name(neighbour) - neighbour);
    return pk_arena_printf(arena, "%.*s%s", folder_bytes, neighbour, name);
}

/* A file wins over a preset of its name, but a preset extends only presets. */
static pk_status find(loader *l, const char *name, pk_place place, source *found) {
    const source *child = found->extended_by;
    found->name = pk_path_beside(l->reader->arena, child ? child->name : "", name);
    int cause = child && child->preset ? ENOENT : read_file(l, found);
    if (!cause ||
        ((cause == ENOENT || cause == EISDIR) && find_preset(l->reader->arena, name, found)))
        return PK_OK;
    return refuse_file(l, place, found->name, cause);
}

static bool same_source(const source *a, const source *b) {
    if (a->is_file && b->is_file)
        return a->file.st_dev == b->file.st_dev && a->file.st_ino == b->file.st_ino;
    return a->preset && a->preset == b->preset;
}

static pk_status check_cycle(const loader *l, const source *base, pk_place place) {
    const char *chain = base->name;
    for (const source *child = base->extended_by; child; child = child->extended_by) {
        chain = pk_arena_printf(l->reader->arena, "%s -> %s", child->name, chain);
        if (same_source(child, base))
            return pk_refuse(l->reader->error, place, "the rules extend themselves: %s", chain);
    }
    return PK_OK;
}

static pk_status load(loader *l, const source *from);

static pk_status extend(loader *l, const source *child, const pk_yaml *name) {
    pk_error *error = l->reader->error;
    if (name->kind != PK_YAML_SCALAR || !*name->text)
        return pk_refuse(error, name->place, "extends takes a file or a preset, or a list of them");
    if (++l->source_count > MAX_SOURCES)
        return pk_refuse(error, name->place, "extends reaches more than %d files", MAX_SOURCES);
    source base = {.extended_by = child};
    PK_OR_RETURN(find(l, name->text, name->place, &base));
    PK_OR_RETURN(check_cycle(l, &base, name->place));
    return load(l, &base);
}

static pk_status load(loader *l, const source *from) {
    const pk_yaml *root = NULL;
    PK_OR_RETURN(pk_yaml_parse(l->reader->arena, from->text, from->size_bytes,
                               (pk_place){from->name, 1, 1}, &root, l->reader->error));
    if (from->is_file && root->kind == PK_YAML_NULL) /* more likely a failed copy than a wish */
        return pk_refuse(l->reader->error, (pk_place){from->name, 1, 1},
                         "the file holds no rules; 'version: 1' alone gives the defaults");
    const pk_yaml *bases = pk_yaml_get(root, "extends");
    if (bases && bases->kind == PK_YAML_LIST)
        for (size_t i = 0; i < bases->entries.count; i++)
            PK_OR_RETURN(extend(l, from, bases->entries.items[i].value));
    else if (bases)
        PK_OR_RETURN(extend(l, from, bases));
    return pk_read_tree(l->reader, root, l->top);
}

pk_status pk_read_source(const pk_rules_reader *reader, const char *source_name, const char *text,
                         pk_level *top) {
    loader l = {.reader = reader, .top = top};
    source from = {.name = pk_arena_printf(reader->arena, "%s", source_name),
                   .text = text,
                   .size_bytes = text ? strlen(text) : 0};
    if (!text)
        PK_OR_RETURN(find(&l, source_name, (pk_place){0}, &from));
    return load(&l, &from);
}

pk_status pk_read_built_in(const pk_rules_reader *reader, const char *preset, pk_level *top) {
    pk_rules_reader of_defaults = *reader;
    of_defaults.built_in = true;
    loader l = {.reader = &of_defaults, .top = top};
    source defaults = {0};
    if (!find_preset(reader->arena, preset, &defaults))
        return refuse_file(&l, (pk_place){0}, preset, ENOENT);
    return load(&l, &defaults);
}

pk_status pk_read_defaults(const pk_rules_reader *reader, pk_level *top) {
    return pk_read_built_in(reader, "default", top);
}
