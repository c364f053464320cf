#include "store/output/styles_qml.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/attributes/measured_fields.h"

static const struct {
    const char *symbol_type, *layer_class;
    int geometry_type;
} MARKS[PK_MARK_COUNT] = {[PK_MARK_AREA] = {"fill", "SimpleFill", 2},
                          [PK_MARK_LINE] = {"line", "SimpleLine", 1},
                          [PK_MARK_POINT] = {"marker", "SimpleMarker", 0}};

enum { BLEND_NORMAL = 0, BLEND_MULTIPLY = 6 };

typedef struct document {
    pk_arena *arena;
    pk_text_buffer text;
} document;

#define ADD(qml, ...)                                                                              \
    pk_text_add_line((qml)->arena, &(qml)->text, pk_arena_printf((qml)->arena, __VA_ARGS__))

static void add_option(document *qml, const char *name, const char *value) {
    ADD(qml, "<Option type=\"QString\" name=\"%s\" value=\"%s\"/>", name, value);
}

static void add_color(document *qml, const char *name, const char *color) {
    unsigned long rgba = color ? strtoul(color + 1, NULL, 16) : 0;
    if (color && strlen(color) == strlen("#rrggbb"))
        rgba = rgba << 8 | 0xff;
    add_option(qml, name,
               pk_arena_printf(qml->arena, "%lu,%lu,%lu,%lu", rgba >> 24, rgba >> 16 & 0xff,
                               rgba >> 8 & 0xff, rgba & 0xff));
}

static const char *millimetres(pk_arena *arena, double length_mm) {
    return pk_rounded_text(arena, length_mm, 6);
}

static void add_length(document *qml, const char *name, const char *value_mm) {
    add_option(qml, name, value_mm);
    add_option(qml, pk_arena_printf(qml->arena, "%s_unit", name), "MM");
}

/* QGIS draws the layers of a lower pass first, for all features. */
static void open_layer(document *qml, pk_mark mark, size_t pass) {
    ADD(qml, "<layer class=\"%s\" enabled=\"1\" pass=\"%zu\"><Option type=\"Map\">",
        MARKS[mark].layer_class, pass);
}

static void close_layer(document *qml) {
    ADD(qml, "</Option></layer>");
}

static void add_stroke(document *qml, const pk_map_symbol *symbol, size_t pass) {
    open_layer(qml, PK_MARK_LINE, pass);
    add_color(qml, "line_color", symbol->stroke);
    add_option(qml, "line_style", symbol->stroke ? "solid" : "no");
    add_length(qml, "line_width", millimetres(qml->arena, pk_core_mm(symbol)));
    add_option(qml, "capstyle", symbol->dash_count ? "flat" : "round");
    add_option(qml, "joinstyle", "round");
    const char *dashes = "";
    for (size_t i = 0; i < symbol->dash_count; i++)
        dashes = pk_arena_printf(qml->arena, "%s%s%s", dashes, i ? ";" : "",
                                 millimetres(qml->arena, symbol->dash_mm[i]));
    if (symbol->stroke && *dashes) {
        add_option(qml, "use_custom_dash", "1");
        add_length(qml, "customdash", dashes);
    }
    close_layer(qml);
}

/* The outline of a SimpleFill cannot have dashes of given lengths. */
static void add_area(document *qml, const pk_map_symbol *symbol, size_t pass) {
    bool has_solid_outline = symbol->stroke && !symbol->dash_count;
    open_layer(qml, PK_MARK_AREA, pass);
    add_color(qml, "color", symbol->fill);
    add_option(qml, "style", symbol->fill ? "solid" : "no");
    add_color(qml, "outline_color", symbol->stroke);
    add_option(qml, "outline_style", has_solid_outline ? "solid" : "no");
    add_length(qml, "outline_width", millimetres(qml->arena, symbol->width_mm));
    add_option(qml, "joinstyle", "round");
    close_layer(qml);
    if (symbol->stroke && !has_solid_outline)
        add_stroke(qml, symbol, pass);
}

