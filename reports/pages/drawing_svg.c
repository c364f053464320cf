#include "reports/pages/drawing_svg.h"

#include "base/text.h"
#include "reports/pages/markup.h"

/* Millimetres on the paper. */
static const double MARGIN = 8, FRAME_GAP = 4, LEAST_FRAME_WIDTH = 70, LONGEST_BAR = 45;
static const double TITLE_SIZE = 4, TEXT_SIZE = 2.5, CAPTION_HEIGHT = 25, LEGEND_ROW = 4.5;
static const double KEY_WIDTH = 7, KEY_GAP = 2;
/* The tolerance for print: half of the last decimal that is written. */
static const double EXACT_MM = 0.0005;
/* Parsers limit the length of an attribute, so a path element is cut at the next shell or line. */
enum { VERTICES_IN_ELEMENT = 5000 };

static const char SVG_START[] = "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%mmm\" "
                                "height=\"%mmm\" viewBox=\"0 0 %m %m\">\n";

static const char *paint(const char *color) {
    return color ? color : "none";
}

/* A line's casing is a wider line under it, which is drawn apart. */
static void open_symbol(FILE *out, const pk_map_symbol *symbol) {
    pk_markup(out, " fill=\"%s\"", paint(symbol->fill));
    if (symbol->mark != PK_MARK_POINT)
        pk_markup(out,
                  " stroke=\"%s\" stroke-width=\"%m\" stroke-linejoin=\"round\" "
                  "stroke-linecap=\"%s\"",
                  paint(symbol->stroke), pk_core_mm(symbol), symbol->dash_count ? "butt" : "round");
    else if (symbol->casing)
        pk_markup(out, " stroke=\"%s\" stroke-width=\"%m\"", symbol->casing, pk_casing_mm(symbol));
    for (size_t i = 0; i < symbol->dash_count; i++)
        pk_markup(out, i ? " %m" : " stroke-dasharray=\"%m", symbol->dash_mm[i]);
    pk_markup(out, symbol->dash_count ? "\">\n" : ">\n");
}

static void write_dot(const pk_map_symbol *symbol, pk_point centre, FILE *out) {
    pk_markup(out, "<circle cx=\"%m\" cy=\"%m\" r=\"%m\"/>\n", centre.x, centre.y,
              (symbol->width_mm - pk_casing_mm(symbol)) / 2);
}

/* `corner` is the place on the map that comes to the picture's top left. */
static void write_points(const pk_plate *plate, pk_point corner, FILE *out) {
    for (size_t i = 0; i < plate->paths.count; i++) {
        pk_point place = plate->paths.items[i].line.points[0];
        write_dot(&plate->symbol, (pk_point){place.x - corner.x, corner.y - place.y}, out);
    }
}

static void write_line(pk_line line, pk_point corner, FILE *out) {
    for (size_t i = 0; i + line.closed < line.count; i++)
        pk_markup(out, i == 0 ? "M%m %m" : "L%m %m", line.points[i].x - corner.x,
                  corner.y - line.points[i].y);
    pk_markup(out, line.closed ? "Z" : "");
}

static void write_paths(pk_arena *arena, const pk_plate *plate, pk_point corner,
                        double tolerance_mm, FILE *out) {
    size_t vertices = 0;
    pk_markup(out, "<path d=\"");
    for (size_t i = 0; i < plate->paths.count; i++) {
        pk_path path = plate->paths.items[i];
        if (vertices > VERTICES_IN_ELEMENT && path.role != PK_ROLE_HOLE) {
            pk_markup(out, "\"/>\n<path d=\"");
            vertices = 0;
        }
        PK_SCRATCH_SCOPE(arena);
        pk_line line = pk_drawing_thin(arena, path, tolerance_mm);
        write_line(line, corner, out);
        vertices += line.count;
    }
    pk_markup(out, "\"/>\n");
}

static void write_plate(pk_arena *arena, const pk_plate *plate, pk_point corner,
                        double tolerance_mm, FILE *out) {
    pk_markup(out, "<g data-layer=\"%t\"", plate->layer);
    open_symbol(out, &plate->symbol);
    if (plate->symbol.mark == PK_MARK_POINT)
        write_points(plate, corner, out);
    else
        write_paths(arena, plate, corner, tolerance_mm, out);
    pk_markup(out, "</g>\n");
}

