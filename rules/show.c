/* The resolved rules as text. In YAML a layer or override states only what it changes, so that the
 * text can be edited and loaded again; in JSON each states all that holds for it. */
#include <math.h>
#include <string.h>

#include "rules/keys/setting.h"
#include "rules/keys/trees.h"
#include "rules/resolve.h"

enum { COMMENT_DIGITS = 6, JSON_DIGITS = 12 };

static bool has_size(pk_amount amount) {
    return amount.unit && (amount.unit->dimension == PK_DIMENSION_LENGTH ||
                           amount.unit->dimension == PK_DIMENSION_AREA);
}

static const char *amount_text(pk_arena *arena, pk_amount amount) {
    return pk_arena_printf(arena, "%s%s", pk_number_text(arena, amount.number), amount.unit->name);
}

/* In metres or square metres; NAN if that takes a scale and there is none. */
static double on_ground(pk_amount amount, double scale) {
    if (amount.unit->ground_factor > 0)
        return amount.number * amount.unit->ground_factor;
    return scale > 0 ? pk_amount_in_plane(amount, scale, scale / 1000) : NAN;
}

static const char *size_text(pk_arena *arena, pk_amount amount, double scale, bool on_map) {
    double number = on_map ? pk_amount_on_map(amount, scale) : on_ground(amount, scale);
    return pk_arena_printf(arena, "%s %s%s on the %s",
                           pk_rounded_text(arena, number, COMMENT_DIGITS), on_map ? "mm" : "m",
                           amount.unit->dimension == PK_DIMENSION_AREA ? "2" : "",
                           on_map ? "map" : "ground");
}

/* The same size in the units in which it was not written. */
static const char *conversion(pk_arena *arena, pk_amount amount, double scale) {
    if (!has_size(amount))
        return NULL;
    bool is_of_ground = amount.unit->ground_factor > 0;
    const char *other = scale > 0 ? size_text(arena, amount, scale, is_of_ground) : NULL;
    if (is_of_ground || amount.unit == pk_map_unit(amount.unit->dimension))
        return other;
    const char *on_map = size_text(arena, amount, scale, true);
    return other ? pk_arena_printf(arena, "%s, %s", on_map, other) : on_map;
}

static const char *json_number(pk_arena *arena, double number) {
    return isfinite(number) ? pk_rounded_text(arena, number, JSON_DIGITS) : "null";
}

static const char *json_amount(pk_arena *arena, pk_amount amount, double scale) {
    if (amount.unit->dimension == PK_DIMENSION_NONE)
        return pk_number_text(arena, amount.number);
    if (!has_size(amount))
        return pk_arena_printf(arena, "{\"value\": \"%s\", \"percent\": %s}",
                               amount_text(arena, amount), pk_number_text(arena, amount.number));
    const char *power = amount.unit->dimension == PK_DIMENSION_AREA ? "2" : "";
    return pk_arena_printf(arena, "{\"value\": \"%s\", \"map_mm%s\": %s, \"ground_m%s\": %s}",
                           amount_text(arena, amount), power,
                           json_number(arena, pk_amount_on_map(amount, scale)), power,
                           json_number(arena, on_ground(amount, scale)));
}

static void write_amount(pk_writer *w, const char *name, pk_amount amount, double scale) {
    if (w->json)
        pk_write_value(w, name, json_amount(w->arena, amount, scale), NULL);
    else
        pk_write_value(w, name, amount_text(w->arena, amount), conversion(w->arena, amount, scale));
}

static bool has_arguments(const pk_written_choice *choice) {
    for (size_t p = 0; p < PK_MAX_PARAMETERS; p++)
        if (choice->arguments[p].unit)
            return true;
    return false;
}

