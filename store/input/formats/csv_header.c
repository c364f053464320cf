#include "store/input/formats/csv_header.h"

#include <cpl_port.h>
#include <string.h>

enum { MOST_TITLE_ROWS = 50 };

static const struct {
    const char *x, *y;
    bool is_in_degrees;
} AXES[] = {{"x,point_x,xcoord,x_coord", "y,point_y,ycoord,y_coord", false},
            {"easting", "northing", false},
            {"longitude,lon,long,lng,decimallongitude", "latitude,lat,decimallatitude", true}};

bool pk_looks_like_wkt(const char *text) {
    static const char *const words[] = {
        "POINT",         "LINESTRING",   "POLYGON",           "CIRCULARSTRING",
        "COMPOUNDCURVE", "CURVEPOLYGON", "GEOMETRYCOLLECTION"};
    text += strspn(text, " ");
    if (STARTS_WITH_CI(text, "SRID="))
        return true;
    text += STARTS_WITH_CI(text, "MULTI") ? strlen("MULTI") : 0;
    for (size_t i = 0; i < PK_COUNT(words); i++) {
        if (!STARTS_WITH_CI(text, words[i]))
            continue;
        text += strlen(words[i]);
        text += strspn(text, " ZMzm");
        return *text == '(' && strchr("-+.0123456789CLMPclmp", text[strspn(text, "( ")]);
    }
    return false;
}

static bool is_among(const char *name, const char *names) {
    for (size_t bytes = 0; *names; names += bytes + (names[bytes] == ',')) {
        bytes = strcspn(names, ",");
        if (bytes == strlen(name) && EQUALN(name, names, bytes))
            return true;
    }
    return false;
}

static size_t column_named(pk_text_row row, const char *names) {
    for (size_t i = 0; i < row.cells.count; i++)
        if (is_among(row.cells.items[i], names))
            return i;
    return PK_NO_COLUMN;
}

/* Without cells at the end of the file, or at a fault. */
static pk_text_row next_filled(pk_csv_cursor *cursor) {
    pk_text_row row = {0};
    while (*cursor->next && !row.cells.count)
        if (pk_csv_next(cursor, &row))
            return (pk_text_row){0};
    return row;
}

static pk_csv_header as_header(pk_text_row row, pk_text_row below) {
    pk_csv_header header = {row, .wkt = column_named(row, PK_WKT_NAMES), PK_NO_COLUMN,
                            PK_NO_COLUMN};
    header.is_named_wkt = header.wkt != PK_NO_COLUMN;
    for (size_t i = 0; header.wkt == PK_NO_COLUMN && i < below.cells.count && i < row.width; i++)
        if (pk_looks_like_wkt(below.cells.items[i]) && !pk_looks_like_wkt(row.cells.items[i]))
            header.wkt = i;
    for (size_t i = 0; !pk_has_geometry_column(&header) && i < PK_COUNT(AXES); i++) {
        header.y = column_named(row, AXES[i].y);
        header.x = header.y == PK_NO_COLUMN ? PK_NO_COLUMN : column_named(row, AXES[i].x);
        header.is_in_degrees = header.x != PK_NO_COLUMN && AXES[i].is_in_degrees;
    }
    return header;
}

/* False if there is no header with geometry. The cursor is then of no use. */
static bool search(pk_csv_cursor *cursor, pk_csv_header *header) {
    for (size_t above = 0; above <= MOST_TITLE_ROWS && *cursor->next; above++) {
        const char *mark = strchr(cursor->next, cursor->separator);
        pk_text_row row = next_filled(cursor);
        if (!row.cells.count) {
            cursor->next += strcspn(cursor->next, "\r\n"); /* a title need not be well quoted */
            continue;
        }
        pk_csv_cursor ahead = *cursor;
        *header = as_header(row, next_filled(&ahead));
        header->title_rows = above;
        header->is_spaced = mark && mark[1] == ' ';
        if (pk_has_geometry_column(header))
            return true;
    }
    return false;
}

static bool is_better(const pk_csv_header *one, const pk_csv_header *other) {
    if (!other->row.line || one->row.line != other->row.line)
        return !other->row.line || one->row.line < other->row.line;
    return one->row.width > other->row.width;
}

pk_status pk_csv_find_header(pk_csv_cursor *cursor, pk_csv_header *header) {
    const char *separators = cursor->separator ? (const char[]){cursor->separator, 0} : ",;\t|";
    pk_csv_cursor best = *cursor;
    *header = (pk_csv_header){.wkt = PK_NO_COLUMN, .x = PK_NO_COLUMN, .y = PK_NO_COLUMN};
    for (const char *separator = separators; *separator; separator++) {
        pk_csv_cursor trial = {cursor->arena, cursor->name, NULL,      true,
                               cursor->next,  cursor->line, *separator};
        pk_csv_header found;
        if (search(&trial, &found) && is_better(&found, header)) {
            *header = found;
            best = trial;
        }
    }
    cursor->next = best.next;
    cursor->line = best.line;
    cursor->separator = (char)(best.separator ? best.separator : ',');
    while (*cursor->next && !header->row.cells.count)
        PK_OR_RETURN(pk_csv_next(cursor, &header->row));
    return PK_OK;
}
