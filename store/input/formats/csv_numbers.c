#include "store/input/formats/csv_numbers.h"

#include <stdio.h>
#include <string.h>

static const char DIGITS[] = "0123456789";
enum { GROUP_DIGITS = 3, MOST_WHOLE_DIGITS = 18 };

static bool is_end(const char *text) {
    return !text[strspn(text, " ")];
}

static bool is_grouped(const char *rest) {
    static const char *const marks[] = {",", ".", " ", "'", "\xc2\xa0", "\xe2\x80\xaf"};
    const char *start = rest;
    for (size_t i = 0; rest == start && i < PK_COUNT(marks); i++)
        for (size_t bytes = strlen(marks[i]);
             strncmp(rest, marks[i], bytes) == 0 && strspn(rest + bytes, DIGITS) == GROUP_DIGITS;)
            rest += bytes + GROUP_DIGITS;
    if (rest > start && (*rest == '.' || *rest == ',') && *rest != *start)
        rest += 1 + strspn(rest + 1, DIGITS);
    return rest > start && is_end(rest);
}

static pk_spelling spelling_of(const char *text) {
    text += *text == '-';
    size_t whole = strspn(text, DIGITS);
    if (whole == 0 || whole > MOST_WHOLE_DIGITS || (whole > 1 && *text == '0'))
        return PK_SPELT_TEXT;
    const char *rest = text + whole;
    if (is_end(rest))
        return PK_SPELT_WHOLE;
    bool is_comma = *rest == ',', may_group = whole <= GROUP_DIGITS && *text != '0';
    size_t decimals = is_comma || *rest == '.' ? strspn(rest + 1, DIGITS) : 0;
    const char *end = decimals ? rest + 1 + decimals : rest;
    if (may_group && decimals == GROUP_DIGITS && is_end(end))
        return is_comma ? PK_SPELT_COMMA_GROUP : PK_SPELT_POINT_GROUP;
    /* 1E5 may be a code, but 1E+05 is how a spreadsheet writes a number. */
    if ((*end == 'e' || *end == 'E') && (end[1] == '+' || end[1] == '-') &&
        strspn(end + 2, DIGITS) == 2)
        end += strlen("E+05");
    if (is_end(end))
        return is_comma ? PK_SPELT_COMMA : PK_SPELT_POINT;
    return may_group && is_grouped(rest) ? PK_SPELT_GROUPS : PK_SPELT_TEXT;
}

void pk_csv_note_value(pk_csv_column *column, const char *text, size_t line) {
    text += strspn(text, " ");
    pk_spelling spelling = spelling_of(text);
    if (!*text || column->first[spelling].line)
        return;
    column->first[spelling].line = line;
    (void)snprintf(column->first[spelling].text, PK_SAMPLE_BYTES, "%s", text);
}

static bool has(const pk_csv_column *column, pk_spelling spelling) {
    return column->first[spelling].line != 0;
}

/* What the file as a whole says about its decimal mark. */
typedef struct custom {
    bool has_point, has_comma, allows_comma;
} custom;

/* The spelling that leaves the column's numbers in doubt, or PK_SPELLING_COUNT. */
static pk_spelling doubt_of(const pk_csv_column *column, custom file) {
    bool points = has(column, PK_SPELT_POINT) || has(column, PK_SPELT_POINT_GROUP);
    bool takes_comma = (file.allows_comma || column->is_coordinate) && !points;
    if (has(column, PK_SPELT_GROUPS))
        return PK_SPELT_GROUPS;
    if (has(column, PK_SPELT_COMMA) && !takes_comma)
        return PK_SPELT_COMMA;
    if (has(column, PK_SPELT_COMMA_GROUP) && !(takes_comma && file.has_comma))
        return PK_SPELT_COMMA_GROUP;
    return has(column, PK_SPELT_POINT_GROUP) && !has(column, PK_SPELT_POINT) && file.has_comma &&
                   file.allows_comma
               ? PK_SPELT_POINT_GROUP
               : PK_SPELLING_COUNT;
}

static void tell_reading(const pk_csv_column *column, custom file, pk_monitor *monitor,
                         const char *name) {
    pk_spelling shown = has(column, PK_SPELT_COMMA)         ? PK_SPELT_COMMA
                        : has(column, PK_SPELT_COMMA_GROUP) ? PK_SPELT_COMMA_GROUP
                                                            : PK_SPELT_POINT_GROUP;
    bool is_plain = shown == PK_SPELT_POINT_GROUP && (file.has_point || !file.allows_comma);
    if (has(column, shown) && !is_plain && !(column->is_coordinate && shown == PK_SPELT_COMMA))
        pk_warn(monitor, "%s:%zu: in column '%s', the %s of '%s' is taken for a decimal mark", name,
                column->first[shown].line, column->name,
                shown == PK_SPELT_POINT_GROUP ? "point" : "comma", column->first[shown].text);
}

pk_status pk_csv_settle_kinds(pk_csv_column *columns, size_t count, char separator,
                              pk_monitor *monitor, const char *file, pk_error *error) {
    custom own = {.allows_comma = separator != ','};
    for (size_t i = 0; i < count; i++) {
        bool is_numeric = !has(&columns[i], PK_SPELT_TEXT);
        own.has_point |= is_numeric && has(&columns[i], PK_SPELT_POINT);
        own.has_comma |= is_numeric && has(&columns[i], PK_SPELT_COMMA);
    }
    for (pk_csv_column *column = columns; column < columns + count; column++) {
        pk_spelling doubt = doubt_of(column, own);
        bool is_text = has(column, PK_SPELT_TEXT) && !column->is_coordinate;
        if (doubt < PK_SPELLING_COUNT && column->is_coordinate)
            return pk_fail(error, PK_BAD_INPUT,
                           "%s:%zu: the coordinate '%s' is ambiguous; write it with a decimal "
                           "point, and without marks for thousands",
                           file, column->first[doubt].line, column->first[doubt].text);
        if (doubt < PK_SPELLING_COUNT && !is_text)
            pk_warn(monitor,
                    "%s:%zu: column '%s' is text, because of '%s'; a number has a decimal point, "
                    "and no marks for thousands",
                    file, column->first[doubt].line, column->name, column->first[doubt].text);
        if (doubt < PK_SPELLING_COUNT || is_text)
            continue;
        column->kind = has(column, PK_SPELT_WHOLE) ? PK_COLUMN_WHOLE : PK_COLUMN_TEXT;
        for (pk_spelling real = PK_SPELT_POINT; real <= PK_SPELT_COMMA_GROUP; real++)
            column->kind =
                has(column, real) || column->is_coordinate ? PK_COLUMN_REAL : column->kind;
        tell_reading(column, own, monitor, file);
    }
    return PK_OK;
}
