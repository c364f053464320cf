/* CSV as people save it, made into the regular CSV that GDAL reads without loss: UTF-8, one header,
 * commas, every cell in quotes, and side files for the types and the coordinate system. */
#include <cpl_conv.h>
#include <string.h>

#include "base/text.h"
#include "store/input/formats/csv_survey.h"
#include "store/output/output.h"

typedef struct copier {
    const pk_opening *job;
    const char *path, *copy;
    pk_csv_cursor cursor;
    pk_csv_header header;
    pk_csv_survey survey;
    VSILFILE *out;
} copier;

bool pk_is_csv(const char *path) {
    return pk_has_extension(path, ".csv") || pk_has_extension(path, ".tsv") ||
           pk_has_extension(path, ".psv") || STARTS_WITH_CI(path, "CSV:");
}

/* The last comma is for a file of one column, which GDAL would not know for CSV. */
static void write_row(const copier *c, const char *const *cells) {
    pk_arena *arena = c->job->arena;
    size_t most_bytes = strlen(",\n");
    for (size_t i = 0; i < c->survey.width; i++)
        most_bytes += 2 * strlen(cells[i]) + strlen(",\"\"");
    char *line = PK_NEW(arena, char, most_bytes), *end = line;
    for (size_t i = 0; i < c->survey.width; i++) {
        *end++ = '"';
        for (const char *letter = cells[i]; *letter; *end++ = *letter++)
            if (*letter == '"')
                *end++ = '"';
        *end++ = '"';
        *end++ = ',';
    }
    end -= c->survey.width > 1;
    *end++ = '\n';
    if (!VSIFWriteL(line, (size_t)(end - line), 1, c->out))
        pk_arena_fail(arena);
}

static pk_status copy_row(copier *c) {
    pk_arena *arena = c->job->arena;
    PK_SCRATCH_SCOPE(arena);
    pk_text_row row;
    PK_OR_RETURN(pk_csv_next(&c->cursor, &row));
    const char **cells = PK_NEW(arena, const char *, c->survey.width);
    for (size_t i = 0; i < c->survey.width; i++) {
        const pk_csv_column *column = &c->survey.columns[i];
        cells[i] = i < row.cells.count ? row.cells.items[i] : "";
        if (i == c->header.wkt)
            cells[i] = pk_plain_wkt(cells[i]);
        else if (column->kind != PK_COLUMN_TEXT || column->is_coordinate)
            cells[i] = pk_plain_number(arena, cells[i]);
    }
    if (!pk_csv_is_blank(c->job, row))
        write_row(c, cells);
    return PK_OK;
}

static pk_status copy_rows(void *context) {
    copier *c = context;
    const char **names = PK_NEW(c->job->arena, const char *, c->survey.width);
    for (size_t i = 0; i < c->survey.width; i++)
        names[i] = c->survey.columns[i].name;
    write_row(c, names);
    while (*c->cursor.next)
        PK_OR_RETURN(copy_row(c));
    return PK_OK;
}

static const char *side_of(const copier *c, const char *extension) {
    return pk_arena_printf(c->job->arena, "%s", CPLResetExtension(c->copy, extension));
}

static void write_side_file(const copier *c, const char *extension, const char *text) {
    pk_memory_write(c->job->arena, side_of(c, extension), text, strlen(text));
}

static pk_status settle_types(const copier *c) {
    static const char *const names[] = {
        [PK_COLUMN_TEXT] = "String", [PK_COLUMN_WHOLE] = "Integer64", [PK_COLUMN_REAL] = "Real"};
    const pk_opening *job = c->job;
    pk_bytes given = pk_memory_bytes(side_of(c, "csvt"));
    size_t count = 1;
    for (size_t i = 0; i < given.count; i++)
        count += given.start[i] == ',';
    if (given.count && count != c->header.row.width && count != c->survey.width)
        pk_warn(job->monitor, "%s: it has %zu columns, but its .csvt gives %zu types",
                c->cursor.name, c->survey.width, count);
    if (given.count)
        return PK_OK;
    char separator = (char)(job->source->reads_as_first_release ? ',' : c->cursor.separator);
    PK_OR_RETURN(pk_csv_settle_kinds(c->survey.columns, c->survey.width, separator, job->monitor,
                                     c->cursor.name, job->error));
    pk_text_buffer types = {0};
    for (size_t i = 0; i < c->survey.width; i++) {
        pk_text_add(job->arena, &types, i ? "," : "");
        pk_text_add(job->arena, &types, names[c->survey.columns[i].kind]);
    }
    pk_text_add(job->arena, &types, c->survey.width > 1 ? "" : ",");
    write_side_file(c, "csvt", pk_text_finish(job->arena, &types));
    return PK_OK;
}

