#include "store/input/fields/mistyped.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>

#include "store/gdal.h"

typedef struct token {
    enum { END, NAME, NUMBER, TEXT, SIGN } kind;
    const char *text; /* without quotes */
} token;

/* A field, with the brackets and the calls round it that pass its value on. */
typedef struct operand {
    const token *first, *last;
} operand;

static const char DIGITS[] = "0123456789";

static bool is_word_letter(char c) {
    return isalnum((unsigned char)c) || c == '_' || (unsigned char)c > SCHAR_MAX;
}

static token read_token(pk_arena *arena, const char **sql) {
    const char *start = *sql, *end = start + 1;
    token found = {.kind = SIGN};
    size_t quotes = strchr("'\"`[", *start) != NULL;
    if (quotes) {
        found.kind = *start == '\'' ? TEXT : NAME;
        end += strcspn(end, *start == '[' ? "]" : (char[]){*start, 0});
    } else if (isdigit((unsigned char)start[*start == '.'])) {
        found.kind = NUMBER;
        end += strspn(end, ".0123456789eE");
    } else if (is_word_letter(*start)) {
        found.kind = NAME;
        while (is_word_letter(*end))
            end++;
    } else if (strchr("<>-", *start)) {
        end += strspn(end, *start == '-' ? ">" : "<>=");
    }
    found.text = pk_arena_printf(arena, "%.*s", (int)(end - start) - (int)quotes, start + quotes);
    *sql = end + (quotes && *end);
    return found;
}

/* Between two marks of the end on each side, so that neighbours can be read without care. */
static const token *tokens_of(pk_arena *arena, const char *sql) {
    const token end = {END, ""};
    PK_LIST(token) tokens = {0};
    PK_PUSH(arena, tokens, end);
    PK_PUSH(arena, tokens, end);
    while (*(sql += strspn(sql, " \t\r\n"))) {
        if (STARTS_WITH(sql, "--")) {
            sql += strcspn(sql, "\n");
            continue;
        }
        token next = read_token(arena, &sql);
        PK_PUSH(arena, tokens, next);
    }
    PK_PUSH(arena, tokens, end);
    PK_PUSH(arena, tokens, end);
    return tokens.items + 2;
}

static bool is_one_of(const token *word, const char *const *words) {
    while (*words && !EQUAL(word->text, *words))
        words++;
    return *words && word->kind != TEXT;
}
#define IS(word, ...) is_one_of(word, (const char *const[]){__VA_ARGS__, NULL})

static operand widened(const token *field) {
    operand span = {field, field};
    while (IS(span.first - 1, "(")) {
        bool passes_on = IS(span.first - 2, "coalesce", "ifnull", "nullif", "trim");
        bool is_bare = span.first[-2].kind != NAME || IS(span.first - 2, "and", "or", "not");
        if (!passes_on && !(is_bare && IS(span.last + 1, ")")))
            break;
        span.first -= passes_on ? 2 : 1;
        for (int depth = 1; depth && span.last[1].kind != END; span.last++)
            depth += IS(span.last + 1, "(") - IS(span.last + 1, ")");
    }
    return span;
}

static int field_named(const pk_source_layer *layer, const char *name) {
    return OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer->handle), name);
}

static bool is_of_type(const pk_source_layer *layer, const token *word, OGRFieldType type) {
    int field = word->kind == NAME ? field_named(layer, word->text) : -1;
    return field >= 0 && OGR_Fld_GetType(pk_field_at(layer->handle, field)) == type;
}

static bool is_number(const char *text) {
    char *end = NULL;
    (void)strtod(text, &end);
    return end != text && !end[strspn(end, " ")] && strpbrk(text, DIGITS);
}

static bool is_iso_date(const char *text) {
    const size_t year_digits = 4;
    return strspn(text, DIGITS) == year_digits && text[year_digits] == '-' &&
           strspn(text + year_digits + 1, DIGITS) == 2;
}

/* What the operand is less or more than, or NULL. */
static const token *compared_with(operand span) {
    const token *sign = span.last + 1 + IS(span.last + 1, "not");
    if (!IS(sign, "<", "<=", ">", ">=", "between"))
        return IS(span.first - 1, "<", "<=", ">", ">=") ? span.first - 2 : NULL;
    do
        sign++;
    while (IS(sign, "(", "-", "+"));
    return sign;
}

