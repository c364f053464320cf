#include "base/number.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/message.h"
#include "base/zoom.h"

enum { MAX_DIGITS = 40, MAX_EXPONENT = 400, TEXT_BYTES = 64 };

/* The first four are the map's units, in the order of pk_dimension. */
static const pk_amount_unit units[] = {
    {"", PK_DIMENSION_NONE, 0, 1},
    {"mm", PK_DIMENSION_LENGTH, 0, 1},
    {"mm2", PK_DIMENSION_AREA, 0, 1},
    {"%", PK_DIMENSION_SHARE, 0, 1},
    {"px", PK_DIMENSION_LENGTH, 0, PK_PIXEL_MM},
    {"px2", PK_DIMENSION_AREA, 0, (PK_PIXEL_MM * PK_PIXEL_MM)},
    {"m", PK_DIMENSION_LENGTH, 1, 0},
    {"km", PK_DIMENSION_LENGTH, 1e3, 0},
    {"m2", PK_DIMENSION_AREA, 1, 0},
    {"km2", PK_DIMENSION_AREA, 1e6, 0},
};

static const char not_a_number[] = "is not a number";

/* Runs of digits and the marks between them: '.', ',', or ' ' for any that can only group. */
typedef struct numeral {
    bool negative;
    char digits[MAX_DIGITS + 1];
    size_t run_lengths[MAX_DIGITS + 2];
    char marks[MAX_DIGITS + 1];
    size_t digit_count, mark_count;
    int exponent;
} numeral;

static bool take(const char **text, const char *prefix) {
    size_t length = strlen(prefix);
    if (strncmp(*text, prefix, length) != 0)
        return false;
    *text += length;
    return true;
}

/* Word processors put no-break and thin spaces in numbers. */
static bool take_space(const char **text) {
    return take(text, " ") || take(text, "\t") || take(text, "\n") || take(text, "\u00A0") ||
           take(text, "\u2009") || take(text, "\u202F");
}

static const char *after_spaces(const char *text) {
    while (take_space(&text))
        continue;
    return text;
}

/* A mark belongs to the number only if a digit follows. */
static char take_mark(const char **text) {
    const char *next = *text;
    char mark = ' ';
    if (*next == '.' || *next == ',')
        mark = *next++;
    else if (!take_space(&next) && !take(&next, "_") && !take(&next, "'") && !take(&next, "\u2019"))
        return 0;
    if (!isdigit((unsigned char)*next))
        return 0;
    *text = next;
    return mark;
}

static int take_exponent(const char **text) {
    const char *next = *text;
    if (!take(&next, "e") && !take(&next, "E"))
        return 0;
    int sign = !take(&next, "+") && take(&next, "-") ? -1 : 1, exponent = 0;
    for (; isdigit((unsigned char)*next) && exponent < MAX_EXPONENT; *text = ++next)
        exponent = 10 * exponent + (*next - '0');
    return sign * exponent;
}

static bool take_numeral(const char **text, numeral *n) {
    *n = (numeral){.negative = !take(text, "+") && (take(text, "-") || take(text, "\u2212"))};
    for (;;) {
        for (; isdigit((unsigned char)**text); ++*text) {
            if (n->digit_count == MAX_DIGITS)
                return false;
            n->digits[n->digit_count++] = **text;
            n->run_lengths[n->mark_count]++;
        }
        char mark = take_mark(text);
        if (!mark)
            break;
        n->marks[n->mark_count++] = mark;
    }
    n->exponent = take_exponent(text);
    return n->digit_count > 0;
}

/* Whether the first `count` marks separate thousands, as in 1,250,000 or the Indian 12,50,000. */
static bool groups_thousands(const numeral *n, size_t count) {
    if (!count)
        return true;
    for (size_t i = 1; i < count; i++)
        if (n->marks[i] != n->marks[0] || n->run_lengths[i] < 2 || n->run_lengths[i] > 3)
            return false;
    return n->run_lengths[0] >= 1 && n->run_lengths[0] <= 3 && n->digits[0] != '0' &&
           n->run_lengths[count] == 3;
}

/* 1.250 and 1,250 read either way: as thousands if `whole`, else the point is a decimal point and
 * the comma is refused. */
static const char *evaluate(const numeral *n, bool whole, double *number) {
    size_t count = n->mark_count, decimals = 0;
    bool grouped = groups_thousands(n, count);
    if (grouped && count == 1 && n->marks[0] != ' ' && !whole) {
        if (n->marks[0] == ',')
            return "is ambiguous; write a decimal point, or leave out the comma";
        grouped = false;
    }
    if (!grouped) {
        char last = n->marks[count - 1];
        if (last == ' ' || (count > 1 && last == n->marks[0]) || !groups_thousands(n, count - 1))
            return not_a_number;
        decimals = n->run_lengths[count];
    }
    /* Without a decimal point, strtod is the same in every locale. */
    char plain[TEXT_BYTES];
    (void)snprintf(plain, sizeof plain, "%se%d", n->digits, n->exponent - (int)decimals);
    double size = strtod(plain, NULL);
    *number = n->negative && size > 0 ? -size : size;
    return isfinite(size) ? NULL : "is too large";
}