static void settle_system(const copier *c) {
    const long wgs84 = 4326;
    if (pk_memory_bytes(side_of(c, "prj")).count)
        return;
    bool assumes = c->header.is_in_degrees && !c->job->monitor->job->source_crs;
    if (assumes)
        pk_warn(
            c->job->monitor,
            "%s: longitude and latitude are taken for WGS 84; --source-crs names another system",
            c->cursor.name);
    if (assumes || c->survey.epsg)
        write_side_file(
            c, "prj", pk_arena_printf(c->job->arena, "EPSG:%ld", assumes ? wgs84 : c->survey.epsg));
}

static pk_status find_table(copier *c) {
    const pk_opening *job = c->job;
    if (!pk_memory_copy(c->copy, c->path) || !pk_memory_bytes(c->copy).count)
        return pk_refuse_unread(job, c->path, NULL);
    pk_bytes content = pk_memory_bytes(c->copy);
    PK_OR_RETURN(pk_csv_start(&c->cursor, (const char *)content.start, content.count,
                              job->monitor->job->encoding));
    PK_OR_RETURN(pk_csv_find_header(&c->cursor, &c->header));
    if (c->header.row.cells.count > PK_MOST_FIELDS)
        return pk_fail(job->error, PK_BAD_INPUT, "%s:%zu: %zu columns, but the limit is %d",
                       c->cursor.name, c->header.row.line, c->header.row.cells.count,
                       PK_MOST_FIELDS);
    c->cursor.trims = c->header.is_spaced && !job->source->reads_as_first_release;
    if (c->header.title_rows)
        pk_warn(job->monitor, "%s: the header is in line %zu; what is above it is left out",
                c->cursor.name, c->header.row.line);
    return pk_copy_side_files(job, c->copy, c->path, (const char *[]){"csvt", "prj", NULL});
}

static void choose_options(const copier *c, pk_address *address) {
    pk_arena *arena = c->job->arena;
    PK_PUSH(arena, address->options, "HEADERS=YES");
    if (c->header.x == PK_NO_COLUMN)
        return;
    const char *const *names = c->header.row.cells.items;
    PK_PUSH(arena, address->options, "KEEP_GEOM_COLUMNS=YES");
    PK_PUSH(arena, address->options,
            pk_arena_printf(arena, "X_POSSIBLE_NAMES=%s", names[c->header.x]));
    PK_PUSH(arena, address->options,
            pk_arena_printf(arena, "Y_POSSIBLE_NAMES=%s", names[c->header.y]));
}

pk_status pk_csv_prepare(const pk_opening *job, pk_address *address) {
    const char *path = address->path + (STARTS_WITH_CI(address->path, "CSV:") ? strlen("CSV:") : 0);
    const char *place = pk_memory_place(&job->source->memory, job->arena);
    copier c = {job, path,
                pk_arena_printf(job->arena, "%s/%s.csv", place, pk_base_name(job->arena, path)),
                .cursor = {job->arena, address->shown, job->error, .next = ""}};
    PK_OR_RETURN(find_table(&c));
    /* A .csvt can declare geometry under any name. */
    bool may_have_geometry = pk_has_geometry_column(&c.header) ||
                             (c.header.row.cells.count && pk_side_file(job->arena, path, "csvt"));
    address->path = may_have_geometry ? c.copy : NULL;
    if (!may_have_geometry)
        return PK_OK;
    PK_OR_RETURN(pk_survey_csv(job, c.cursor, &c.header, &c.survey));
    PK_OR_RETURN(settle_types(&c));
    settle_system(&c);
    choose_options(&c, address);
    c.out = VSIFOpenL(c.copy, "wb");
    if (!c.out)
        pk_arena_fail(job->arena);
    pk_status status = pk_arena_try(job->arena, NULL, copy_rows, &c, job->error);
    VSIFCloseL(c.out);
    return status;
}
