/* QGIS reads much of SQLite's SQL otherwise, or not at all. So a condition is handed over only if
 * it compares fields with constants of their own type; any other goes by feature id. */
#include "store/output/styles_filter.h"

#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
static const char WORD[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_" DIGITS;
static const char SPACE[] = " \t\n";

typedef struct scanner {
    pk_database *database;
    pk_arena *arena;
    const char *layer;
    const char *rest;
} scanner;

static bool skip(scanner *s, size_t bytes) {
    s->rest += bytes;
    s->rest += strspn(s->rest, SPACE);
    return bytes > 0;
}

static bool take(scanner *s, const char *token) {
    size_t bytes = strlen(token);
    bool is_whole = !strchr(WORD, *token) || strspn(s->rest, WORD) == bytes;
    return is_whole && strncasecmp(s->rest, token, bytes) == 0 && skip(s, bytes);
}

/* "text" or "number" for a field of that kind, and otherwise NULL. */
static const char *take_field(scanner *s) {
    size_t quotes = *s->rest == '"';
    size_t bytes = quotes ? strcspn(s->rest + 1, "\"\\\t\n\r") : strspn(s->rest, WORD);
    if (quotes ? s->rest[1 + bytes] != '"' : strspn(s->rest, DIGITS) > 0)
        return NULL;
    const char *name = pk_arena_printf(s->arena, "%.*s", (int)bytes, s->rest + quotes);
    skip(s, bytes + 2 * quotes);
    return pk_database_text(s->database, s->arena,
                            "SELECT CASE WHEN type LIKE 'TEXT%' THEN 'text' WHEN type IN "
                            "('INTEGER', 'MEDIUMINT', 'SMALLINT', 'REAL') THEN 'number' END "
                            "FROM pragma_table_info(?) WHERE name = ? COLLATE NOCASE",
                            PK_VALUES(pk_text(s->layer), pk_text(name)));
}

static bool take_constant(scanner *s, const char *kind) {
    if (strcmp(kind, "number") == 0) {
        take(s, "-");
        return skip(s, strspn(s->rest, DIGITS "."));
    }
    if (*s->rest != '\'')
        return false;
    size_t end = 1;
    while ((unsigned char)s->rest[end] >= ' ' && !strchr("'\\", s->rest[end]))
        end++;
    return s->rest[end] == '\'' && skip(s, end + 1);
}

static bool take_comparison(scanner *s) {
    static const char *const signs[] = {"<=", ">=", "<>", "!=", "=", "<", ">"};
    const char *kind = take_field(s);
    if (!kind)
        return false;
    for (size_t i = 0; i < PK_COUNT(signs); i++)
        if (take(s, signs[i]))
            return take_constant(s, kind);
    bool tests_null = take(s, "is");
    take(s, "not");
    if (tests_null)
        return take(s, "null");
    bool is_list = take(s, "in") && take(s, "(") && take_constant(s, kind);
    while (is_list && take(s, ","))
        is_list = take_constant(s, kind);
    return is_list && take(s, ")");
}

/* SQLite has checked that its brackets match. */
static bool is_portable(scanner s) {
    skip(&s, 0);
    do {
        while (take(&s, "(") || take(&s, "not"))
            continue;
        if (!take_comparison(&s))
            return false;
        while (take(&s, ")"))
            continue;
    } while (take(&s, "and") || take(&s, "or"));
    return !*s.rest;
}

/* From this id on, up to the next run's. */
typedef struct id_run {
    int64_t first_fid;
    bool matches;
} id_run;

/* A binary search, since QGIS would walk a list of ids anew for every feature. */
// NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the count
static const char *search_among(pk_arena *arena, const id_run *runs, size_t count) {
    if (count < 2)
        return count && runs->matches ? "true" : "false";
    size_t half = count / 2;
    return pk_arena_printf(arena, "if($id < %lld, %s, %s)", (long long)runs[half].first_fid,
                           search_among(arena, runs, half),
                           search_among(arena, runs + half, count - half));
}

static const char *expression_of(pk_database *database, pk_arena *arena,
                                 const pk_symbology *symbology, size_t condition) {
    const char *sql = symbology->conditions.items[condition];
    if (condition >= symbology->override_count)
        return pk_sql_name(arena, sql);
    if (is_portable((scanner){database, arena, symbology->layer, sql}))
        return pk_arena_printf(arena, "(%s)", sql);
    PK_LIST(id_run) runs = {0};
    for (size_t i = 0; i < symbology->features.count; i++) {
        pk_classified feature = symbology->features.items[i];
        bool matches = symbology->classes.items[feature.class_index].matches[condition];
        if (!runs.count || runs.items[runs.count - 1].matches != matches)
            PK_PUSH(arena, runs, (id_run){feature.fid, matches});
    }
    return search_among(arena, runs.items, runs.count);
}

/* Whether a class that meets all that `own` meets also meets the condition. */
static bool is_met_by_narrower(const pk_symbology *symbology, const bool *own, size_t condition) {
    for (size_t i = 0; i < symbology->classes.count; i++) {
        const bool *other = symbology->classes.items[i].matches;
        bool is_narrower = other[condition];
        for (size_t k = 0; is_narrower && k < symbology->conditions.count; k++)
            is_narrower = other[k] || !own[k];
        if (is_narrower)
            return true;
    }
    return false;
}

static const char *joined(pk_arena *arena, const char *first, const char *word, const char *next) {
    return *first ? pk_arena_printf(arena, "%s %s %s", first, word, next) : next;
}

const char **pk_style_filters(pk_database *database, pk_arena *arena,
                              const pk_symbology *symbology) {
    size_t count = symbology->conditions.count;
    const char **expressions = PK_NEW(arena, const char *, count);
    for (size_t k = 0; k < count; k++)
        expressions[k] = expression_of(database, arena, symbology, k);
    const char **filters = PK_NEW(arena, const char *, symbology->classes.count);
    for (size_t i = 0; i < symbology->classes.count; i++) {
        const bool *own = symbology->classes.items[i].matches;
        const char *met = "", *unmet = "";
        for (size_t k = 0; k < count; k++)
            if (own[k])
                met = joined(arena, met, "AND", expressions[k]);
            else if (is_met_by_narrower(symbology, own, k))
                unmet = joined(arena, unmet, "OR", expressions[k]);
        filters[i] = *unmet ? joined(arena, met, "AND",
                                     pk_arena_printf(arena, "NOT coalesce(%s, false)", unmet))
                            : met;
    }
    return filters;
}