static void write_choice(pk_writer *w, const pk_written_choice *choice, double scale) {
    const pk_operator *operation = choice->operation;
    if (!has_arguments(choice)) {
        pk_write_value(w, NULL, pk_writer_quote(w, operation->name), NULL);
        return;
    }
    pk_write_open(w, NULL, false);
    pk_write_open(w, operation->name, false);
    for (size_t p = 0; p < PK_MAX_PARAMETERS; p++)
        if (choice->arguments[p].unit)
            write_amount(w, operation->parameters[p].name, choice->arguments[p], scale);
    pk_write_close(w);
    pk_write_close(w);
}

/* NULL if the list is too much for one line. */
static const char *names_in_line(pk_writer *w, const pk_setting *value) {
    const char *line = "";
    for (size_t i = 0; i < value->choices.count; i++) {
        const pk_written_choice *choice = &value->choices.items[i];
        if (has_arguments(choice) || strlen(line) > PK_LINE_BYTES)
            return NULL;
        line = pk_arena_printf(w->arena, "%s%s%s", line, i ? ", " : "",
                               pk_writer_quote(w, choice->operation->name));
    }
    return pk_arena_printf(w->arena, "[%s]", line);
}

static void write_choices(pk_writer *w, const char *name, const pk_setting *value, double scale) {
    const char *line = names_in_line(w, value);
    if (line) {
        pk_write_value(w, name, line, NULL);
        return;
    }
    pk_write_open(w, name, true);
    for (size_t i = 0; i < value->choices.count; i++)
        write_choice(w, &value->choices.items[i], scale);
    pk_write_close(w);
}

static void write_bounds(pk_writer *w, const char *name, const pk_setting *value, double scale) {
    pk_write_open(w, name, false);
    for (size_t i = 0; i < value->bounds.count; i++) {
        pk_written_bound bound = value->bounds.items[i];
        if (!bound.least.unit && !bound.most.unit) {
            pk_write_value(w, bound.measure->name, pk_writer_quote(w, "none"), NULL);
            continue;
        }
        pk_write_open(w, bound.measure->name, false);
        if (bound.least.unit)
            write_amount(w, "min", bound.least, scale);
        if (bound.most.unit)
            write_amount(w, "max", bound.most, scale);
        pk_write_close(w);
    }
    pk_write_close(w);
}

static void write_checks(pk_writer *w, const char *name, const pk_setting *value) {
    pk_write_open(w, name, false);
    for (size_t i = 0; i < value->checks.count; i++) {
        pk_written_check check = value->checks.items[i];
        pk_write_open(w, check.name, false);
        if (check.max_rate)
            write_amount(w, "max_rate", check.max_rate->amount, 0);
        const char *binding = check.binding ? check.binding->text : NULL;
        bool is_word = binding && strcmp(binding, PK_BINDING_WORD) == 0;
        if (binding)
            pk_write_value(w, "binding", is_word ? pk_writer_quote(w, binding) : binding, NULL);
        pk_write_close(w);
    }
    pk_write_close(w);
}

static void write_setting(pk_writer *w, const pk_key *key, const pk_setting *value, double scale) {
    const char *name = pk_key_name(key);
    if (key->type == PK_KEY_OPERATORS)
        write_choices(w, name, value, scale);
    else if (value->tree)
        pk_write_tree(w, name, value->tree);
    else if (key->type == PK_KEY_BOUNDS)
        write_bounds(w, name, value, scale);
    else if (key->type == PK_KEY_CHECKS)
        write_checks(w, name, value);
    else if (key->type == PK_KEY_SCALE && !w->json)
        pk_write_value(w, name, pk_arena_printf(w->arena, "1:%.0f", scale), NULL);
    else if (key->type == PK_KEY_FLAG)
        pk_write_value(w, name, value->text, NULL);
    else if (value->text)
        pk_write_value(w, name, pk_writer_quote(w, value->text), NULL);
    else
        write_amount(w, name, value->amount, scale);
}

