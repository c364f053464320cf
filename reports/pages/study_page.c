/* The page of a study. The small maps are drawn here; web/study.js makes the rest from tables. */
#include <string.h>

#include "base/text.h"
#include "reports/pages/drawing_svg.h"
#include "reports/pages/markup.h"
#include "reports/pages/pages.h"
#include "store/tables/study.h"

static const double TOLERANCE_MM = 0.005;
static const pk_map_symbol SOURCE_LINE = {PK_MARK_LINE, "#d1495b", .width_mm = 0.025};

static const struct {
    const char *name, *sql;
} TABLES[] = {
    {"study", "SELECT planned_trials, seed, reference, best_trial, program_version, rules, "
              "warnings FROM perkal_study, perkal_run"},
    {"parameters", "SELECT * FROM perkal_parameters ORDER BY id"},
    {"measures", "SELECT * FROM perkal_measures ORDER BY id"},
    {"trials", "SELECT * FROM perkal_trials ORDER BY id"},
    {"effects", "SELECT * FROM perkal_effects ORDER BY id"},
    {"operators", "SELECT class, operator, sum(tried) AS tried, sum(accepted) AS accepted "
                  "FROM perkal_trial_operators GROUP BY 1, 2 ORDER BY 1, 3 DESC, 2"}};

/* At most 22, to fill rows of three or four with the source and a reference: the best, up to ten
 * along the front, and others from all over the study. */
static const char PICTURED[] =
    "WITH binned AS (SELECT id, on_front, ntile(10) OVER (PARTITION BY on_front ORDER BY id) AS "
    "tenth, ntile(22) OVER (ORDER BY id) AS part FROM perkal_trials WHERE outcome <> 'failed'), "
    "ranked AS (SELECT best_trial AS id, 0 AS rank FROM perkal_study WHERE best_trial UNION ALL "
    "SELECT min(id), 1 FROM binned WHERE on_front GROUP BY tenth UNION ALL "
    "SELECT min(id), 2 + part % 2 FROM binned GROUP BY part) "
    "SELECT id FROM (SELECT id FROM ranked GROUP BY id ORDER BY min(rank), id LIMIT 22) ORDER BY 1";

typedef struct gallery {
    pk_database *database;
    pk_arena *arena;
    FILE *out;
    pk_drawing scale;
    pk_box frame;
    pk_names strangers; /* the layers whose names suggest no symbol */
    pk_plates source_lines;
    bool is_damaged;
} gallery;

static void find_strangers(gallery *g) {
    pk_query rows = pk_query_begin(
        g->database, "SELECT ifnull(layer, '') FROM perkal_trial_maps GROUP BY 1 ORDER BY min(id)",
        PK_NO_VALUES);
    while (pk_query_next(rows))
        if (!pk_has_theme(pk_query_text(rows, 0)))
            PK_PUSH(g->arena, g->strangers,
                    pk_arena_printf(g->arena, "%s", pk_query_text(rows, 0)));
    pk_query_end(rows);
}

static void add_path(gallery *g, pk_plates *plates, const char *layer, double width_mm,
                     pk_path path) {
    pk_mark mark = pk_mark_of(path.role);
    size_t at = 0;
    while (at < plates->count && (plates->items[at].symbol.mark != mark ||
                                  plates->items[at].symbol.width_mm != width_mm ||
                                  strcmp(plates->items[at].layer, layer) != 0))
        at++;
    if (at == plates->count) {
        const char *name = pk_arena_printf(g->arena, "%s", layer);
        size_t strangers = pk_find_name(g->strangers.items, g->strangers.count, name);
        PK_PUSH(g->arena, *plates,
                (pk_plate){.layer = name,
                           .layer_index = at,
                           .symbol = pk_theme_symbol(name, strangers, mark, width_mm)});
    }
    PK_PUSH(g->arena, plates->items[at].paths, path);
}