/* All casings come before the first line that has one, so that junctions are open. */
static void write_plates(pk_arena *arena, pk_plates plates, pk_point corner, double tolerance_mm,
                         FILE *out) {
    bool has_casings = false;
    for (size_t i = 0; i < plates.count; i++) {
        bool starts_casings = !has_casings && pk_is_cased_line(&plates.items[i].symbol);
        for (size_t k = i; starts_casings && k < plates.count; k++) {
            pk_plate casing = plates.items[k];
            casing.symbol = pk_casing_of(&casing.symbol);
            if (pk_is_cased_line(&plates.items[k].symbol))
                write_plate(arena, &casing, corner, tolerance_mm, out);
        }
        has_casings |= starts_casings;
        write_plate(arena, &plates.items[i], corner, tolerance_mm, out);
    }
}

void pk_drawing_write_picture(pk_arena *arena, pk_plates plates, pk_box frame, double tolerance_mm,
                              FILE *out) {
    pk_point size = {frame.east - frame.west, frame.north - frame.south};
    pk_markup(out, SVG_START, size.x, size.y, size.x, size.y);
    write_plates(arena, plates, (pk_point){frame.west, frame.north}, tolerance_mm, out);
    pk_markup(out, "</svg>\n");
}

/* The greatest of 1, 2, 5, 10, 20 and so on that is no more than `most`. */
static double round_down(double most) {
    double power = pow(10, floor(log10(most)));
    return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
}

static void write_scale_bar(double scale_denominator, pk_point start, FILE *out) {
    const double height = 1.2;
    double metres_per_mm = scale_denominator / 1000;
    double metres = round_down(LONGEST_BAR * metres_per_mm);
    double length = metres / metres_per_mm;
    int steps = round_down(metres * 0.99) * 2.2 < metres ? 5 : 4;
    bool in_km = metres >= 1000;
    pk_markup(out, "<g id=\"scale-bar\">\n");
    for (int i = 0; i < steps; i++)
        pk_markup(out,
                  "<rect x=\"%m\" y=\"%m\" width=\"%m\" height=\"%m\" fill=\"%s\" "
                  "stroke=\"#000\" stroke-width=\"0.15\"/>\n",
                  start.x + length * i / steps, start.y, length / steps, height,
                  i % 2 ? "#fff" : "#000");
    double baseline = start.y + height + TEXT_SIZE + 0.5;
    pk_markup(out, "<g text-anchor=\"middle\"><text x=\"%m\" y=\"%m\">0</text>", start.x, baseline);
    pk_markup(out, "<text x=\"%m\" y=\"%m\">%m %s</text></g>\n</g>\n", start.x + length, baseline,
              in_km ? metres / 1000 : metres, in_km ? "km" : "m");
}

/* A generous guess, since the font is the viewer's. */
static double text_width(const char *text, double size) {
    return 0.6 * size * (double)pk_utf8_length(text);
}

static void write_sample(const pk_map_symbol *symbol, pk_point left, FILE *out) {
    pk_markup(out, "<g");
    open_symbol(out, symbol);
    if (symbol->mark == PK_MARK_POINT)
        write_dot(symbol, (pk_point){left.x + KEY_WIDTH / 2, left.y}, out);
    else if (symbol->mark == PK_MARK_LINE)
        pk_markup(out, "<path d=\"M%m %mh%m\"/>", left.x, left.y, KEY_WIDTH);
    else
        pk_markup(out, "<rect x=\"%m\" y=\"%m\" width=\"%m\" height=\"3\"/>", left.x, left.y - 1.5,
                  KEY_WIDTH);
    pk_markup(out, "</g>");
}

static void write_key(const pk_map_symbol *symbol, pk_point left, FILE *out) {
    pk_map_symbol casing = pk_casing_of(symbol);
    if (pk_is_cased_line(symbol))
        write_sample(&casing, left, out);
    write_sample(symbol, left, out);
    pk_markup(out, "<text x=\"%m\" y=\"%m\">%t</text>\n", left.x + KEY_WIDTH + KEY_GAP,
              left.y + TEXT_SIZE / 3, symbol->label);
}

typedef struct layout {
    pk_point frame, paper; /* their sizes */
    double column_width;
    size_t columns;
    PK_LIST(const pk_map_symbol *) legend; /* what lies on top of the map comes first */
} layout;

