/* The page needs no script, so it prints and previews as it is. */
#include "reports/pages/gallery.h"

#include <string.h>

#include "reports/pages/drawing_svg.h"
#include "reports/pages/markup.h"
#include "reports/pages/page.h"
#include "reports/summary/summary.h"
#include "reports/summary/verdict.h"
#include "store/tables/result.h"

/* A picture is kept sharp up to this many pixels across, and never beyond what print resolves. */
static const double PICTURE_PIXELS = 4000, FINEST_MM = 0.02;
static const double MARGIN_MM = 2;

/* Marks within this share of the picture's width become one. */
static const double CLUSTER_SHARE = 1.0 / 16;

static const char PLACES[] = "SELECT x, y, ifnull(constraint_name, '') FROM perkal_violations "
                             "WHERE binding AND x NOT NULL AND y NOT NULL ORDER BY " PK_WORST_FIRST;
static const char SHORTFALLS[] =
    PK_SUMMARY_VIEWS "SELECT verdict, check_name, violations_after FROM checks "
                     "WHERE verdict IN ('fail', 'warning') ORDER BY verdict, 3 DESC";
/* What collapses leaves one layer and is added to another, where it may yet be thinned out. */
static const char FATES[] =
    "SELECT name, count(l.id), total(fate = 'kept'), total(fate = 'merged'), total(fate = "
    "'collapsed'), total(fate = 'eliminated'), "
    "(SELECT count(*) FROM perkal_additions a WHERE a.layer = y.name AND a.fate = 'kept') "
    "FROM perkal_layers y LEFT JOIN perkal_lineage l ON l.layer = y.name GROUP BY y.id ORDER BY "
    "y.id";
static const char *const FATE_HEADINGS[] = {"Source",    "Kept",    "Merged",
                                            "Collapsed", "Dropped", "Added"};
enum { KEPT_COLUMN = 2, ADDED_COLUMN = 6 };

static void write_heading(pk_database *database, const pk_gallery_map *map,
                          const pk_drawing *drawing, pk_arena *arena, FILE *out) {
    pk_verdict_words verdict = pk_verdict_words_of(arena, database);
    pk_markup(out, "<header><h2>%t%t</h2>", map->heading ? "" : "1:",
              map->heading ? map->heading : pk_grouped_text(arena, drawing->scale_denominator));
    if (map->link)
        pk_markup(out, "<a href=\"%t\">%t</a>", map->link, map->link);
    pk_markup(out, "<p class=\"outcome %s\">%t%t</p></header>", verdict.met ? "pass" : "fail",
              verdict.met ? "Specification met" : "Not met: ", verdict.nearness);
}

/* It lies at its worst violation, and is named by that. */
typedef struct mark {
    pk_point place;
    const char *check;
    double count;
} mark;

typedef PK_LIST(mark) mark_list;

static mark_list cluster_places(pk_database *database, pk_box ground, double reach,
                                pk_arena *arena) {
    mark_list marks = {0};
    pk_query rows = pk_query_begin(database, PLACES, PK_NO_VALUES);
    while (pk_query_next(rows)) {
        pk_point place =
            pk_nearest_in_box(ground, (pk_point){pk_query_real(rows, 0), pk_query_real(rows, 1)});
        size_t i = 0;
        while (i < marks.count && pk_distance(marks.items[i].place, place) > reach)
            i++;
        if (i == marks.count)
            PK_PUSH(arena, marks,
                    (mark){place, pk_arena_printf(arena, "%s", pk_query_text(rows, 2)), 0});
        marks.items[i].count++;
    }
    pk_query_end(rows);
    return marks;
}

/* Laid over the picture, in its units. */
static void write_marks(pk_database *database, pk_box ground, double mm, pk_arena *arena,
                        FILE *out) {
    pk_point size = {(ground.east - ground.west) * mm, (ground.north - ground.south) * mm};
    double reach_mm = CLUSTER_SHARE * pk_max(size.x, size.y);
    pk_markup(out,
              "<svg class=\"marks\" viewBox=\"0 0 %m %m\" font-size=\"%m\" stroke-width=\"%m\">\n",
              size.x, size.y, 0.36 * reach_mm, 0.05 * reach_mm);
    mark_list marks = cluster_places(database, ground, reach_mm / mm, arena);
    for (size_t i = 0; i < marks.count; i++) {
        mark own = marks.items[i];
        pk_point at = {(own.place.x - ground.west) * mm, (ground.north - own.place.y) * mm};
        pk_markup(out,
                  "<g><title>%t</title><circle cx=\"%m\" cy=\"%m\" r=\"%m\"/><text x=\"%m\" "
                  "y=\"%m\">%t</text></g>\n",
                  own.check, at.x, at.y, reach_mm * (0.2 + 0.09 * log10(own.count)), at.x, at.y,
                  own.count > 1 ? pk_grouped_text(arena, own.count) : "");
    }
    pk_markup(out, "</svg>");
}