static pk_plates read_plates(gallery *g, const char *edition, int64_t trial_id) {
    pk_plates plates = {0};
    pk_query rows =
        pk_query_begin(g->database,
                       "SELECT ifnull(layer, ''), ifnull(width, 0), paths FROM "
                       "perkal_trial_maps WHERE edition = ? AND ifnull(trial_id, 0) = ?",
                       PK_VALUES(pk_text(edition), pk_integer(trial_id)));
    while (pk_query_next(rows) && !g->is_damaged) {
        pk_stored_shape shape;
        g->is_damaged = !pk_drawing_decode(&g->scale, g->arena, pk_query_blob(rows, 2), &shape);
        for (size_t i = 0; !g->is_damaged && i < shape.path_count; i++)
            add_path(g, &plates, pk_query_text(rows, 0),
                     pk_query_real(rows, 1) / g->scale.units_per_mm, shape.paths[i]);
    }
    pk_query_end(rows);
    pk_plates_sort(plates);
    return plates;
}

static void write_figure(gallery *g, const char *edition, int64_t trial_id) {
    PK_SCRATCH_SCOPE(g->arena);
    pk_plates plates = read_plates(g, edition, trial_id);
    for (size_t i = 0; trial_id && i < g->source_lines.count; i++)
        PK_PUSH(g->arena, plates, g->source_lines.items[i]);
    if (plates.count || trial_id) {
        pk_markup(g->out, "<figure class=\"card\" data-edition=\"%t\" data-trial=\"%t\">", edition,
                  pk_arena_printf(g->arena, "%lld", (long long)trial_id));
        pk_drawing_write_picture(g->arena, plates, g->frame, TOLERANCE_MM, g->out);
        pk_markup(g->out, "</figure>\n");
    }
}

static void write_gallery(gallery *g) {
    find_strangers(g);
    pk_plates source = read_plates(g, "source", 0);
    for (size_t i = 0; i < source.count; i++) {
        pk_plate plate = source.items[i];
        plate.symbol = SOURCE_LINE;
        if (source.items[i].symbol.mark != PK_MARK_POINT)
            PK_PUSH(g->arena, g->source_lines, plate);
    }
    pk_markup(g->out, "<div id=\"gallery\">\n");
    write_figure(g, "source", 0);
    write_figure(g, "reference", 0);
    pk_query trials = pk_query_begin(g->database, PICTURED, PK_NO_VALUES);
    while (pk_query_next(trials))
        write_figure(g, "trial", pk_query_integer(trials, 0));
    pk_query_end(trials);
    pk_markup(g->out, "</div>\n");
}

static pk_box read_frame(const gallery *g) {
    pk_box frame = {0};
    pk_query row = pk_query_begin(g->database,
                                  "SELECT total(west) / ?1, total(south) / ?1, total(east) / ?1, "
                                  "total(north) / ?1 FROM perkal_study",
                                  PK_VALUES(pk_real(g->scale.units_per_mm)));
    if (pk_query_next(row))
        frame = (pk_box){pk_query_real(row, 0), pk_query_real(row, 1), pk_query_real(row, 2),
                         pk_query_real(row, 3)};
    pk_query_end(row);
    return frame;
}

pk_status pk_study_page_write(pk_database *database, const char *path, pk_arena *arena, FILE *out,
                              pk_error *error) {
    static const char *const files[] = {"page.css", "study.css",      "study.html", "page.js",
                                        "plots.js", "study_plots.js", "study.js",   NULL};
    gallery g = {.database = database, .arena = arena, .out = out};
    PK_OR_RETURN(pk_study_check_format(database, path, error));
    PK_OR_RETURN(pk_drawing_read_scale(database, path, &g.scale, error));
    g.frame = read_frame(&g);
    const char *name = pk_file_name(path);
    const char *scale = pk_grouped_text(arena, g.scale.scale_denominator);
    pk_page page = {.out = out,
                    .arena = arena,
                    .title = pk_arena_printf(arena, "%s at 1:%s", name, scale),
                    .files = files,
                    .fields =
                        (pk_page_field[]){{"title", name},
                                          {"scale", scale},
                                          {"size", pk_arena_printf(arena, "%.0f × %.0f mm",
                                                                   g.frame.east - g.frame.west,
                                                                   g.frame.north - g.frame.south)},
                                          {0}}};
    pk_page_begin(&page);
    write_gallery(&g);
    for (size_t i = 0; i < PK_COUNT(TABLES); i++)
        pk_page_table(&page, TABLES[i].name, database, TABLES[i].sql);
    pk_page_end(&page);
    if (g.is_damaged)
        return pk_fail(error, PK_BAD_INPUT, "%s: a geometry in perkal_trial_maps is damaged", path);
    return pk_database_check(database, path, error);
}
