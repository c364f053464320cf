/* Nothing that would drop or merge a feature is guessed: such rules are offered as comments, which
 * start in lower case and are valid once their "# " is taken away. */
#include "workflows/authoring/first_rules.h"

#include <stdlib.h>
#include <string.h>

#include "reports/pages/markup.h"
#include "rules/schema.h"
#include "rules/yaml/writer.h"
#include "store/database.h"

/* A field with more values than this names things rather than classes them. YAML limits a key. */
enum { MOST_CLASSES = 20, MOST_KEY_BYTES = 1000, MOST_VALUE_BYTES = 60, DIGITS = 4 };

typedef enum kind { POINTS, LINES, POLYGONS, KIND_COUNT } kind;

typedef struct page {
    pk_arena *arena;
    const pk_dataset *dataset;
    const pk_attributes *attributes;
    pk_text_buffer text;
} page;

typedef struct tally {
    const char *value;
    size_t count;
} tally;

typedef struct classes {
    const pk_field *field;
    PK_LIST(tally) values; /* the rarest first, as the most important class usually is */
} classes;

#define SAY(p, ...) add_line(p, pk_arena_printf((p)->arena, __VA_ARGS__))

static void add_line(page *p, const char *line) {
    pk_text_add(p->arena, &p->text, line);
    PK_PUSH(p->arena, p->text, '\n');
}

/* Safe in a comment too, since it holds no line break. */
static const char *quoted(const page *p, const char *text) {
    return pk_writer_quote(&(pk_writer){.arena = p->arena}, text);
}

static bool can_be_written(const page *p, const char *text, size_t most_bytes) {
    const char *written = quoted(p, text);
    return text[strspn(text, " \t\n")] && strlen(written) <= most_bytes &&
           !strstr(written, "\\uFFFD");
}

static int by_rarity(const void *one, const void *other) {
    const tally *a = one, *b = other;
    return a->count != b->count ? (a->count > b->count) - (a->count < b->count)
                                : strcmp(a->value, b->value);
}

/* No values unless every feature has one, and there are few. */
static classes classes_in(const page *p, uint32_t layer, size_t field) {
    classes found = {.field = &p->attributes->layers[layer].fields[field]};
    size_t feature_count = 0;
    for (uint32_t f = 0; f < p->dataset->feature_count; f++) {
        if (p->dataset->features[f].layer != layer)
            continue;
        pk_datum datum = p->attributes->fetch(p->arena, p->attributes, f, field);
        if (datum.kind != PK_FIELD_TEXT && datum.kind != PK_FIELD_INTEGER)
            return (classes){0};
        const char *value =
            datum.text ? datum.text : pk_arena_printf(p->arena, "%lld", (long long)datum.integer);
        size_t at = 0;
        while (at < found.values.count && strcmp(found.values.items[at].value, value) != 0)
            at++;
        if (at == found.values.count) {
            if (at == MOST_CLASSES || !can_be_written(p, value, MOST_VALUE_BYTES))
                return (classes){0};
            PK_PUSH(p->arena, found.values, (tally){value, 0});
        }
        found.values.items[at].count++;
        feature_count++;
    }
    if (found.values.count < 2 || found.values.count == feature_count)
        return (classes){0};
    qsort(found.values.items, found.values.count, sizeof(tally), by_rarity);
    return found;
}

/* The first field that classes the layer, one of text before one of numbers. */
static classes find_classes(const page *p, uint32_t layer) {
    const pk_layer_fields *own = &p->attributes->layers[layer];
    classes best = {0};
    for (size_t i = 0; i < own->field_count && !(best.field && best.field->kind == PK_FIELD_TEXT);
         i++)
        if (can_be_written(p, own->fields[i].name, MOST_KEY_BYTES) &&
            (!best.field || own->fields[i].kind == PK_FIELD_TEXT)) {
            classes found = classes_in(p, layer, i);
            best = found.field ? found : best;
        }
    return best;
}

/* A folded block spares the condition a second layer of quotes, but can hold no odd character. */
static void offer_keep(page *p, const char *condition) {
    if (strstr(quoted(p, condition), "\\u"))
        SAY(p, "    # keep: %s", quoted(p, condition));
    else
        SAY(p, "    # keep: >-\n    #   %s", condition);
}

static void offer_classes(page *p, classes found) {
    const char *counts = "", *literals = "", *order = "";
    for (size_t i = 0; i < found.values.count; i++) {
        tally one = found.values.items[i];
        const char *comma = i ? ", " : "";
        counts =
            pk_arena_printf(p->arena, "%s%s%s %zu", counts, comma, quoted(p, one.value), one.count);
        literals = pk_arena_printf(
            p->arena, "%s%s%s", literals, comma,
            found.field->kind == PK_FIELD_TEXT ? pk_sql_text(p->arena, one.value) : one.value);
        order = pk_arena_printf(p->arena, "%s%s%s", order, comma, quoted(p, one.value));
    }
    SAY(p, "    # Features by %s: %s.", quoted(p, found.field->name), counts);
    SAY(p,
        "    # Strike out the classes that the map is not to show, and put the important first.");
    offer_keep(p, pk_arena_printf(p->arena, "%s in (%s)", pk_sql_name(p->arena, found.field->name),
                                  literals));
    SAY(p, "    # rank: {field: %s, order: [%s]}", quoted(p, found.field->name), order);
}

