#include "reports/maplibre_style.h"

#include <string.h>

#include "base/number.h"
#include "base/zoom.h"
#include "reports/pages/drawing.h"
#include "rules/yaml/writer.h"
#include "store/tiles/mercator.h"

enum { PIXEL_DIGITS = 3, DEGREE_DIGITS = 9 };

/* The casings of print would fade on a screen. A line's grows outwards, and a point's inwards. */
static const double LINE_CASING_MM = 0.5 * PK_PIXEL_MM, POINT_CASING_MM = 0.75 * PK_PIXEL_MM;

typedef struct stylist {
    pk_writer out;
    pk_names ids; /* of the style's layers, which must differ */
} stylist;

static void write_text(pk_writer *out, const char *name, const char *text) {
    pk_write_value(out, name, pk_writer_quote(out, text), NULL);
}

static void write_pixels(pk_writer *out, const char *name, double length_mm) {
    pk_write_value(out, name, pk_rounded_text(out->arena, length_mm / PK_PIXEL_MM, PIXEL_DIGITS),
                   NULL);
}

static void write_zoom(pk_writer *out, const char *name, int zoom) {
    pk_write_value(out, name, pk_arena_printf(out->arena, "%d", zoom), NULL);
}

static const char *degrees_text(pk_arena *arena, pk_point degrees) {
    return pk_arena_printf(arena, "%s, %s", pk_rounded_text(arena, degrees.x, DEGREE_DIGITS),
                           pk_rounded_text(arena, degrees.y, DEGREE_DIGITS));
}

/* Opens a layer of the style. The plate's label is the name that its features bear. */
static void open_layer(stylist *s, const pk_plate *plate, const char *type, const char *part) {
    pk_writer *out = &s->out;
    const char *name = plate->symbol.label;
    const char *plain = strcmp(plate->layer, name) == 0
                            ? pk_arena_printf(out->arena, "%s%s", name, part)
                            : pk_arena_printf(out->arena, "%s: %s%s", plate->layer, name, part);
    const char *id = plain;
    for (int number = 2; pk_find_name(s->ids.items, s->ids.count, id) < s->ids.count; number++)
        id = pk_arena_printf(out->arena, "%s %d", plain, number);
    PK_PUSH(out->arena, s->ids, id);
    pk_write_open(out, NULL, false);
    write_text(out, "id", id);
    write_text(out, "type", type);
    write_text(out, "source", "map");
    write_text(out, "source-layer", plate->layer);
    pk_write_value(out, "filter",
                   pk_arena_printf(out->arena, "[\"==\", [\"get\", \"%s\"], %s]", PK_SYMBOL_FIELD,
                                   pk_writer_quote(out, name)),
                   NULL);
}

static void close_paint(stylist *s) {
    pk_write_close(&s->out);
    pk_write_close(&s->out);
}

static void write_line(stylist *s, const pk_plate *plate, pk_map_symbol line, const char *part) {
    pk_writer *out = &s->out;
    if (!line.stroke)
        return;
    open_layer(s, plate, "line", part);
    pk_write_open(out, "layout", false);
    write_text(out, "line-cap", line.dash_count ? "butt" : "round");
    write_text(out, "line-join", "round");
    pk_write_close(out);
    pk_write_open(out, "paint", false);
    write_text(out, "line-color", line.stroke);
    write_pixels(out, "line-width", pk_core_mm(&line));
    /* MapLibre counts dashes in widths of the line. */
    const char *dashes = "";
    for (size_t i = 0; i < line.dash_count; i++)
        dashes = pk_arena_printf(
            out->arena, "%s%s%s", dashes, i ? ", " : "",
            pk_rounded_text(out->arena, line.dash_mm[i] / pk_core_mm(&line), PIXEL_DIGITS));
    if (line.dash_count)
        pk_write_value(out, "line-dasharray", pk_arena_printf(out->arena, "[%s]", dashes), NULL);
    close_paint(s);
}

static void write_area(stylist *s, const pk_plate *plate) {
    if (plate->symbol.fill) {
        open_layer(s, plate, "fill", "");
        pk_write_open(&s->out, "paint", false);
        write_text(&s->out, "fill-color", plate->symbol.fill);
        close_paint(s);
    }
    write_line(s, plate, plate->symbol, " (outline)");
}

