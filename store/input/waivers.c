#include "store/input/waivers.h"

#include <cpl_vsi.h>
#include <errno.h>
#include <strings.h>
#include <unistd.h>

#include "base/number.h"
#include "base/text.h"
#include "store/database.h"
#include "store/input/formats/csv_text.h"
#include "store/output/output.h"

typedef enum column {
    CONSTRAINT,
    LAYER,
    FEATURE,
    X,
    Y,
    SCALE,
    WAIVER,
    REASON,
    ORIGIN,
    COLUMNS
} column;

/* The first is the one that messages use. */
static const char *const NAMES[COLUMNS][4] = {{"constraint", "constraint_name", "check"},
                                              {"layer"},
                                              {"feature_id", "feature", "feature id", "featureid"},
                                              {"x"},
                                              {"y"},
                                              {"scale"},
                                              {"waiver"},
                                              {"reason"},
                                              {"origin"}};

typedef struct reader {
    pk_arena *arena;
    const char *path;
    bool is_database;
    pk_names checks;
    pk_error *error;
    size_t at[COLUMNS]; /* SIZE_MAX for one that the file lacks */
    pk_text_row row;
    double scale_denominator; /* of the whole file, or 0 */
} reader;

static const char *place_of(const reader *r, const char *file) {
    if (r->is_database)
        return r->row.line ? pk_arena_printf(r->arena, "%s, violation %zu", file, r->row.line)
                           : file;
    return pk_arena_printf(r->arena, "%s:%zu", file, r->row.line);
}

static pk_status refuse(const reader *r, const char *cause) {
    return pk_fail(r->error, PK_BAD_INPUT, "%s: %s", place_of(r, r->path), cause);
}

/* NULL if it is empty. */
static const char *cell(const reader *r, column which) {
    const char *text = r->at[which] < r->row.cells.count ? r->row.cells.items[r->at[which]] : "";
    return text[strspn(text, " \t\r\n")] ? text : NULL;
}

static pk_status refuse_cell(const reader *r, column which, const char *cause) {
    return refuse(r, pk_arena_printf(r->arena, "%s '%s' %s", *NAMES[which],
                                     pk_excerpt(r->arena, cell(r, which)), cause));
}

static pk_status read_header(reader *r) {
    for (column c = 0; c < COLUMNS; c++) {
        r->at[c] = SIZE_MAX;
        for (size_t i = 0; i < r->row.cells.count; i++)
            for (size_t k = 0; k < PK_COUNT(NAMES[c]) && NAMES[c][k]; k++) {
                if (strcasecmp(r->row.cells.items[i], NAMES[c][k]) != 0)
                    continue;
                if (r->at[c] != SIZE_MAX)
                    return refuse(r,
                                  pk_arena_printf(r->arena, "two columns give the %s", *NAMES[c]));
                r->at[c] = i;
            }
    }
    /* In a table of violations, `reason` is what the check found. */
    if (r->at[ORIGIN] != SIZE_MAX && r->at[WAIVER] == SIZE_MAX)
        return refuse(r, "these violations have no column 'waiver'; add it as text, and write in "
                         "it why each is accepted");
    if (r->at[CONSTRAINT] == SIZE_MAX || (r->at[WAIVER] == SIZE_MAX && r->at[REASON] == SIZE_MAX))
        return refuse(
            r, "the header must name the columns, as in constraint,layer,feature_id,x,y,reason");
    return PK_OK;
}

/* A comma that has reached a cell is a decimal one. */
static pk_status read_number(const reader *r, column which, double *number) {
    *number = NAN;
    if (!cell(r, which))
        return PK_OK;
    char *text = pk_arena_printf(r->arena, "%s", cell(r, which)), *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    pk_amount amount;
    if (pk_amount_read(r->arena, text, PK_DIMENSION_NONE, &amount))
        return refuse_cell(r, which, "is not a number");
    *number = amount.number;
    return PK_OK;
}

static pk_status read_target(const reader *r, pk_waiver *waiver) {
    PK_OR_RETURN(read_number(r, X, &waiver->place.x));
    PK_OR_RETURN(read_number(r, Y, &waiver->place.y));
    if (isnan(waiver->place.x) != isnan(waiver->place.y))
        return refuse(r, "a place needs both x and y");
    waiver->layer = cell(r, LAYER);
    waiver->has_feature = cell(r, FEATURE);
    if (!waiver->has_feature)
        return isnan(waiver->place.x)
                   ? refuse(r, "a waiver needs a feature_id, a place in x and y, or both")
                   : PK_OK;
    char *end = NULL;
    errno = 0;
    waiver->fid = strtoll(cell(r, FEATURE), &end, 10);
    /* A column with empty cells may have been saved as floating point. */
    if ((*end && strcmp(end, ".0") != 0) || errno)
        return refuse_cell(r, FEATURE, "is not a whole number");
    return waiver->layer ? PK_OK : refuse(r, "a feature_id needs its layer");
}