/* Every picture shows the ground of the first, so that they can be compared. */
static void write_picture(pk_database *database, const pk_drawing *drawing, pk_box ground,
                          pk_arena *arena, FILE *out) {
    double mm = 1 / drawing->units_per_mm;
    pk_box frame = {ground.west * mm, ground.south * mm, ground.east * mm, ground.north * mm};
    double width = frame.east - frame.west, height = frame.north - frame.south;
    pk_markup(out, "<figure><div>");
    pk_drawing_write_picture(arena, drawing->map, frame,
                             pk_max(FINEST_MM, pk_max(width, height) / PICTURE_PIXELS), out);
    write_marks(database, ground, mm, arena, out);
    pk_markup(out, "</div><figcaption class=\"muted\">%t × %t mm on paper</figcaption></figure>\n",
              pk_grouped_text(arena, round(width)), pk_grouped_text(arena, round(height)));
}

static void write_fates(pk_database *database, pk_arena *arena, FILE *out) {
    pk_markup(out, "<table><tr><th>Layer</th>");
    for (size_t i = 0; i < PK_COUNT(FATE_HEADINGS); i++)
        pk_markup(out, "<th>%t</th>", FATE_HEADINGS[i]);
    pk_markup(out, "<th>On the map</th>");
    pk_query rows = pk_query_begin(database, FATES, PK_NO_VALUES);
    while (pk_query_next(rows)) {
        pk_markup(out, "</tr>\n<tr><td>%t</td>", pk_query_text(rows, 0));
        for (size_t i = 0; i < PK_COUNT(FATE_HEADINGS); i++)
            pk_markup(out, "<td>%t</td>", pk_grouped_text(arena, pk_query_real(rows, (int)i + 1)));
        pk_markup(out, "<td><b>%t</b></td>",
                  pk_grouped_text(arena, pk_query_real(rows, KEPT_COLUMN) +
                                             pk_query_real(rows, ADDED_COLUMN)));
    }
    pk_query_end(rows);
    pk_markup(out, "</tr></table>\n");
}

static void write_shortfalls(pk_database *database, pk_arena *arena, FILE *out) {
    pk_query rows = pk_query_begin(database, SHORTFALLS, PK_NO_VALUES);
    pk_markup(out, "<ul class=\"shortfalls\">");
    while (pk_query_next(rows))
        pk_markup(out, "<li class=\"%t\">%t: %t (%t)</li>", pk_query_text(rows, 0),
                  pk_query_text(rows, 1), pk_grouped_text(arena, pk_query_real(rows, 2)),
                  pk_query_text(rows, 0));
    pk_query_end(rows);
    pk_markup(out, "</ul>\n");
}

static pk_box ground_of(const pk_drawing *drawing) {
    double units = drawing->units_per_mm;
    pk_box box = drawing->box;
    return (pk_box){(box.west - MARGIN_MM) * units, (box.south - MARGIN_MM) * units,
                    (box.east + MARGIN_MM) * units, (box.north + MARGIN_MM) * units};
}

static void write_table(const pk_sheet *table, FILE *out) {
    size_t width = table->columns.count;
    pk_markup(out, "<div class=\"card table compared\"><table><tr>");
    for (size_t i = 0; i < width; i++)
        pk_markup(out, "<th>%t</th>", table->columns.items[i]);
    for (size_t i = 0; width && i < table->cells.count; i++) {
        const char *text = table->cells.items[i].text ? table->cells.items[i].text : "–";
        bool fails = strstr(text, "FAIL") || strstr(text, "NOT met");
        pk_markup(out, "%s<td class=\"%s\">%t</td>", i % width ? "" : "</tr>\n<tr>",
                  fails                     ? "fail"
                  : strstr(text, "warning") ? "warning"
                                            : "",
                  text);
    }
    pk_markup(out, "</tr></table></div>\n");
}

pk_status pk_gallery_write(pk_database *database, pk_gallery gallery, pk_arena *arena, FILE *out,
                           pk_error *error) {
    static const char *const files[] = {"page.css", "gallery.css", "gallery.html", NULL};
    pk_page page = {.out = out, .arena = arena, .files = files};
    pk_box ground = {0};
    for (const pk_gallery_map *map = gallery.maps; map < gallery.maps + gallery.count; map++) {
        PK_SCRATCH_SCOPE(arena);
        pk_drawing drawing;
        pk_database_close(database);
        PK_OR_RETURN(pk_result_open(database, map->path, error));
        PK_OR_RETURN(pk_drawing_read(database, map->path, arena, &drawing, error));
        if (map == gallery.maps) {
            pk_page first = page;
            first.title = strcmp(drawing.title, drawing.file_name) ? drawing.title : gallery.kind;
            first.fields =
                (pk_page_field[]){{"title", first.title},
                                  {"kind", first.title == gallery.kind ? "Perkal" : gallery.kind},
                                  {0}};
            pk_page_begin(&first);
            if (gallery.table)
                write_table(gallery.table, out);
            pk_markup(out, "<main class=\"sheets\">\n");
            ground = ground_of(&drawing);
        }
        pk_markup(out, "<article>");
        write_heading(database, map, &drawing, arena, out);
        write_picture(database, &drawing, ground, arena, out);
        /* An audit has no record of what was added, and its table counts the features. */
        if (!gallery.table)
            write_fates(database, arena, out);
        write_shortfalls(database, arena, out);
        pk_markup(out, "</article>\n");
        PK_OR_RETURN(pk_database_check(database, map->path, error));
    }
    pk_markup(out, "</main>\n");
    pk_page_end(&page);
    return PK_OK;
}
