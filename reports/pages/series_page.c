/* The sheets side by side. The page needs no script, so it prints and previews as it is. */
#include <string.h>

#include "reports/pages/drawing_svg.h"
#include "reports/pages/markup.h"
#include "reports/pages/page.h"
#include "reports/summary/series.h"
#include "reports/summary/summary.h"

#include "store/tables/result.h"

/* A picture is kept sharp up to this many pixels across, and never beyond what print resolves. */
static const double PICTURE_PIXELS = 4000, FINEST_MM = 0.02;
static const double MARGIN_MM = 2;

static const char VERDICT[] = "SELECT met, (SELECT count(*) FROM perkal_violations WHERE binding) "
                              "FROM perkal_run";
static const char SHORTFALLS[] =
    PK_SUMMARY_VIEWS "SELECT verdict, check_name, violations_after FROM checks "
                     "WHERE verdict IN ('fail', 'warning') ORDER BY verdict, 3 DESC";
static const char FATES[] = "SELECT name, count(l.id), total(fate = 'kept'), total(fate = "
                            "'merged'), total(fate = 'collapsed'), "
                            "total(fate = 'eliminated') FROM perkal_layers y LEFT JOIN "
                            "perkal_lineage l ON l.layer = y.name "
                            "GROUP BY y.id ORDER BY y.id";
static const char *const FATE_HEADINGS[] = {"Source", "Kept", "Merged", "Collapsed", "Dropped"};

static void write_heading(pk_database *database, const pk_drawing *drawing, pk_arena *arena,
                          FILE *out) {
    pk_query run = pk_query_begin(database, VERDICT, PK_NO_VALUES);
    bool met = pk_query_next(run) && pk_query_integer(run, 0);
    const char *file = pk_sheet_file_name(arena, drawing->scale_denominator);
    pk_markup(out,
              "<header><h2>1:%t</h2><a href=\"%t\">%t</a><p class=\"outcome %s\">%t</p></header>",
              pk_grouped_text(arena, drawing->scale_denominator), file, file, met ? "pass" : "fail",
              met ? "Specification met"
                  : pk_arena_printf(arena, "Not met: %s to resolve",
                                    pk_grouped_text(arena, pk_query_real(run, 1))));
    pk_query_end(run);
}

/* Every picture shows the ground of the first, so that they can be compared. */
static void write_picture(const pk_drawing *drawing, pk_box ground, pk_arena *arena, FILE *out) {
    double mm = 1 / drawing->units_per_mm;
    pk_box frame = {ground.west * mm, ground.south * mm, ground.east * mm, ground.north * mm};
    double width = frame.east - frame.west, height = frame.north - frame.south;
    pk_markup(out, "<figure>");
    pk_drawing_write_picture(arena, drawing->map, frame,
                             pk_max(FINEST_MM, pk_max(width, height) / PICTURE_PIXELS), out);
    pk_markup(out, "<figcaption class=\"muted\">%t × %t mm on paper</figcaption></figure>\n",
              pk_grouped_text(arena, round(width)), pk_grouped_text(arena, round(height)));
}

static void write_fates(pk_database *database, pk_arena *arena, FILE *out) {
    pk_markup(out, "<table><tr><th>Layer</th>");
    for (size_t i = 0; i < PK_COUNT(FATE_HEADINGS); i++)
        pk_markup(out, "<th>%t</th>", FATE_HEADINGS[i]);
    pk_query rows = pk_query_begin(database, FATES, PK_NO_VALUES);
    while (pk_query_next(rows)) {
        pk_markup(out, "</tr>\n<tr><td>%t</td>", pk_query_text(rows, 0));
        for (size_t i = 0; i < PK_COUNT(FATE_HEADINGS); i++)
            pk_markup(out, "<td>%t</td>", pk_grouped_text(arena, pk_query_real(rows, (int)i + 1)));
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

pk_status pk_series_page_write(pk_database *database, const char *const *paths, size_t count,
                               pk_arena *arena, FILE *out, pk_error *error) {
    static const char *const files[] = {"page.css", "series.css", "series.html", NULL};
    pk_page page = {.out = out, .arena = arena, .files = files};
    pk_box ground = {0};
    pk_status status = PK_OK;
    for (size_t i = 0; !status && i < count; i++) {
        pk_arena_mark mark = pk_arena_here(arena);
        pk_drawing drawing;
        pk_database_close(database);
        status = pk_result_open(database, paths[i], error);
        if (!status)
            status = pk_drawing_read(database, paths[i], arena, &drawing, error);
        if (status)
            return status;
        if (i == 0) {
            page.title = strcmp(drawing.title, drawing.file_name) ? drawing.title : "Map series";
            page.fields = (pk_page_field[]){{"title", page.title}, {0}};
            pk_page_begin(&page);
            pk_markup(out, "<main class=\"sheets\">\n");
            ground = ground_of(&drawing);
        }
        pk_markup(out, "<article>");
        write_heading(database, &drawing, arena, out);
        write_picture(&drawing, ground, arena, out);
        write_fates(database, arena, out);
        write_shortfalls(database, arena, out);
        pk_markup(out, "</article>\n");
        status = pk_database_check(database, paths[i], error);
        pk_arena_rewind(arena, mark);
    }
    pk_markup(out, "</main>\n");
    pk_page_end(&page);
    return status;
}