static bool sounds_built(const char *name) {
    static const char *const stems[] = {"road", "street", "highway", "rail", "building", "parcel"};
    for (; *name; name++)
        for (size_t i = 0; i < PK_COUNT(stems); i++)
            if (strncasecmp(name, stems[i], strlen(stems[i])) == 0)
                return true;
    return false;
}

static kind describe(page *p, uint32_t layer) {
    static const char *const names[] = {"Points", "Lines", "Polygons"};
    size_t counts[KIND_COUNT] = {0}, total = 0;
    for (size_t f = 0; f < p->dataset->feature_count; f++) {
        const pk_feature *feature = &p->dataset->features[f];
        total += feature->layer == layer;
        if (feature->layer == layer && feature->path_count)
            counts[feature->paths[0].role > PK_ROLE_LINE ? POLYGONS
                                                         : (kind)feature->paths[0].role]++;
    }
    kind most = counts[POINTS] > counts[LINES] ? POINTS : LINES;
    most = counts[POLYGONS] > counts[most] ? POLYGONS : most;
    const pk_layer_fields *own = &p->attributes->layers[layer];
    const char *fields = "";
    for (size_t i = 0; i < own->field_count; i++)
        fields = pk_arena_printf(p->arena, "%s%s%s", fields, i ? ", " : "",
                                 quoted(p, own->fields[i].name));
    SAY(p, "    # %s: %s. Fields: %s.", counts[most] ? names[most] : "Features",
        pk_grouped_text(p->arena, (double)total), *fields ? fields : "none");
    return most;
}

static void write_layer(page *p, uint32_t layer) {
    static const int priorities[] = {[POINTS] = 1, [LINES] = 6, [POLYGONS] = 4};
    static const char *const offers[] = {
        [POINTS] = "    # Symbols of this size keep clear of each other and of lines.\n"
                   "    # constraints: {legibility: {symbol_size: 0.5mm}}",
        [LINES] = "    # Thin a network to meshes and dead ends of at least this size.\n"
                  "    # constraints: {density: {min_mesh: 4mm2, min_dangle: 2mm}}",
        [POLYGONS] = "    # Join polygons that lie this close, and drop those that are smaller.\n"
                     "    # merge: {within: 0.25mm}\n"
                     "    # constraints: {size: {min_area: 0.5mm2}}"};
    const char *name = p->dataset->layer_names[layer];
    SAY(p, "  %s:", quoted(p, name));
    kind most = describe(p, layer);
    SAY(p, "    priority: %d", priorities[most]);
    if (most != POINTS)
        SAY(p, "    character: %s", sounds_built(name) ? "built" : "natural");
    classes found = find_classes(p, layer);
    if (found.field)
        offer_classes(p, found);
    SAY(p, "%s\n", offers[most]);
}

static void write_length(page *p, const pk_spec *spec, const char *key, double length,
                         const char *meaning) {
    double mm = length / spec->ground_per_mm;
    SAY(p, "    %s: %smm  # %s; %s m on the ground", key, pk_rounded_text(p->arena, mm, DIGITS),
        meaning, pk_rounded_text(p->arena, mm * spec->scale_denominator / 1000, DIGITS));
}

static void write_constraints(page *p, const pk_spec *spec) {
    const pk_limits *limits = &spec->limits[0];
    double mm2 = limits->min_area / spec->ground_per_mm / spec->ground_per_mm;
    SAY(p,
        "# For every layer, unless it says otherwise. mm are on the map, m and km on the ground.\n"
        "constraints:\n  legibility:");
    write_length(p, spec, "line_width", limits->line_width, "The drawn line");
    write_length(p, spec, "min_gap", limits->min_gap, "The least white between lines");
    SAY(p, "  accuracy:");
    write_length(p, spec, "max_shift", limits->max_shift, "How far a line may move");
    SAY(p, "  size:\n    min_area: %smm2  # The smallest polygon or hole\n",
        pk_rounded_text(p->arena, mm2, DIGITS));
}

const char *pk_first_rules(pk_arena *arena, const pk_dataset *dataset,
                           const pk_attributes *attributes, const pk_spec *defaults) {
    page p = {.arena = arena, .dataset = dataset, .attributes = attributes};
    double scale = defaults->scale_denominator;
    SAY(&p,
        "# Drafted by `perkal rules init`. It runs as it is. To use a rule that is offered, take\n"
        "# away its \"# \", and try the file with `perkal rules check FILE INPUT`.\n"
        "version: 1\nscale: 1:%.0f\n",
        scale);
    write_constraints(&p, defaults);
    size_t named = 0;
    for (uint32_t layer = 0; layer < dataset->layer_count; layer++) {
        if (!can_be_written(&p, dataset->layer_names[layer], MOST_KEY_BYTES))
            continue;
        if (named++ == 0)
            SAY(&p,
                "# Only the layers named here reach the map. In a conflict the higher priority\n"
                "# stays put. A natural line is smoothed; a built one keeps its corners.\n"
                "layers:");
        write_layer(&p, layer);
    }
    if (named < dataset->layer_count)
        SAY(&p, "# Some layers have names that YAML cannot hold.\nother_layers: generalize\n");
    SAY(&p,
        "# `perkal series` makes a sheet for each entry. An entry may change any rule above.\n"
        "series:\n  - scale: 1:%.0f",
        scale);
    if (2 * scale <= pk_key_find("scale")->most)
        SAY(&p, "  - scale: 1:%.0f", 2 * scale);
    return pk_text_finish(arena, &p.text);
}
