#include "reports/pages/pages.h"

#include "reports/pages/markup.h"

/* Coordinates are whole micrometres, so nothing finer could be seen. */
static const double FINEST_MM = 0.001;
/* For each of map, source and segments. A vertex takes about seven bytes, and the start of a path
 * as much as two more. */
enum { MOST_VERTICES = 200000, VERTICES_FOR_A_START = 2 };

/* Points cannot be simplified, so if there are too many, only every nth is drawn. */
typedef struct thinning {
    double tolerance_mm;
    size_t point_step;
} thinning;

static thinning fit(pk_arena *arena, pk_plates plates) {
    for (int doublings = 0;; doublings++) {
        double tolerance_mm = ldexp(FINEST_MM, doublings);
        size_t vertices = 0;
        size_t points = 0;
        for (size_t i = 0; i < plates.count; i++)
            for (size_t k = 0; k < plates.items[i].paths.count && vertices <= MOST_VERTICES; k++) {
                pk_arena_mark mark = pk_arena_here(arena);
                size_t count =
                    pk_drawing_thin(arena, plates.items[i].paths.items[k], tolerance_mm).count;
                pk_arena_rewind(arena, mark);
                points += count == 1;
                vertices += count > 1 ? count + VERTICES_FOR_A_START : 0;
            }
        if (vertices <= MOST_VERTICES)
            return (thinning){tolerance_mm, 1 + points / (MOST_VERTICES / 10)};
    }
}

/* The steps from each vertex to the next, starting from the drawing's south-west corner. */
static void write_path(const pk_page *page, const pk_drawing *drawing, pk_line line) {
    long long x = 0;
    long long y = 0;
    for (size_t i = 0; i < line.count; i++) {
        long long next_x = llround((line.points[i].x - drawing->box.west) / FINEST_MM);
        long long next_y = llround((line.points[i].y - drawing->box.south) / FINEST_MM);
        (void)fprintf(page->out, "%c%lld,%lld", i ? ',' : '[', next_x - x, next_y - y);
        x = next_x;
        y = next_y;
    }
    pk_markup(page->out, line.count ? "]" : "[]");
}

static void write_paths(const pk_page *page, const pk_drawing *drawing, const pk_plate *plate,
                        thinning thin) {
    size_t written = 0;
    size_t step = plate->symbol.mark == PK_MARK_POINT ? thin.point_step : 1;
    pk_markup(page->out, "\"paths\":[");
    for (size_t i = 0; i < plate->paths.count; i += step) {
        PK_SCRATCH_SCOPE(page->arena);
        pk_line line = pk_drawing_thin(page->arena, plate->paths.items[i], thin.tolerance_mm);
        if (line.count > 0) {
            pk_markup(page->out, written++ ? ",\n" : "");
            write_path(page, drawing, line);
        }
    }
    pk_markup(page->out, "]");
}

static void write_text_member(const pk_page *page, const char *name, const char *text) {
    pk_markup(page->out, "\"%s\":", name);
    pk_page_string(page, text);
    pk_markup(page->out, ",");
}

static void write_symbol(const pk_page *page, const pk_map_symbol *symbol) {
    static const char *const MARKS[PK_MARK_COUNT] = {"area", "line", "point"};
    write_text_member(page, "mark", MARKS[symbol->mark]);
    write_text_member(page, "label", symbol->label);
    write_text_member(page, "stroke", symbol->stroke);
    write_text_member(page, "casing", symbol->casing);
    write_text_member(page, "fill", symbol->fill);
    pk_markup(page->out, "\"widthMm\":%m,\"casingMm\":%m,\"dashMm\":[", symbol->width_mm,
              pk_casing_mm(symbol));
    for (size_t i = 0; i < symbol->dash_count; i++)
        pk_markup(page->out, i ? ",%m" : "%m", symbol->dash_mm[i]);
    pk_markup(page->out, "],");
}

static void write_plates(const pk_page *page, const pk_drawing *drawing, const char *name,
                         pk_plates plates, thinning thin) {
    pk_markup(page->out, "\"%s\":[", name);
    for (size_t i = 0; i < plates.count; i++) {
        const pk_plate *plate = &plates.items[i];
        pk_markup(page->out, i ? ",{" : "{");
        write_text_member(page, "layer", plate->layer);
        write_symbol(page, &plate->symbol);
        write_paths(page, drawing, plate, thin);
        pk_markup(page->out, "}");
    }
    pk_markup(page->out, "],");
}

static thinning write_segments(const pk_page *page, const pk_drawing *drawing,
                               pk_page_segments segments) {
    pk_plate all = {0};
    for (size_t i = 0; i < segments.count; i++)
        PK_PUSH(page->arena, all.paths, segments.items[i].path);
    thinning thin = fit(page->arena, (pk_plates){&all, 1, 1});
    pk_markup(page->out, "\"segments\":[");
    for (size_t i = 0; i < segments.count; i++) {
        (void)fprintf(page->out, "%s[%lld,", i ? ",\n" : "", (long long)segments.items[i].agent_id);
        write_path(page, drawing,
                   pk_drawing_thin(page->arena, segments.items[i].path, thin.tolerance_mm));
        pk_markup(page->out, "]");
    }
    pk_markup(page->out, "],");
    return thin;
}

double pk_page_map(const pk_page *page, const pk_drawing *drawing, pk_page_segments segments) {
    pk_box box = drawing->box;
    thinning map = fit(page->arena, drawing->map);
    thinning source = fit(page->arena, drawing->source);
    pk_page_open_data(page, "map");
    pk_markup(page->out, "{\"cornerMm\":[%m,%m],\"sizeMm\":[%m,%m],", box.west, box.south,
              box.east - box.west, box.north - box.south);
    pk_markup(page->out, "\"statesSymbols\":%s,", drawing->states_symbols ? "true" : "false");
    write_plates(page, drawing, "result", drawing->map, map);
    write_plates(page, drawing, "source", drawing->source, source);
    thinning stretches = write_segments(page, drawing, segments);
    double tolerance_mm =
        pk_max(map.tolerance_mm, pk_max(source.tolerance_mm, stretches.tolerance_mm));
    if (tolerance_mm == FINEST_MM)
        tolerance_mm = 0;
    pk_markup(page->out, "\"thinnedMm\":%m,\"resultThinnedMm\":%m,\"pointStep\":%m}", tolerance_mm,
              map.tolerance_mm, pk_max((double)map.point_step, (double)source.point_step));
    pk_page_close_data(page);
    return tolerance_mm;
}