static void add_point(document *qml, const pk_map_symbol *symbol, size_t pass) {
    double casing_mm = pk_casing_mm(symbol);
    open_layer(qml, PK_MARK_POINT, pass);
    add_option(qml, "name", symbol->is_turned ? "square" : "circle");
    add_color(qml, "color", symbol->fill);
    add_length(
        qml, "size",
        millimetres(qml->arena, symbol->width_mm / (symbol->is_turned ? sqrt(2) : 1) - casing_mm));
    add_color(qml, "outline_color", symbol->casing);
    add_option(qml, "outline_style", symbol->casing ? "solid" : "no");
    add_length(qml, "outline_width", millimetres(qml->arena, casing_mm));
    if (!symbol->is_turned) {
        close_layer(qml);
        return;
    }
    ADD(qml, "</Option><data_defined_properties><Option type=\"Map\">"
             "<Option type=\"Map\" name=\"properties\"><Option type=\"Map\" name=\"angle\">"
             "<Option type=\"bool\" name=\"active\" value=\"true\"/>"
             "<Option type=\"int\" name=\"type\" value=\"2\"/>");
    add_option(qml, "field", PK_DIRECTION_FIELD);
    ADD(qml, "</Option></Option>");
    add_option(qml, "type", "collection");
    ADD(qml, "</Option></data_defined_properties></layer>");
}

/* Symbol i has pass 2i + 1, and all casings share the pass under the first line that has one. */
static void add_symbols(document *qml, const pk_style_rule *rules, size_t count) {
    static void (*const add[PK_MARK_COUNT])(document *, const pk_map_symbol *, size_t) = {
        [PK_MARK_AREA] = add_area, [PK_MARK_LINE] = add_stroke, [PK_MARK_POINT] = add_point};
    size_t first_cased = 0;
    while (first_cased < count && !rules[first_cased].symbol.casing)
        first_cased++;
    ADD(qml, "<symbols>");
    for (size_t i = 0; i < count; i++) {
        const pk_map_symbol *symbol = &rules[i].symbol;
        ADD(qml, "<symbol name=\"%zu\" type=\"%s\" alpha=\"1\">", i,
            MARKS[symbol->mark].symbol_type);
        pk_map_symbol casing = pk_casing_of(symbol);
        if (pk_is_cased_line(symbol))
            add_stroke(qml, &casing, 2 * first_cased);
        add[symbol->mark](qml, symbol, 2 * i + 1);
        ADD(qml, "</symbol>");
    }
    ADD(qml, "</symbols>");
}

/* In the legend, what lies on top comes first. */
static void add_rules(document *qml, const pk_style_rule *rules, size_t count) {
    ADD(qml, "<rules key=\"root\">");
    for (size_t i = count; i-- > 0;)
        ADD(qml, "<rule key=\"%zu\" symbol=\"%zu\" label=\"%s\" filter=\"%s\"/>", i, i,
            pk_xml_text(qml->arena, rules[i].symbol.label),
            pk_xml_text(qml->arena, rules[i].filter));
    ADD(qml, "</rules>");
}

const char *pk_style_qml(pk_arena *arena, const char *layer, const pk_style_rule *rules,
                         size_t count, double scale_denominator) {
    document qml = {.arena = arena};
    const pk_map_symbol *first = &rules->symbol;
    bool has_rules = count > 1 || *rules->filter || first->casing ||
                     (first->label && strcmp(first->label, layer) != 0);
    long long scale = scale_denominator > 0 ? llround(scale_denominator) : -1;
    ADD(&qml,
        "<qgis version=\"3.22.0\" styleCategories=\"Symbology|Rendering\" "
        "symbologyReferenceScale=\"%lld\" simplifyDrawingHints=\"0\">",
        scale);
    ADD(&qml, "<renderer-v2 type=\"%s\" symbollevels=\"%d\" referencescale=\"%lld\">",
        has_rules ? "RuleRenderer" : "singleSymbol", has_rules, scale);
    if (has_rules)
        add_rules(&qml, rules, count);
    add_symbols(&qml, rules, count);
    ADD(&qml, "</renderer-v2>");
    /* A style cannot order the layers, so the ground must not hide what QGIS puts under it. */
    bool is_ground = scale > 0 && pk_is_ground(first);
    ADD(&qml, "<blendMode>%d</blendMode>", is_ground ? BLEND_MULTIPLY : BLEND_NORMAL);
    ADD(&qml, "<layerGeometryType>%d</layerGeometryType>", MARKS[first->mark].geometry_type);
    ADD(&qml, "</qgis>");
    return pk_text_finish(arena, &qml.text);
}
