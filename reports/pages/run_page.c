/* The page of a stored run or audit. */
#include "base/number.h"
#include "reports/pages/markup.h"
#include "reports/pages/pages.h"
#include "reports/summary/subject.h"
#include "reports/summary/summary.h"
#include "reports/summary/verdict.h"

static const char *const FILES[] = {"leaflet.css",
                                    "page.css",
                                    "map.css",
                                    "print.css",
                                    "run.html",
                                    "leaflet.min.js",
                                    "page.js",
                                    "plots.js",
                                    "map.js",
                                    "run_checks.js",
                                    "run_classes.js",
                                    "run_plots.js",
                                    "run_history.js",
                                    "run_marks.js",
                                    "run_map.js",
                                    "run_tables.js",
                                    "run_print.js",
                                    "run.js",
                                    NULL};

#define MOST_SQUARES "20000"

/* A page lists a limited number of violations, agents and states, to stay a few megabytes in size.
 * Checks take turns, so that a rare fault is not crowded out by a common one. Agents with a
 * violation come first, then groups, since segments refer to them, then the least satisfied. */
static const char CHOOSE_VIOLATIONS[] =
    "CREATE TEMP TABLE shown_violations AS SELECT id, agent_id FROM perkal_violations "
    "ORDER BY row_number() OVER (PARTITION BY constraint_name, binding "
    "  ORDER BY " PK_WORST_FIRST "), id LIMIT 4000";
static const char CHOOSE_AGENTS[] =
    "CREATE TEMP TABLE shown_agents (id INTEGER PRIMARY KEY, has_history);"
    "INSERT INTO shown_agents SELECT a.id, sum(ifnull(states, 0)) OVER turn <= 10000 "
    "FROM perkal_agents a LEFT JOIN (SELECT agent_id, count(*) AS states FROM perkal_states "
    "  GROUP BY agent_id) ON agent_id = a.id "
    "WHERE kind <> 'feature' OR a.id IN (SELECT agent_id FROM shown_violations) "
    "WINDOW turn AS (ORDER BY a.id IN (SELECT agent_id FROM shown_violations) IS NOT TRUE, "
    "  satisfaction_after, kind <> 'group', satisfaction_before, a.id) "
    "ORDER BY row_number() OVER turn LIMIT 15000";

typedef struct block {
    const char *name, *sql;
    const char *needs; /* a table that the file may lack */
} block;