static pk_status read_waiver(const reader *r, pk_waiver *waiver, double *scale_denominator) {
    *waiver = (pk_waiver){.constraint = cell(r, CONSTRAINT),
                          .reason = cell(r, r->at[WAIVER] == SIZE_MAX ? REASON : WAIVER),
                          .origin = place_of(r, pk_file_name(r->path))};
    if (!waiver->constraint || !waiver->reason)
        return refuse(r, waiver->constraint ? "a waiver needs a reason"
                                            : "a waiver needs a constraint");
    /* A limit on a measure may carry its family, as in shape.length. */
    const char *dot = strchr(waiver->constraint, '.');
    if (pk_find_name(r->checks.items, r->checks.count, dot ? dot + 1 : waiver->constraint) ==
        r->checks.count)
        return refuse_cell(
            r, CONSTRAINT,
            pk_arena_printf(r->arena, "is no check; %s",
                            pk_spelling_advice(r->arena, waiver->constraint, &r->checks)));
    *scale_denominator = r->scale_denominator;
    const char *problem = cell(r, SCALE) ? pk_scale_read(cell(r, SCALE), scale_denominator) : NULL;
    return problem ? refuse_cell(r, SCALE, problem) : read_target(r, waiver);
}

static const char VIOLATIONS[] =
    "SELECT table_name FROM gpkg_contents c WHERE table_name = 'perkal_violations' "
    "OR table_name <> 'perkal_remarks' AND EXISTS (SELECT 1 FROM pragma_table_info(c.table_name) "
    "WHERE name LIKE 'waiver') "
    "ORDER BY table_name <> 'perkal_violations'";

static pk_text_row row_of_query(pk_arena *arena, pk_query query, bool is_header) {
    pk_text_row row = {.line = is_header ? 0 : (size_t)pk_query_integer(query, 0)};
    for (int i = 1; i < pk_row_width(query); i++) {
        const char *text = is_header                                      ? pk_row_name(query, i)
                           : pk_row_value(query, i).kind == PK_VALUE_BLOB ? NULL
                                                                          : pk_query_text(query, i);
        PK_PUSH(arena, row.cells, pk_arena_printf(arena, "%s", text ? text : ""));
    }
    return row;
}

static pk_status read_database(reader *r, pk_database *database, pk_text_rows *rows) {
    if (access(r->path, R_OK) != 0)
        return refuse(r, VSIStrerror(errno));
    pk_database_open(database, r->path, PK_ACCESS_READ);
    const char *table = pk_database_text(database, r->arena, VIOLATIONS, PK_NO_VALUES);
    if (!table)
        return refuse(r, "it holds no violations; give a stored run or audit, or a CSV file");
    if (pk_database_holds(database, "perkal_run"))
        r->scale_denominator = (double)pk_database_integer(
            database, "SELECT round(scale) FROM perkal_run", PK_NO_VALUES);
    pk_query query =
        pk_query_begin(database,
                       pk_arena_printf(r->arena, "SELECT _rowid_, * FROM %s ORDER BY 1",
                                       pk_sql_name(r->arena, table)),
                       PK_NO_VALUES);
    PK_PUSH(r->arena, *rows, row_of_query(r->arena, query, true));
    while (pk_query_next(query))
        PK_PUSH(r->arena, *rows, row_of_query(r->arena, query, false));
    pk_query_end(query);
    return pk_database_check(database, r->path, r->error);
}

pk_status pk_waivers_read(pk_monitor *monitor, pk_database *database, const char *path,
                          pk_names checks, double scale_denominator, pk_waivers *waivers,
                          pk_error *error) {
    reader r = {monitor->arena, path, pk_has_extension(path, ".gpkg"), checks, .error = error};
    pk_text_rows rows = {0};
    pk_status status = r.is_database
                           ? read_database(&r, database, &rows)
                           : pk_csv_read(r.arena, path, monitor->job->encoding, &rows, error);
    pk_database_close(database);
    size_t before = waivers->count;
    for (size_t i = 0; !status && i < rows.count; i++) {
        r.row = rows.items[i];
        pk_waiver waiver;
        double own_scale = 0;
        if (i == 0)
            status = read_header(&r);
        else if ((r.at[WAIVER] == SIZE_MAX || cell(&r, WAIVER)) &&
                 !(status = read_waiver(&r, &waiver, &own_scale)) &&
                 (own_scale == 0 || round(own_scale) == round(scale_denominator)))
            PK_PUSH(r.arena, *waivers, waiver);
    }
    if (!status && waivers->count == before)
        pk_warn(monitor, "%s: holds no waiver for 1:%.0f", path, scale_denominator);
    return status;
}
