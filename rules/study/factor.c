#include "rules/study/factor.h"

#include <string.h>

#include "base/number.h"
#include "geometry/point.h"
#include "rules/study/variant.h"

static const char SEPARATORS[] = " ,[]{}():=";
static const double RANGE_STEPS = 1000;
enum { DIGITS = 12 };

/* The first `mark` outside quotes and, unless `at_any_depth`, brackets; else the text's end. */
static const char *find_mark(const char *text, const char *mark, bool at_any_depth) {
    int depth = 0;
    for (char quote = 0; *text; text++)
        if (quote && *text == '\\' && quote == '"' && text[1])
            text++;
        else if (quote)
            quote = *text == quote ? 0 : quote;
        else if (*text == '"' || *text == '\'')
            quote = *text;
        else if ((at_any_depth || depth <= 0) && strncmp(text, mark, strlen(mark)) == 0)
            break;
        else
            depth += (strchr("[{(", *text) != NULL) - (strchr("]})", *text) != NULL);
    return text;
}

static const char *trimmed(pk_arena *arena, const char *start, const char *end) {
    while (start < end && *start == ' ')
        start++;
    while (end > start && end[-1] == ' ')
        end--;
    return pk_arena_printf(arena, "%.*s", (int)(end - start), start);
}

static bool is_scale(const pk_factor *factor) {
    return strcmp(factor->key, "scale") == 0;
}

bool pk_factor_is_preset(const pk_factor *factor) {
    return strcmp(factor->key, "preset") == 0 || strcmp(factor->key, "extends") == 0;
}

/* Returns the unit, or NULL if the text is no number. */
static const char *read_number(pk_arena *arena, const pk_factor *factor, const char *text,
                               double *number) {
    if (is_scale(factor))
        return pk_scale_read(text, number) ? NULL : "";
    for (pk_dimension kind = PK_DIMENSION_NONE; kind <= PK_DIMENSION_SHARE; kind++) {
        pk_amount amount = {0};
        if (!pk_amount_read(arena, text, kind, &amount)) {
            *number = amount.number;
            return amount.unit ? amount.unit->name : "";
        }
    }
    return NULL;
}

static pk_status refuse(const pk_factor *factor, const char *cause, pk_error *error) {
    return pk_fail(error, PK_BAD_USAGE, "%s %s: %s", factor->origin, factor->key, cause);
}

static bool takes_fractions(pk_arena *arena, const pk_factor *factor, const pk_rules *base) {
    if (is_scale(factor))
        return false;
    if (*factor->unit || factor->low != floor(factor->low) || factor->high != floor(factor->high))
        return true;
    const char *text = pk_arena_printf(arena, "%s=%s", factor->key,
                                       pk_factor_text(arena, factor, factor->low + 0.5));
    pk_rules *probe = NULL;
    pk_error ignored;
    bool takes = !pk_rules_borrow(base, &probe, NULL) && !pk_rules_set(probe, text, &ignored);
    pk_rules_free(probe);
    return takes;
}

/* Makes a range of the factor if its value holds one. */
static pk_status read_range(pk_arena *arena, pk_factor *factor, const char *value,
                            const pk_rules *base, pk_error *error) {
    const char *dots = find_mark(value, "..", true);
    if (!*dots || pk_factor_is_preset(factor))
        return PK_OK;
    if (factor->values.count > 1 || *find_mark(dots + 2, "..", true))
        return refuse(factor, "give a list of values or one range, not both or several", error);
    bool is_bare =
        *value != '[' && *value != '{' && !*find_mark(value, "=", true) && !strpbrk(value, "<>");
    const char *start = is_bare ? value : dots;
    const char *end = dots + (is_bare ? strlen(dots) : strcspn(dots, SEPARATORS));
    while (start > value && !strchr(SEPARATORS, start[-1]))
        start--;
    const char *low_unit = read_number(arena, factor, trimmed(arena, start, dots), &factor->low);
    factor->unit = read_number(arena, factor, trimmed(arena, dots + 2, end), &factor->high);
    if (!low_unit || !factor->unit || (*low_unit && strcmp(low_unit, factor->unit) != 0))
        return refuse(factor, "a range is two numbers in one unit, such as 0.1mm..0.4mm", error);
    if (!(factor->low < factor->high))
        return refuse(factor, "a range must start with the smaller number", error);
    factor->before =
        is_scale(factor) ? "1:" : pk_arena_printf(arena, "%.*s", (int)(start - value), value);
    factor->after = end;
    factor->values = (pk_names){0};
    factor->is_whole = !takes_fractions(arena, factor, base);
    return PK_OK;
}