static const block BLOCKS[] = {
    {"run", "SELECT * FROM perkal_run", "perkal_run"},
    {"quality", "SELECT * FROM perkal_quality ORDER BY id", "perkal_quality"},
    {"violations",
     "SELECT constraint_name, value, limit_value, unit, layer, feature_id, other_layer, "
     "other_feature_id, agent_id, origin, binding, reason, x, y, "
     "iif(binding, NULL, waiver) AS waived FROM perkal_violations "
     "WHERE id IN (SELECT id FROM shown_violations) "
     "ORDER BY binding DESC, " PK_IS_WAIVED ", " PK_WORST_FIRST,
     "perkal_violations"},
    {"violation-counts",
     "SELECT constraint_name, binding, count(*) AS count, sum(origin = 'introduced') AS introduced "
     "FROM perkal_violations GROUP BY 1, 2 ORDER BY 2 DESC, 1",
     "perkal_violations"},
    {"verdicts", "SELECT * FROM perkal_verdicts ORDER BY id", "perkal_quality"},
    {"waivers", "SELECT * FROM perkal_waivers ORDER BY matches > 0, id", "perkal_waivers"},
    {"density-summary", PK_DENSITY, "perkal_density"},
    {"density",
     "SELECT x, y, objects_before, objects_after, round(line_mm_before, 1) AS line_mm_before, "
     "round(line_mm_after, 1) AS line_mm_after, "
     "round(ink_percent_before, 2) AS ink_percent_before, "
     "round(ink_percent_after, 2) AS ink_percent_after FROM perkal_density ORDER BY 8 DESC "
     "LIMIT " MOST_SQUARES,
     "perkal_density"},
    {"square-count", "SELECT count(*) - " MOST_SQUARES " AS left_out FROM perkal_density",
     "perkal_density"},
    {"layers",
     "SELECT layer, total(NOT is_added) AS features, total(rule IS 'keep') AS filtered, "
     "total(fate = 'kept' AND NOT is_added) AS kept, total(fate = 'kept' AND is_added) AS added, "
     "total(vertices_before) AS vertices_before, total(vertices_after) AS vertices_after "
     "FROM (SELECT id, layer, rule, fate, vertices_before, vertices_after, 0 AS is_added "
     "FROM perkal_lineage "
     "  UNION ALL SELECT id + 1e12, layer, NULL, fate, 0, vertices_after, 1 FROM perkal_additions) "
     "GROUP BY layer ORDER BY min(id)",
     "perkal_lineage"},
    {"class-totals", PK_CLASS_TOTALS, "perkal_class_flows"},
    {"class-flows", "SELECT * FROM perkal_class_flows ORDER BY area_mm2 DESC, id",
     "perkal_class_flows"},
    {"repairs", PK_REPAIRS, "perkal_revisions"},
    {"agents",
     "SELECT id, kind, class, outcome, group_id, round(satisfaction_before, 3) AS before, "
     "round(satisfaction_after, 3) AS after, features, has_history, layers "
     "FROM shown_agents JOIN perkal_agents USING (id) LEFT JOIN (SELECT agent_id, "
     "  json_group_array(DISTINCT layer) AS layers FROM perkal_agent_features "
     "  WHERE agent_id IN (SELECT id FROM shown_agents) GROUP BY 1) ON agent_id = id",
     "perkal_agents"},
    {"states",
     "SELECT s.id, agent_id, parent_id, operator, parameters, accepted, reason, "
     "round(satisfaction, 3) AS satisfaction, unmet FROM perkal_states s "
     "JOIN shown_agents a ON a.id = agent_id AND has_history "
     "LEFT JOIN (SELECT state_id, group_concat(constraint_name, ', ') AS unmet "
     "  FROM perkal_evaluations WHERE satisfaction < 1 GROUP BY state_id) ON state_id = s.id "
     "ORDER BY s.id",
     "perkal_agents"},
    {"classes",
     "SELECT class, count(*) AS count FROM perkal_agents WHERE kind = 'segment' GROUP BY class",
     "perkal_agents"},
    {"satisfaction",
     "SELECT CAST(satisfaction_before * 10 AS INTEGER) AS before, "
     "CAST(satisfaction_after * 10 AS INTEGER) AS after, count(*) AS count "
     "FROM perkal_agents GROUP BY 1, 2",
     "perkal_agents"},
    {"operators",
     "SELECT operator, count(*) AS tried, sum(accepted) AS accepted FROM perkal_states "
     "WHERE operator NOT NULL GROUP BY operator ORDER BY tried DESC, operator",
     "perkal_agents"},
};

static pk_status read_segments(pk_database *database, const char *path, const pk_drawing *drawing,
                               pk_arena *arena, pk_page_segments *segments, pk_error *error) {
    pk_database_script(database, CHOOSE_AGENTS);
    pk_status status = PK_OK;
    pk_query rows = pk_query_begin(
        database,
        "SELECT id, geom FROM shown_agents JOIN perkal_agents USING (id) WHERE kind = 'segment'",
        PK_NO_VALUES);
    while (!status && pk_query_next(rows)) {
        int64_t id = pk_query_integer(rows, 0);
        pk_stored_shape shape;
        if (!pk_drawing_decode(drawing, arena, pk_query_blob(rows, 1), &shape))
            status = pk_fail(error, PK_BAD_INPUT, "%s: agent %lld: its geometry is damaged", path,
                             (long long)id);
        else if (shape.path_count > 0)
            PK_PUSH(arena, *segments, (pk_page_segment){id, shape.paths[0]});
    }
    pk_query_end(rows);
    return status;
}

static void write_lengths(const pk_page *page, const char *name, pk_displacements found) {
    pk_markup(page->out, ",\"%s\":", name);
    for (size_t i = 0; i < PK_COUNT(found.length_mm); i++) {
        pk_markup(page->out, i ? "," : "[");
        pk_page_number(page, found.length_mm[i]);
    }
    pk_markup(page->out, "]");
}

