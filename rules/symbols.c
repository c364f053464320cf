#include "rules/symbols.h"

#include <string.h>

#include "rules/resolve.h"

/* Where the rules give no symbol_size. */
static const double POINT_DIAMETER_MM = 0.8;

static bool same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool look_alike(const pk_map_symbol *a, const pk_map_symbol *b) {
    bool alike = a->mark == b->mark && a->is_turned == b->is_turned && a->width_mm == b->width_mm &&
                 a->dash_count == b->dash_count && same_text(a->stroke, b->stroke) &&
                 same_text(a->fill, b->fill) && same_text(a->casing, b->casing);
    for (size_t i = 0; alike && i < a->dash_count; i++)
        alike = a->dash_mm[i] == b->dash_mm[i];
    return alike;
}

bool pk_same_legend_entry(const pk_map_symbol *a, const pk_map_symbol *b) {
    return look_alike(a, b) && same_text(a->label, b->label);
}

int pk_compare_drawing_order(const pk_map_symbol *a, const pk_map_symbol *b) {
    pk_mark tiers[] = {a->is_building ? PK_MARK_LINE : a->mark,
                       b->is_building ? PK_MARK_LINE : b->mark};
    if (tiers[0] != tiers[1])
        return tiers[0] < tiers[1] ? -1 : 1;
    if (a->level != b->level)
        return a->level - b->level;
    if (a->mark != b->mark)
        return a->mark < b->mark ? -1 : 1;
    if (a->width_mm != b->width_mm)
        return a->width_mm < b->width_mm ? -1 : 1;
    return strcmp(a->label, b->label);
}

static bool has_symbol(const pk_level *level) {
    for (size_t i = 0; i < pk_key_count; i++)
        if (level->values[i] && pk_key_below(&pk_keys[i], "symbol"))
            return true;
    return false;
}

bool pk_rules_state_symbols(const pk_rules *rules) {
    bool found = false;
    for (size_t i = 0; i < rules->top->children.count; i++) {
        const pk_level *layer = rules->top->children.items[i];
        found = found || has_symbol(layer);
        for (size_t k = 0; k < layer->children.count; k++)
            found = found || has_symbol(layer->children.items[k]);
    }
    return found;
}

static const char *color_or(pk_arena *arena, const pk_setting *color, const char *otherwise) {
    if (!color)
        return otherwise;
    return strcmp(color->text, "none") == 0 ? NULL : pk_arena_printf(arena, "%s", color->text);
}

static void paint(pk_arena *arena, const pk_level *level, pk_map_symbol *symbol) {
    const pk_setting *color = pk_level_get(level, "symbol.color");
    const pk_setting *fill = pk_level_get(level, "symbol.fill");
    const pk_setting *casing = pk_level_get(level, "symbol.casing");
    if (symbol->mark == PK_MARK_POINT) {
        symbol->fill = color_or(arena, fill ? fill : color, symbol->fill);
        symbol->casing = color_or(arena, casing || !fill ? casing : color, NULL);
        return;
    }
    if (symbol->mark == PK_MARK_AREA)
        symbol->fill = color_or(arena, fill, symbol->fill);
    if (symbol->width_mm == 0) {
        symbol->stroke = NULL;
        return;
    }
    /* The theme's outline would clash with a fill that the rules chose. */
    symbol->stroke = color_or(arena, color, fill && symbol->fill ? symbol->fill : symbol->stroke);
    if (symbol->mark == PK_MARK_LINE)
        symbol->casing = color_or(arena, casing, NULL);
    const pk_setting *dash = pk_level_get(level, "symbol.dash");
    if (dash && !pk_dash_read(arena, dash->tree, pk_level_scale(level), symbol->dash_mm, NULL))
        symbol->dash_count = dash->tree->entries.count;
}

static double length_mm(const pk_level *level, const char *path) {
    return pk_amount_on_map(pk_level_get(level, path)->amount, pk_level_scale(level));
}