static void read_numbers(pk_arena *arena, pk_factor *factor) {
    factor->numbers = PK_NEW(arena, double, factor->values.count);
    for (size_t i = 0; i < factor->values.count && (i == 0 || factor->unit); i++) {
        const char *unit = read_number(arena, factor, factor->values.items[i], &factor->numbers[i]);
        factor->unit = unit && (i == 0 || strcmp(unit, factor->unit) == 0) ? unit : NULL;
    }
}

pk_status pk_factor_read(pk_arena *arena, const char *text, const char *origin,
                         const pk_rules *base, pk_factor *factor, pk_error *error) {
    const char *end = find_mark(text, "=", true);
    *factor = (pk_factor){.origin = origin, .key = trimmed(arena, text, end)};
    if (!*end || !*factor->key)
        return refuse(factor, "expected KEY=A,B,C or KEY=LOW..HIGH", error);
    factor->written = trimmed(arena, end + 1, end + strlen(end));
    while (*end) {
        const char *start = end + 1;
        end = find_mark(start, ",", false);
        const char *value = trimmed(arena, start, end);
        size_t known = factor->values.count;
        pk_names_add_once(arena, &factor->values, value);
        if (!*value)
            return refuse(factor, "a value is empty", error);
        if (factor->values.count == known)
            return refuse(factor,
                          pk_arena_printf(arena, "'%s' is listed twice", pk_excerpt(arena, value)),
                          error);
    }
    pk_status status = PK_OK;
    for (size_t i = 0; !status && i < factor->values.count; i++)
        status = read_range(arena, factor, factor->values.items[i], base, error);
    if (!status && !pk_factor_is_range(factor))
        read_numbers(arena, factor);
    return status;
}

double pk_factor_setting(const pk_factor *factor, double share) {
    double count = (double)factor->values.count, span = factor->high - factor->low;
    if (!pk_factor_is_range(factor))
        return pk_min(floor(share * count), count - 1);
    if (factor->is_whole && span < RANGE_STEPS)
        return pk_min(factor->low + floor(share * (span + 1)), factor->high);
    double decimals = ceil(log10(RANGE_STEPS / span) - 0.5), power = pow(10, fabs(decimals));
    double exact = factor->low + share * span;
    double rounded = decimals > 0 ? rint(exact * power) / power : rint(exact / power) * power;
    return pk_max(factor->low, pk_min(rounded, factor->high));
}

double pk_factor_share(const pk_factor *factor, double setting) {
    if (!pk_factor_is_range(factor))
        return (setting + 0.5) / (double)factor->values.count;
    double cell = factor->is_whole;
    return (setting - factor->low + cell / 2) / (factor->high - factor->low + cell);
}

const char *pk_factor_text(pk_arena *arena, const pk_factor *factor, double setting) {
    if (!pk_factor_is_range(factor))
        return factor->values.items[(size_t)setting];
    return pk_arena_printf(arena, "%s%s%s%s", factor->before,
                           pk_rounded_text(arena, setting, DIGITS), factor->unit, factor->after);
}

double pk_factor_number(const pk_factor *factor, double setting) {
    if (pk_factor_is_range(factor))
        return setting;
    return factor->unit ? factor->numbers[(size_t)setting] : NAN;
}

pk_status pk_factor_apply(pk_arena *arena, const pk_factor *factor, double setting, pk_rules *rules,
                          pk_error *error) {
    const char *value = pk_factor_text(arena, factor, setting);
    if (pk_factor_is_preset(factor))
        return pk_rules_rebase(rules, value, error);
    return pk_rules_set_from(rules, factor->origin,
                             pk_arena_printf(arena, "%s=%s", factor->key, value), error);
}