/* Closes the sections of the path `from` that `to` does not share, and opens those of `to`. */
static void change_section(pk_writer *w, const char *from, const char *to) {
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++)
        if (from[i] == '.')
            shared = i + 1;
    for (const char *c = from + shared; *c; c++)
        if (*c == '.')
            pk_write_close(w);
    to += shared;
    for (const char *dot = strchr(to, '.'); dot; to = dot + 1, dot = strchr(to, '.'))
        pk_write_open(w, pk_arena_printf(w->arena, "%.*s", (int)(dot - to), to), false);
}

/* Rules may also name the defaults, with `extends`. */
static bool is_default(const pk_setting *value) {
    static const char start[] = "preset default:";
    return value->built_in || (value->place && strncmp(value->place, start, strlen(start)) == 0);
}

static void write_settings(pk_writer *w, const pk_level *level) {
    double scale = pk_level_scale(level);
    const pk_key *other_layers = pk_key_find("other_layers");
    const char *path = "";
    for (const pk_key *key = pk_keys; key < pk_keys + pk_key_count; key++) {
        const pk_setting *value = pk_level_value(level, key);
        if (key->type == PK_KEY_BOUNDS)
            value = w->json ? pk_bounds_at(w->arena, level, key) : level->values[key - pk_keys];
        if (key->type == PK_KEY_CHECKS)
            value = pk_check_rules_at(w->arena, level, !w->json);
        else if (!w->json && value != level->values[key - pk_keys])
            continue;
        if (!value || !(key->scopes & level->scope) || key == other_layers ||
            (w->omits_new_defaults && key->is_new && is_default(value)))
            continue;
        change_section(w, path, key->path);
        path = key->path;
        write_setting(w, key, value, scale);
    }
    change_section(w, path, "");
}

static void write_layer(pk_writer *w, const pk_level *layer) {
    pk_write_open(w, layer->name, false);
    write_settings(w, layer);
    if (layer->children.count || w->json) {
        pk_write_open(w, "overrides", true);
        for (size_t i = 0; i < layer->children.count; i++) {
            pk_write_open(w, NULL, false);
            write_settings(w, layer->children.items[i]);
            pk_write_close(w);
        }
        pk_write_close(w);
    }
    pk_write_close(w);
}

static const char *write_rules(pk_arena *arena, const pk_level *top, bool json,
                               bool omits_new_defaults) {
    pk_writer w = pk_writer_start(arena, json);
    w.omits_new_defaults = omits_new_defaults;
    write_settings(&w, top);
    bool drops = pk_level_drops_other_layers(top);
    if (top->children.count || drops || json)
        pk_write_value(&w, "other_layers", pk_writer_quote(&w, drops ? "drop" : "generalize"),
                       NULL);
    if (top->children.count || json) {
        pk_write_open(&w, "layers", false);
        for (size_t i = 0; i < top->children.count; i++)
            write_layer(&w, top->children.items[i]);
        pk_write_close(&w);
    }
    return pk_writer_finish(&w);
}

const char *pk_rules_yaml(pk_arena *arena, const pk_rules *rules) {
    return write_rules(arena, rules->top, false, false);
}

const char *pk_rules_digest_text(pk_arena *arena, const pk_rules *rules) {
    return write_rules(arena, rules->top, false, true);
}

typedef struct showing {
    pk_arena arena;
    const pk_level *top;
    bool json;
    char *text;
} showing;

static pk_status show(void *context) {
    showing *s = context;
    s->text = strdup(write_rules(&s->arena, s->top, s->json, false));
    if (!s->text)
        pk_arena_fail(&s->arena);
    return PK_OK;
}

pk_status pk_rules_show(const pk_rules *rules, pk_rules_format format, char **text,
                        pk_error *error) {
    showing s = {.top = rules->top, .json = format == PK_RULES_JSON};
    pk_status status = pk_rules_check(rules, error);
    if (!status)
        status = pk_arena_try(&s.arena, NULL, show, &s, error);
    pk_arena_free(&s.arena);
    *text = s.text;
    return status;
}