static pk_map_symbol symbol_at(pk_arena *arena, const pk_level *level, const char *layer,
                               size_t strangers, pk_mark mark) {
    double width_mm = length_mm(level, mark == PK_MARK_POINT ? "constraints.legibility.symbol_size"
                                                             : "constraints.legibility.line_width");
    if (mark == PK_MARK_POINT && width_mm == 0)
        width_mm = POINT_DIAMETER_MM;
    pk_map_symbol symbol = pk_theme_symbol(layer, strangers, mark, width_mm);
    paint(arena, level, &symbol);
    const pk_setting *label = pk_level_get(level, "symbol.label");
    symbol.label = pk_arena_printf(arena, "%s", label ? label->text : layer);
    return symbol;
}

/* The ground stays at the bottom: its priority is high to hold a coast, not to cover the map. */
static int level_by_priority(const pk_rules *rules, const char *layer, const pk_level *level,
                             const pk_map_symbol *symbol) {
    if (pk_is_ground(symbol))
        return symbol->level;
    const pk_setting *priority = pk_level_get(level, "priority");
    /* Built-up areas lie just under their buildings, unless the rules place them. */
    const char *buildings = pk_rules_source_of_blocks(rules, layer);
    if (!priority && buildings)
        priority = pk_level_get(pk_level_for(rules->top, buildings), "priority");
    double rank = (priority ? priority->amount.number : 0) - pk_key_find("priority")->least;
    return (int)rank * PK_THEME_LEVELS + PK_THEME_LEVELS + symbol->level;
}

pk_map_symbol pk_rules_symbol(pk_arena *arena, const pk_rules *rules, const char *layer,
                              const bool *matches, size_t strangers, pk_mark mark) {
    const pk_level *level = pk_rules_level(arena, rules, layer, matches);
    pk_map_symbol symbol = symbol_at(arena, level, layer, strangers, mark);
    pk_map_symbol plain = symbol_at(arena, pk_level_for(rules->top, layer), layer, strangers, mark);
    symbol.is_building = mark == PK_MARK_AREA && !pk_rules_source_of_blocks(rules, layer) &&
                         pk_level_get(level, "character")->amount.number == PK_CHARACTER_BUILDING;
    if (pk_rules_state_symbols(rules))
        symbol.level = level_by_priority(rules, layer, level, &symbol);
    if (look_alike(&symbol, &plain) || !same_text(symbol.label, plain.label))
        return symbol;
    /* It looks different but has no label of its own, so its conditions tell it apart. */
    for (size_t i = 0, told = 0; matches && i < pk_rules_override_count(rules, layer); i++)
        if (matches[i])
            symbol.label = pk_arena_printf(arena, "%s%s %s", symbol.label, told++ ? ";" : ":",
                                           pk_rules_override_where(rules, layer, i).text);
    return symbol;
}

/* A code's first character sets the hue, and the others vary it, so that like classes look alike.
 */
void pk_color_class(pk_arena *arena, const pk_rules *rules, const char *layer, const bool *matches,
                    const char *code, pk_map_symbol *symbol) {
    const double golden = 0.6180339887;
    if (pk_level_get(pk_rules_level(arena, rules, layer, matches), "symbol.fill"))
        return;
    double rest = 0;
    for (const char *c = code + (*code != 0); *c; c++)
        rest = fmod((1 + 3 * rest + (unsigned char)*c) * golden, 1);
    double hue = (unsigned char)*code * golden + 0.12 * rest,
           lightness = 0.6 + 0.25 * fmod(5 * rest, 1);
    long channels[3];
    for (int i = 0; i < 3; i++)
        channels[i] =
            lround(255 * (lightness + 0.6 * (1 - lightness) * cos(2 * PK_PI * (hue - i / 3.0))));
    symbol->fill =
        pk_arena_printf(arena, "#%02lx%02lx%02lx", channels[0], channels[1], channels[2]);
    symbol->label = pk_arena_printf(arena, "%s %s", symbol->label, code);
}
