/* How full the sheet is: objects, line and ink in each square of a grid. */
#include "base/sort.h"
#include "constraints/findings.h"
#include "constraints/layer_spans.h"
#include "geometry/index/point_table.h"
#include "measures/buildings/footprint.h"

static pk_inspection inspect;

const pk_constraint PK_INK_DENSITY = {.name = "ink_density",
                                      .element = "usability",
                                      .unit = "%",
                                      .items = "squares",
                                      .fault = "",
                                      .family = PK_FAMILY_LEGIBILITY,
                                      .pooling = PK_GREATEST,
                                      .audit = inspect};

/* A feature's stay in one square. */
typedef struct visit {
    uint32_t square, feature;
    float line_mm, ink_mm2;
} visit;

typedef struct counter {
    pk_arena *arena;
    const pk_case *subject;
    double mm, side;
    pk_point_table squares; /* by column and row */
    PK_LIST(visit) visits;
} counter;

static pk_point square_at(const counter *c, pk_point place) {
    return (pk_point){floor(place.x / c->side), floor(place.y / c->side)};
}

static void add_visit(counter *c, pk_point square, uint32_t feature, double line_mm,
                      double ink_mm2) {
    pk_point_table_add(c->arena, &c->squares, square);
    PK_PUSH(c->arena, c->visits,
            (visit){(uint32_t)pk_point_table_find(&c->squares, square), feature, (float)line_mm,
                    (float)ink_mm2});
}

/* A shared border is one line, but each of its owners is an object. */
static void add_stretch(counter *c, const pk_layer_span *part, pk_point square, double length) {
    const pk_feature *features = c->subject->map->dataset->features;
    for (const pk_owner *own = part->owner;
         own < part->span->owners + part->span->owner_count && length > 0; own++) {
        double line_mm = own == part->owner ? length / c->mm : 0;
        double width_mm =
            pk_limits_of(c->subject, c->subject->map, own->feature)->line_width / c->mm;
        if (features[own->feature].layer == part->layer && !features[own->feature].is_masked)
            add_visit(c, square, own->feature, line_mm, line_mm * width_mm);
    }
}

/* The share of an edge after which it passes the grid line that it is heading for. */
static double exit_share(double from, double to, double square, double side) {
    return from == to ? INFINITY : ((square + (to > from)) * side - from) / (to - from);
}

static void add_line(counter *c, const pk_layer_span *part, pk_line line) {
    pk_point square = square_at(c, line.points[0]);
    double length = 0;
    for (size_t i = 1; i < line.count; i++) {
        pk_point from = line.points[i - 1], to = line.points[i], last = square_at(c, to);
        double whole = pk_distance(from, to), done = 0;
        while (!pk_same(square, last)) {
            double across =
                square.x == last.x ? INFINITY : exit_share(from.x, to.x, square.x, c->side);
            double up = square.y == last.y ? INFINITY : exit_share(from.y, to.y, square.y, c->side);
            double share = pk_clamp(pk_min(across, up), done, 1);
            add_stretch(c, part, square, length + (share - done) * whole);
            length = 0;
            done = share;
            if (across <= up)
                square.x += last.x > square.x ? 1 : -1;
            else
                square.y += last.y > square.y ? 1 : -1;
        }
        length += (1 - done) * whole;
    }
    add_stretch(c, part, square, length);
}

/* Symbols and buildings are small, and count where their centre is. A built-up area is a tint. */
static void add_marks(counter *c, uint32_t f) {
    const pk_feature *own = &c->subject->map->dataset->features[f];
    double size_mm = pk_limits_of(c->subject, c->subject->map, f)->symbol_size / c->mm;
    if (own->is_solid && own->path_count)
        add_visit(c, square_at(c, pk_centre_of(own)), f, 0,
                  pk_is_building(c->subject->spec, own) ? pk_polygon_area(own) / c->mm / c->mm : 0);
    for (size_t p = 0; p < own->path_count; p++)
        if (own->paths[p].role == PK_ROLE_POINT)
            add_visit(c, square_at(c, *own->paths[p].line.points), f, 0,
                      PK_PI * size_mm * size_mm / 4);
}

static int by_square_and_feature(const void *one, const void *other) {
    const visit *a = one, *b = other;
    return a->square != b->square ? PK_COMPARE(a->square, b->square)
                                  : PK_COMPARE(a->feature, b->feature);
}

static int by_corner(const void *one, const void *other) {
    return pk_point_order(((const pk_density_cell *)one)->corner,
                          ((const pk_density_cell *)other)->corner);
}

/* Features come by layer, so within a square the visits do too. */
static void sum_up(counter *c, pk_findings *findings) {
    const pk_feature *features = c->subject->map->dataset->features;
    PK_SORT(c->visits, by_square_and_feature);
    pk_density_cell cell = {0};
    double layer_ink_mm2 = 0;
    for (size_t i = 0; i < c->visits.count; i++) {
        const visit *own = &c->visits.items[i];
        bool ends_square = i + 1 == c->visits.count || own[1].square != own->square;
        uint32_t layer = features[own->feature].layer;
        cell.objects += ends_square || own[1].feature != own->feature;
        cell.line_mm += own->line_mm;
        cell.ink_mm2 += own->ink_mm2;
        layer_ink_mm2 += own->ink_mm2;
        if (ends_square || features[own[1].feature].layer != layer) {
            pk_note_items(findings, &PK_INK_DENSITY, layer, 1);
            pk_note_value(findings, &PK_INK_DENSITY, layer,
                          100 * layer_ink_mm2 / pow(PK_DENSITY_CELL_MM, 2), 1);
            pk_note_no_limit(findings, &PK_INK_DENSITY, layer);
            layer_ink_mm2 = 0;
        }
        if (ends_square) {
            cell.corner = pk_scale(c->squares.points.items[own->square], c->side);
            PK_PUSH(findings->arena, findings->density, cell);
            cell = (pk_density_cell){0};
        }
    }
    PK_SORT(findings->density, by_corner);
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    double mm = subject->spec->ground_per_mm;
    counter c = {arena, subject, mm, .side = PK_DENSITY_CELL_MM * mm};
    for (pk_layer_span part = {0}; pk_next_layer_span(subject->map, &part);)
        add_line(&c, &part, pk_layer_span_line(arena, subject->map, &part));
    for (uint32_t f = 0; f < subject->map->dataset->feature_count; f++)
        add_marks(&c, f);
    sum_up(&c, findings);
}