static bool names_unit(const char *text, const char *name) {
    for (; *name; name++) {
        if (*name == '2' && (take(&text, "\u00B2") || take(&text, "^2")))
            continue;
        if (*text != *name && !(*name >= 'a' && *text == *name - 'a' + 'A'))
            return false;
        text++;
    }
    return !*after_spaces(text);
}

static const char *unit_advice(pk_arena *arena, pk_dimension dimension) {
    pk_names map = {0}, ground = {0};
    for (size_t i = 0; i < PK_COUNT(units); i++)
        if (units[i].dimension == dimension)
            pk_names_add_once(arena, units[i].ground_factor > 0 ? &ground : &map, units[i].name);
    if (!ground.count)
        return dimension == PK_DIMENSION_SHARE ? "write it with %" : "write a plain number";
    return pk_arena_printf(arena, "write %s for the map, or %s for the ground",
                           pk_alternatives(arena, &map), pk_alternatives(arena, &ground));
}

const char *pk_amount_read(pk_arena *arena, const char *text, pk_dimension dimension,
                           pk_amount *amount) {
    numeral n;
    text = after_spaces(text);
    if (!take_numeral(&text, &n))
        return not_a_number;
    const char *fault = evaluate(&n, false, &amount->number);
    if (fault)
        return fault;
    text = after_spaces(text);
    amount->unit = pk_map_unit(dimension);
    if (!*text && amount->number == 0) /* zero is the same in every unit */
        return NULL;
    for (size_t i = 0; i < PK_COUNT(units); i++)
        if (units[i].dimension == dimension && names_unit(text, units[i].name)) {
            amount->unit = &units[i];
            return NULL;
        }
    return pk_arena_printf(arena, "has %s unit; %s", *text ? "the wrong" : "no",
                           unit_advice(arena, dimension));
}

const char *pk_scale_read(const char *text, double *denominator) {
    static const char not_a_scale[] = "is not a scale; write it like 1:250000";
    const char *rest = text = after_spaces(text);
    if (take(&rest, "z")) {
        int zoom = 0;
        if (!pk_zoom_take(&rest, &zoom) || *after_spaces(rest))
            return "is not a zoom level; write one of z0 to z22";
        *denominator = pk_zoom_scale(zoom);
        return NULL;
    }
    bool ratio = take(&rest, "1");
    rest = after_spaces(rest);
    ratio = ratio && (take(&rest, ":") || take(&rest, "/"));
    text = ratio ? after_spaces(rest) : text;
    numeral n;
    if (!take_numeral(&text, &n))
        return not_a_scale;
    text = after_spaces(text);
    if (take(&text, "k") || take(&text, "K"))
        n.exponent += 3;
    else if (take(&text, "M") || (ratio && take(&text, "m"))) /* a bare 250m is a resolution */
        n.exponent += 6;
    if (*after_spaces(text) || evaluate(&n, n.exponent == 0, denominator))
        return not_a_scale;
    return *denominator == floor(*denominator) ? NULL : not_a_scale;
}

const pk_amount_unit *pk_map_unit(pk_dimension dimension) {
    return &units[dimension];
}

static double to_dimension(double length_factor, const pk_amount_unit *unit) {
    return unit->dimension == PK_DIMENSION_AREA ? length_factor * length_factor : length_factor;
}

double pk_amount_on_map(pk_amount amount, double scale_denominator) {
    if (amount.unit->ground_factor == 0)
        return amount.number * amount.unit->map_factor;
    if (scale_denominator == 0)
        return NAN;
    return amount.number * amount.unit->ground_factor /
           to_dimension(scale_denominator / 1000, amount.unit);
}

double pk_amount_in_plane(pk_amount amount, double scale_denominator, double ground_per_mm) {
    const pk_amount_unit *unit = amount.unit;
    if (unit->dimension == PK_DIMENSION_NONE)
        return amount.number;
    if (unit->dimension == PK_DIMENSION_SHARE)
        return amount.number / 100;
    if (unit->ground_factor == 0)
        return amount.number * unit->map_factor * to_dimension(ground_per_mm, unit);
    double units_per_metre = ground_per_mm / (scale_denominator / 1000);
    return amount.number * unit->ground_factor * to_dimension(units_per_metre, unit);
}

/* Replaces the locale's decimal mark, which may be several bytes long. */
static const char *with_point(pk_arena *arena, const char *text) {
    static const char numeric[] = "0123456789+-e";
    size_t head = strspn(text, numeric);
    const char *tail = text + head + strcspn(text + head, numeric);
    return pk_arena_printf(arena, "%.*s%s%s", (int)head, text, *tail ? "." : "", tail);
}

const char *pk_number_text(pk_arena *arena, double number) {
    char text[TEXT_BYTES];
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        (void)snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    return with_point(arena, text);
}

const char *pk_rounded_text(pk_arena *arena, double number, int digits) {
    return pk_number_text(arena, strtod(pk_arena_printf(arena, "%.*g", digits, number), NULL));
}