/* The bins reach twice as far as the rules allow a line to move. */
static void write_displacements(const pk_page *page, const pk_drawing *drawing) {
    double reach_mm = 2 * (drawing->max_shift_mm > 0 ? drawing->max_shift_mm : 0.25);
    double bin_mm = reach_mm / PK_DISPLACEMENT_BINS;
    size_t layers = drawing->layer_count;
    pk_plates map = {0};
    for (size_t i = 0; i < drawing->map.count; i++)
        PK_PUSH(page->arena, map, drawing->map.items[i]);
    for (size_t i = 0; i < drawing->masked.count; i++)
        PK_PUSH(page->arena, map, drawing->masked.items[i]);
    pk_page_open_data(page, "displacement");
    pk_markup(page->out, "{\"limitMm\":%m,\"binMm\":", drawing->max_shift_mm);
    pk_page_number(page, bin_mm);
    write_lengths(page, "shift",
                  pk_count_displacements(page->arena, map, drawing->source, layers, bin_mm));
    write_lengths(page, "loss",
                  pk_count_displacements(page->arena, drawing->source, map, layers, bin_mm));
    pk_markup(page->out, "}");
    pk_page_close_data(page);
}

static void write_files(const pk_page *page, const pk_report_subject *subject) {
    pk_page_open_data(page, "files");
    pk_markup(page->out, "[");
    for (size_t i = 0; i < subject->files.count; i++) {
        const pk_subject_file *own = &subject->files.items[i];
        pk_markup(page->out, "%s{\"isResult\":%s,\"name\":", i ? "," : "",
                  own->is_result ? "true" : "false");
        pk_page_string(page, own->name);
        pk_markup(page->out, ",\"sha256\":");
        pk_page_string(page, own->sha256);
        pk_markup(page->out, "}");
    }
    pk_markup(page->out, "]");
    pk_page_close_data(page);
}

pk_status pk_run_page_write(pk_database *database, const char *path, const pk_drawing *drawing,
                            pk_monitor *monitor, FILE *out, pk_error *error) {
    pk_arena *arena = monitor->arena;
    pk_page_segments segments = {0};
    pk_database_script(database, CHOOSE_VIOLATIONS);
    if (pk_database_holds(database, "perkal_agents"))
        PK_OR_RETURN(read_segments(database, path, drawing, arena, &segments, error));
    pk_report_subject subject;
    PK_OR_RETURN(pk_subject_read(database, path, arena, &subject, error));
    pk_verdict_words verdict = pk_verdict_words_of(arena, database);
    bool is_audit = pk_database_integer(
        database, "SELECT 1 FROM perkal_run WHERE command = 'audit'", PK_NO_VALUES);
    const char *scale = pk_grouped_text(arena, drawing->scale_denominator);
    const pk_page_field fields[] = {
        {"title", drawing->title},
        {"file", drawing->file_name},
        {"kind", is_audit ? "Audit" : "Generalization"},
        {"scale", scale},
        {"delivery", subject.name},
        {"specification", subject.specification},
        {"verdict",
         pk_arena_printf(arena, "T%s is %s", verdict.subject + 1, verdict.met ? "met" : "not met")},
        {"details", *verdict.details ? pk_arena_printf(arena, "%s.", verdict.details)
                                     : "No binding check fails."},
        {"tone", verdict.met ? "pass" : "fail"},
        {0}};
    pk_page page = {out, arena, pk_arena_printf(arena, "%s at 1:%s", drawing->title, scale), FILES,
                    fields};
    pk_page_begin(&page);
    for (size_t i = 0; i < PK_COUNT(BLOCKS); i++)
        if (pk_database_holds(database, BLOCKS[i].needs))
            pk_page_table(&page, BLOCKS[i].name, database, BLOCKS[i].sql);
    write_files(&page, &subject);
    if (drawing->source.count > 0 && drawing->map.count > 0)
        write_displacements(&page, drawing);
    double thinned_mm = pk_page_map(&page, drawing, segments);
    pk_page_end(&page);
    if (thinned_mm > 0)
        pk_warn(monitor, "%s: the map is large, so the page draws its lines thinned by up to %s mm",
                path, pk_number_text(arena, thinned_mm));
    return pk_database_check(database, path, error);
}