static bool repeats_entry(pk_plates plates, size_t index) {
    for (size_t i = 0; i < index; i++)
        if (pk_same_legend_entry(&plates.items[i].symbol, &plates.items[index].symbol))
            return true;
    return false;
}

static layout lay_out(pk_arena *arena, const pk_drawing *drawing) {
    layout made = {0};
    double widest_symbol = 0;
    for (size_t i = drawing->map.count; i-- > 0;) {
        const pk_plate *plate = &drawing->map.items[i];
        bool is_seen = plate->symbol.stroke || plate->symbol.fill || plate->symbol.casing;
        if (is_seen && !repeats_entry(drawing->map, i))
            PK_PUSH(arena, made.legend, &plate->symbol);
        made.column_width = pk_max(made.column_width, text_width(plate->symbol.label, TEXT_SIZE));
        widest_symbol = pk_max(widest_symbol, plate->symbol.width_mm);
    }
    made.column_width += KEY_WIDTH + 3 * KEY_GAP;
    pk_box box = pk_box_grown(drawing->box, FRAME_GAP + widest_symbol / 2);
    double text = pk_max(made.column_width, text_width(drawing->title, TITLE_SIZE));
    made.frame = (pk_point){ceil(pk_max(box.east - box.west, pk_max(LEAST_FRAME_WIDTH, text))),
                            ceil(box.north - box.south)};
    made.columns = (size_t)(made.frame.x / made.column_width);
    double rows = ceil((double)made.legend.count / (double)made.columns);
    made.paper =
        (pk_point){made.frame.x + 2 * MARGIN,
                   ceil(made.frame.y + CAPTION_HEIGHT + (rows - 1) * LEGEND_ROW) + 2 * MARGIN};
    return made;
}

static void write_caption(pk_arena *arena, const pk_drawing *drawing, layout plan, FILE *out) {
    double top = MARGIN + plan.frame.y;
    pk_markup(out, "<g font-family=\"Helvetica, Arial, sans-serif\" font-size=\"%m\">\n",
              TEXT_SIZE);
    pk_markup(out, "<text x=\"%m\" y=\"%m\" font-size=\"%m\" font-weight=\"bold\">%t</text>\n",
              MARGIN, top + 7, TITLE_SIZE, drawing->title);
    pk_markup(out, "<text x=\"%m\" y=\"%m\">Scale 1:%s when printed at 100%%</text>\n", MARGIN,
              top + 11.5, pk_grouped_text(arena, drawing->scale_denominator));
    write_scale_bar(drawing->scale_denominator, (pk_point){MARGIN, top + 14.5}, out);
    for (size_t i = 0; i < plan.legend.count; i++) {
        size_t row = i / plan.columns;
        write_key(plan.legend.items[i],
                  (pk_point){MARGIN + (double)(i % plan.columns) * plan.column_width,
                             top + CAPTION_HEIGHT + (double)row * LEGEND_ROW},
                  out);
    }
    pk_markup(out, "</g>\n");
}

void pk_drawing_write_sheet(pk_arena *arena, const pk_drawing *drawing, FILE *out) {
    layout plan = lay_out(arena, drawing);
    pk_box box = drawing->box;
    pk_point corner = {(box.west + box.east - plan.frame.x) / 2 - MARGIN,
                       (box.south + box.north + plan.frame.y) / 2 + MARGIN};
    pk_markup(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    pk_markup(out, SVG_START, plan.paper.x, plan.paper.y, plan.paper.x, plan.paper.y);
    pk_markup(out, "<title>%t</title>\n<rect width=\"%m\" height=\"%m\" fill=\"#fff\"/>\n",
              drawing->title, plan.paper.x, plan.paper.y);
    pk_markup(out, "<g id=\"map\">\n");
    write_plates(arena, drawing->map, corner, EXACT_MM, out);
    pk_markup(out,
              "</g>\n<rect x=\"%m\" y=\"%m\" width=\"%m\" height=\"%m\" fill=\"none\" "
              "stroke=\"#000\" stroke-width=\"0.2\"/>\n",
              MARGIN, MARGIN, plan.frame.x, plan.frame.y);
    write_caption(arena, drawing, plan, out);
    pk_markup(out, "</svg>\n");
}