static void write_point(stylist *s, const pk_plate *plate) {
    pk_writer *out = &s->out;
    const pk_map_symbol *point = &plate->symbol;
    double casing_mm = point->casing ? pk_min(POINT_CASING_MM, point->width_mm / 4) : 0;
    open_layer(s, plate, "circle", "");
    pk_write_open(out, "paint", false);
    write_text(out, "circle-color", point->fill ? point->fill : "transparent");
    write_pixels(out, "circle-radius", point->width_mm / 2 - casing_mm);
    if (point->casing) {
        write_text(out, "circle-stroke-color", point->casing);
        write_pixels(out, "circle-stroke-width", casing_mm);
    }
    close_paint(s);
}

static void write_casing(stylist *s, const pk_plate *plate) {
    pk_map_symbol casing = pk_casing_of(&plate->symbol);
    casing.width_mm = pk_core_mm(&plate->symbol) + 2 * LINE_CASING_MM;
    write_line(s, plate, casing, " (casing)");
}

/* All casings come before the first line that has one, so that junctions are open. */
static void write_plates(stylist *s, pk_plates plates) {
    const pk_plate *end = plates.items + plates.count, *first_cased = plates.items;
    while (first_cased < end && !pk_is_cased_line(&first_cased->symbol))
        first_cased++;
    for (const pk_plate *plate = plates.items; plate < end; plate++) {
        for (const pk_plate *cased = plate; plate == first_cased && cased < end; cased++)
            if (pk_is_cased_line(&cased->symbol))
                write_casing(s, cased);
        if (plate->symbol.mark == PK_MARK_AREA)
            write_area(s, plate);
        else if (plate->symbol.mark == PK_MARK_LINE)
            write_line(s, plate, plate->symbol, "");
        else
            write_point(s, plate);
    }
}

static void write_layers(stylist *s, const pk_tileset *tiles) {
    pk_writer *out = &s->out;
    pk_plates plates = {0};
    for (size_t i = 0; i < tiles->symbols.count; i++) {
        pk_tile_symbol own = tiles->symbols.items[i];
        own.symbol.label = own.name;
        PK_PUSH(
            out->arena, plates,
            (pk_plate){.layer = own.layer, .layer_index = own.layer_index, .symbol = own.symbol});
    }
    pk_plates_sort(plates);
    pk_write_open(out, "layers", true);
    pk_write_open(out, NULL, false);
    PK_PUSH(out->arena, s->ids, "background");
    write_text(out, "id", "background");
    write_text(out, "type", "background");
    pk_write_open(out, "paint", false);
    write_text(out, "background-color", "#ffffff");
    close_paint(s);
    if (plates.count)
        write_plates(s, plates);
    pk_write_close(out);
}

static const char *url_of(pk_arena *arena, const char *path) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~";
    const char *url = pk_arena_printf(arena, "%s://", pk_tile_format_of(path)->scheme);
    for (const char *c = pk_file_name(path); *c; c++)
        url =
            pk_arena_printf(arena, strchr(plain, *c) ? "%s%c" : "%s%%%02X", url, (unsigned char)*c);
    return url;
}

static void write_source(pk_writer *out, const pk_tileset *tiles) {
    pk_arena *arena = out->arena;
    pk_box box = tiles->box;
    pk_write_open(out, "sources", false);
    pk_write_open(out, "map", false);
    write_text(out, "type", "vector");
    write_text(out, "url", url_of(arena, tiles->output->name));
    write_zoom(out, "minzoom", tiles->sheets[tiles->sheet_count - 1].zoom);
    write_zoom(out, "maxzoom", tiles->sheets[0].zoom);
    pk_write_value(
        out, "bounds",
        pk_arena_printf(arena, "[%s, %s]",
                        degrees_text(arena, pk_mercator_degrees((pk_point){box.west, box.south})),
                        degrees_text(arena, pk_mercator_degrees((pk_point){box.east, box.north}))),
        NULL);
    pk_write_close(out);
    pk_write_close(out);
}

const char *pk_maplibre_style(pk_arena *arena, const pk_tileset *tiles) {
    stylist s = {.out = pk_writer_start(arena, true)};
    pk_write_value(&s.out, "version", "8", NULL);
    write_text(&s.out, "name", tiles->title);
    pk_write_value(&s.out, "center",
                   pk_arena_printf(arena, "[%s]", degrees_text(arena, tiles->centre)), NULL);
    write_zoom(&s.out, "zoom", tiles->first_zoom);
    write_source(&s.out, tiles);
    write_layers(&s, tiles);
    return pk_writer_finish(&s.out);
}
