#include "store/input/formats/csv_survey.h"

#include <cpl_port.h>
#include <ogr_api.h>
#include <stdlib.h>
#include <string.h>

/* Rows of one kind of fault. */
typedef struct tally {
    size_t count, first_line;
    char example[PK_NOTE_BYTES];
} tally;

typedef struct surveyor {
    const pk_opening *job;
    pk_csv_cursor cursor;
    const pk_csv_header *header;
    pk_csv_survey *found;
    tally short_rows, bad_wkt;
} surveyor;

static void count_fault(tally *faults, size_t line, const char *example) {
    if (faults->count++)
        return;
    faults->first_line = line;
    (void)snprintf(faults->example, sizeof faults->example, "%s", example);
}

const char *pk_plain_wkt(const char *cell) {
    cell += strspn(cell, " ");
    return STARTS_WITH_CI(cell, "SRID=") && strchr(cell, ';') ? strchr(cell, ';') + 1 : cell;
}

const char *pk_plain_number(pk_arena *arena, const char *cell) {
    char *number = pk_arena_printf(arena, "%s", cell + strspn(cell, " "));
    for (size_t end = strlen(number); end && number[end - 1] == ' ';)
        number[--end] = '\0';
    if (strchr(number, ','))
        *strchr(number, ',') = '.';
    return number;
}

bool pk_csv_is_blank(const pk_opening *job, pk_text_row row) {
    for (size_t i = 0; i < row.cells.count; i++)
        if (row.cells.items[i][strspn(row.cells.items[i], " \t")])
            return false;
    return row.width == 1 || !job->source->reads_as_first_release;
}

/* PostGIS writes EWKB in hexadecimal: the byte order, the type with its flags, and the SRID. */
static long srid_of(const char *cell) {
    enum { HEX = 16, FLAGS_AT = 8, SRID_AT = 10, END = 18, HAS_SRID = 0x20 };
    cell += strspn(cell, " ");
    if (STARTS_WITH_CI(cell, "SRID="))
        return strtol(cell + strlen("SRID="), NULL, 10);
    if (!STARTS_WITH(cell, "01") || strspn(cell, "0123456789abcdefABCDEF") < END ||
        !(strtol((char[]){cell[FLAGS_AT], cell[FLAGS_AT + 1], 0}, NULL, HEX) & HAS_SRID))
        return 0;
    char digits[END - SRID_AT + 1] = {0};
    for (size_t i = 0; i < END - SRID_AT; i += 2)
        memcpy(digits + i, cell + END - 2 - i, 2);
    return strtol(digits, NULL, HEX);
}

/* GDAL also takes GeoJSON and hexadecimal WKB here. */
static bool is_geometry(const char *text) {
    if (!*text || *text == '{' || *text == '0')
        return true;
    OGRGeometryH geometry = NULL;
    char *rest = (char *)text;
    bool is_read = OGR_G_CreateFromWkt(&rest, NULL, &geometry) == OGRERR_NONE;
    OGR_G_DestroyGeometry(geometry);
    return is_read && !rest[strspn(rest, " \t\r\n")];
}

static pk_status survey_wkt(surveyor *s, pk_text_row row) {
    pk_arena *arena = s->job->arena;
    const char *wkt = pk_plain_wkt(row.cells.items[s->header->wkt]);
    long epsg = srid_of(row.cells.items[s->header->wkt]);
    if (epsg > 0 && s->found->epsg && epsg != s->found->epsg)
        return pk_fail(s->job->error, PK_BAD_INPUT,
                       "%s:%zu: the SRID is %ld, but %ld in the rows above; a layer has one "
                       "coordinate system",
                       s->cursor.name, row.line, epsg, s->found->epsg);
    s->found->epsg = epsg > 0 ? epsg : s->found->epsg;
    if (!is_geometry(wkt))
        count_fault(&s->bad_wkt, row.line, pk_excerpt(arena, wkt));
    return PK_OK;
}

static pk_status survey_coordinate(surveyor *s, pk_text_row row, size_t column) {
    const char *cell = row.cells.items[column];
    const char *number = pk_plain_number(s->job->arena, cell);
    char *end = NULL;
    (void)strtod(number, &end);
    if (*end || number[strspn(number, "+-.0123456789eE")])
        return pk_fail(s->job->error, PK_BAD_INPUT,
                       "%s:%zu: '%s' in column '%s' is no coordinate; write a plain number, or "
                       "leave the cell empty",
                       s->cursor.name, row.line, pk_excerpt(s->job->arena, cell),
                       s->header->row.cells.items[column]);
    /* No angle has thousands, so its comma is never in doubt. */
    pk_csv_note_value(&s->found->columns[column], s->header->is_in_degrees ? "0" : cell, row.line);
    return PK_OK;
}

static pk_status survey_row(surveyor *s) {
    PK_SCRATCH_SCOPE(s->job->arena);
    const pk_csv_header *header = s->header;
    pk_text_row row;
    PK_OR_RETURN(pk_csv_next(&s->cursor, &row));
    if (pk_csv_is_blank(s->job, row))
        return PK_OK;
    if (!s->job->source->reads_as_first_release)
        PK_OR_RETURN(pk_csv_check_width(&s->cursor, row, header->row.width));
    if (row.width < header->row.cells.count)
        count_fault(&s->short_rows, row.line, "");
    for (size_t i = 0; i < row.cells.count && i < header->row.width; i++) {
        if (i == header->wkt)
            PK_OR_RETURN(survey_wkt(s, row));
        else if (i == header->x || i == header->y)
            PK_OR_RETURN(survey_coordinate(s, row, i));
        else
            pk_csv_note_value(&s->found->columns[i], row.cells.items[i], row.line);
        s->found->width = i < s->found->width ? s->found->width : i + 1;
    }
    return PK_OK;
}

static const char *place_of(const surveyor *s, const tally *faults) {
    const char *place =
        pk_arena_printf(s->job->arena, "%s:%zu", s->cursor.name, faults->first_line);
    return faults->count > 1
               ? pk_arena_printf(s->job->arena, "%s and %zu more rows", place, faults->count - 1)
               : place;
}

pk_status pk_survey_csv(const pk_opening *job, pk_csv_cursor cursor, const pk_csv_header *header,
                        pk_csv_survey *survey) {
    *survey = (pk_csv_survey){PK_ZEROED(job->arena, pk_csv_column, header->row.width),
                              .width = header->row.cells.count};
    surveyor s = {job, cursor, header, .found = survey};
    while (*s.cursor.next)
        PK_OR_RETURN(survey_row(&s));
    for (size_t i = 0; i < survey->width; i++) {
        const char *name = header->row.cells.items[i];
        survey->columns[i].is_coordinate = i == header->x || i == header->y;
        survey->columns[i].name = i == header->wkt && !header->is_named_wkt ? "WKT"
                                  : *name                                   ? name
                                          : pk_arena_printf(job->arena, "field_%zu", i + 1);
    }
    if (s.short_rows.count)
        pk_warn(job->monitor, "%s: fewer cells than the header has; the last fields are null",
                place_of(&s, &s.short_rows));
    if (s.bad_wkt.count)
        pk_warn(job->monitor, "%s: the geometry is not sound WKT: '%s'", place_of(&s, &s.bad_wkt),
                s.bad_wkt.example);
    return PK_OK;
}