static bool is_argument(operand span) {
    return IS(span.first - 1, "(") && IS(span.last + 1, ")", ",");
}

static bool is_used_as_number(const pk_source_layer *layer, operand span) {
    const token *other = compared_with(span);
    if (other && (other->kind == NUMBER || is_of_type(layer, other, OFTInteger) ||
                  is_of_type(layer, other, OFTInteger64) || is_of_type(layer, other, OFTReal) ||
                  IS(other, "perkal_area", "perkal_length")))
        return true;
    return IS(span.first - 1, "+", "-", "*", "/", "%") ||
           IS(span.last + 1, "+", "-", "*", "/", "%") ||
           (is_argument(span) &&
            IS(span.first - 2, "abs", "round", "sum", "total", "avg", "sqrt", "log", "ln"));
}

/* Text may well be meant to sort as text, so this counts only where it holds numbers. */
static bool is_sorted(const pk_source_layer *layer, operand span) {
    const token *other = compared_with(span);
    return (IS(span.first - 1, "by") && IS(span.first - 2, "order")) ||
           (is_argument(span) && IS(span.first - 2, "min", "max")) ||
           (other && (is_of_type(layer, other, OFTString) || IS(other, ")")));
}

static bool is_used_as_date(operand span) {
    const token *other = compared_with(span);
    return (other && other->kind == TEXT && is_iso_date(other->text)) ||
           (is_argument(span) && IS(span.first - 2, "date", "datetime", "julianday", "unixepoch"));
}

/* The first record whose value gives `test` this answer, or NULL. */
static const pk_record *first_with(const pk_source_layer *layer, int field,
                                   bool (*test)(const char *), bool answer) {
    for (size_t i = 0; i < layer->records.count; i++) {
        const char *text = OGR_F_GetFieldAsString(layer->records.items[i].attributes, field);
        if (*text && test(text) == answer)
            return &layer->records.items[i];
    }
    return NULL;
}

static bool is_plain_number(const char *text) {
    return is_number(text) && !(text[0] == '0' && isdigit((unsigned char)text[1]));
}

static const char *value_in(pk_arena *arena, const pk_record *record, int field) {
    return pk_arena_printf(arena, "'%s' in feature %lld",
                           pk_excerpt(arena, OGR_F_GetFieldAsString(record->attributes, field)),
                           (long long)record->fid);
}

static void warn_of_number(pk_monitor *monitor, const pk_source_layer *layer, int field,
                           const char *place, const char *effect) {
    const pk_record *odd = first_with(layer, field, is_plain_number, false);
    const pk_record *shown = odd ? odd : first_with(layer, field, is_plain_number, true);
    if (shown)
        pk_warn(monitor,
                "%s: field '%s' of layer '%s' is text, %s %s, so %s; mend the data, or convert it "
                "with CAST",
                place, pk_field_name(layer->handle, field), layer->name,
                odd ? "because of" : "as the input declares, though it holds",
                value_in(monitor->arena, shown, field), effect);
}

void pk_warn_of_mistyped_sql(pk_monitor *monitor, const pk_source_layer *layer, pk_rule_text sql) {
    for (const token *word = tokens_of(monitor->arena, sql.text); word->kind != END; word++) {
        if (!is_of_type(layer, word, OFTString) || IS(word + 1, "("))
            continue;
        int field = field_named(layer, word->text);
        operand span = widened(word);
        if (is_used_as_number(layer, span) ||
            (is_sorted(layer, span) && first_with(layer, field, is_number, true)))
            warn_of_number(monitor, layer, field, sql.place, "it does not compare as numbers do");
        const pk_record *odd =
            is_used_as_date(span) ? first_with(layer, field, is_iso_date, false) : NULL;
        if (odd)
            pk_warn(monitor,
                    "%s: field '%s' of layer '%s' is read as a date, but holds %s; dates must be "
                    "written as 2020-03-14",
                    sql.place, word->text, layer->name, value_in(monitor->arena, odd, field));
    }
}

void pk_warn_of_mistyped_rank(pk_monitor *monitor, const pk_source_layer *layer,
                              pk_rule_text field) {
    if (field.text && is_of_type(layer, &(token){NAME, field.text}, OFTString))
        warn_of_number(monitor, layer, field_named(layer, field.text), field.place,
                       "without `rank.order` all features rank alike");
}
