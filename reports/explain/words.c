/* Stored names and figures in a cartographer's words. SQLite formats the numbers, as it groups
 * thousands and ignores the caller's locale. */
#include <string.h>

#include "agents/core/kinds.h"
#include "reports/explain/explanation.h"

const char *pk_explanation_column(const pk_explanation *told, pk_query query, int column) {
    const char *text = pk_query_text(query, column);
    return text ? pk_arena_printf(told->arena, "%s", text) : NULL;
}

const char *pk_explanation_ask(const pk_explanation *told, const char *sql, pk_values parameters) {
    pk_query query = pk_query_begin(told->database, sql, parameters);
    const char *text = pk_query_next(query) ? pk_explanation_column(told, query, 0) : NULL;
    pk_query_end(query);
    return text ? text : "";
}

/* Three digits, so that 0.254 can be seen to exceed 0.25. */
const char *pk_say_number(const pk_explanation *told, double value) {
    return pk_explanation_ask(told,
                              "SELECT iif(abs(?1) >= 100, format('%,d', round(?1)), "
                              "format('%.3g', round(?1, 4)))",
                              PK_VALUES(pk_real(value)));
}

const char *pk_say_count(const pk_explanation *told, int64_t count, const char *one,
                         const char *many) {
    return pk_explanation_ask(told, "SELECT format('%,d %s', ?, ?)",
                              PK_VALUES(pk_integer(count), pk_text(count == 1 ? one : many)));
}

const char *pk_say_place(const pk_explanation *told, pk_point place) {
    const double fineness_mm = 0.002;
    double step = told->units_per_mm * fineness_mm * told->locator.units_per_plane_unit;
    double decimals = pk_clamp(ceil(-log10(step)), 0, 12);
    place = pk_locator_to_map(&told->locator, place);
    return pk_explanation_ask(told, "SELECT format('%.*f,%.*f', ?1, ?2, ?1, ?3)",
                              PK_VALUES(pk_real(decimals), pk_real(place.x), pk_real(place.y)));
}

const char *pk_say_segment_class(const char *class_name) {
    const pk_agent_class *known = pk_agent_class_named(class_name);
    return known && known->title ? known->title : "a stretch";
}

const char *pk_say_operator(const char *name) {
    const pk_operator *const *known = pk_operators;
    while (*known && strcmp((*known)->name, name) != 0)
        known++;
    return *known ? (*known)->action : NULL;
}

const char *pk_say_also(const pk_explanation *told, const char *list, const char *mark,
                        const char *item) {
    return *list && *item ? pk_arena_printf(told->arena, "%s%s%s", list, mark, item)
                          : (*list ? list : item);
}

static const char *filled(const pk_explanation *told, const char *words, const char *figure) {
    const char *gap = strstr(words, "%s");
    return gap ? pk_arena_printf(told->arena, "%.*s%s%s", (int)(gap - words), words, figure,
                                 gap + 2)
               : words;
}

const char *pk_say_fault(const pk_explanation *told, pk_measurement fault, bool with_goal) {
    const pk_constraint *known = pk_constraint_named(fault.constraint);
    pk_wording says = known ? known->says : (pk_wording){0};
    const char *value = pk_say_number(told, fault.value), *goal = pk_say_number(told, fault.goal);
    if (says.one && fault.value == 1)
        return says.one;
    if (!says.value)
        says = (pk_wording){pk_arena_printf(told->arena, "%s at %%s", fault.constraint),
                            "the goal is %s", NULL};
    else if (strcmp(value, goal) == 0)
        value = pk_arena_printf(told->arena, "just %s %s",
                                fault.value > fault.goal ? "over" : "under", value);
    const char *words = filled(told, says.value, value);
    return with_goal && says.goal && !isnan(fault.goal)
               ? pk_arena_printf(told->arena, "%s (%s)", words, filled(told, says.goal, goal))
               : words;
}
