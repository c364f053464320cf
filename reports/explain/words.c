/* Stored names and figures in a cartographer's words. SQLite formats the numbers, as it groups
 * thousands and ignores the caller's locale. */
#include <string.h>

#include "reports/explain/explanation.h"

typedef struct phrase {
    const char *name, *words;
} phrase;

static const phrase OPERATORS[] = {
    {"relax", "ease the line into shape"},
    {"gaussian", "smooth the line"},
    {"simplify", "drop vertices that add nothing"},
    {"depress", "push the banks apart"},
    {"widen", "widen the neck"},
    {"balloon", "inflate the bend"},
    {"carve", "open the bend to the disc's width"},
    {"fill", "close the bend"},
    {"join", "smooth the joins"},
    {"chain", "join the pieces"},
    {"mend", "make it a valid polygon"},
    {"snap", "join its outline with its neighbours'"},
    {"median", "draw one line between the parallels"},
    {"junction", "draw the loop as one junction"},
    {"merge", "merge them"},
    {"to_point", "show it as a point"},
    {"to_line", "show it as a line"},
    {"move_island", "move it away"},
    {"drop_side", "leave out one side"},
    {"trim", "trim it"},
    {"inherit", "take it over from the sheet before"},
    {"enlarge", "enlarge it"},
    {"eliminate", "leave it out"},
    {"displace", "move it"},
    {"carry", "carry it along"},
    {"typify", "show them by one symbol"},
    {"aggregate", "show them as an area"},
    {"clip", "cut it back"},
    {"bendsimplify", "cut off small bends"},
    {"douglas_peucker", "thin the vertices"},
    {"visvalingam_whyatt", "thin the vertices"},
    {0},
};

/* Faults that have no figure. */
static const phrase FACTS[] = {
    {"invalid", "that it is not a valid polygon"},
    {"snap", "that its outline almost matches a neighbour's"},
    {"series", "that a larger scale has dropped it"},
    {"derive_from", "that it is to start from the sheet before"},
    {0},
};

static const phrase CLASSES[] = {
    {"A", "a single narrow bend"},
    {"B", "a run of narrow bends"},
    {"C", "one bank of a neck or strait"},
    {"D", "a stretch of open line"},
    {0},
};

static const char *look_up(const phrase *phrases, const char *name) {
    while (phrases->name && (!name || strcmp(phrases->name, name) != 0))
        phrases++;
    return phrases->words;
}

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
    const char *words = look_up(CLASSES, class_name);
    return words ? words : "a stretch";
}

const char *pk_say_operator(const char *name) {
    return look_up(OPERATORS, name);
}

const char *pk_say_also(const pk_explanation *told, const char *list, const char *mark,
                        const char *item) {
    return *list && *item ? pk_arena_printf(told->arena, "%s%s%s", list, mark, item)
                          : (*list ? list : item);
}

static const char *say_counted_fault(const pk_explanation *told, pk_measurement fault) {
    static const struct {
        const char *name, *one, *many;
    } counted[] = {
        {"pockets", "place too narrow to read", "places too narrow to read"},
        {"granularity", "kink or needless vertex", "kinks or needless vertices"},
        {"orphan", "line joined to no other", "lines joined to no other"},
        {"relations", "relation broken", "relations broken"},
        {"critical_points", "cape or bay head cut off", "capes or bay heads cut off"},
    };
    for (size_t i = 0; i < PK_COUNT(counted); i++)
        if (strcmp(counted[i].name, fault.constraint) == 0 && fault.value >= 1 &&
            fault.value < 1e15)
            return pk_say_count(told, llround(fault.value), counted[i].one, counted[i].many);
    return NULL;
}

const char *pk_say_fault(const pk_explanation *told, pk_measurement fault, bool with_goal) {
    static const struct {
        const char *name, *before, *unit, *after, *bound;
    } measured[] = {
        {"separation", "", " mm", " of line too close to another", NULL},
        {"symbols", "a gap of ", " mm", " round the symbol", "needed"},
        {"offset", "the line ", " mm", " from where it was", NULL},
        {"cluster", "a cluster of ", "", " points", NULL},
        {"shift", "the line ", " mm", " from its source", "allowed"},
        {"loss", "an inlet or cape cut short by ", " mm", "", "allowed"},
        {"area", "the area off by ", "%", "", "allowed"},
        {"unmerged", "a gap of only ", " mm", "", "needed"},
        {"min_width", "a width of only ", " mm", "", "needed"},
        {"island_gap", "a strait of only ", " mm", "", "needed"},
        {"min_area", "an area of only ", " mm²", "", "needed"},
        {"min_mesh", "a mesh of only ", " mm²", "", "needed"},
        {"min_dangle", "a dead end of only ", " mm", "", "needed"},
        {"min_length", "a length of only ", " mm", "", "needed"},
        {"loop_cover", "", "%", " of a loop's side close beside another", "is too much"},
        {"count", "the layer's objects at ", "", "", "allowed"},
    };
    const char *words = look_up(FACTS, fault.constraint);
    words = words ? words : say_counted_fault(told, fault);
    if (words)
        return words;
    pk_arena *arena = told->arena;
    const char *value = pk_say_number(told, fault.value);
    const char *goal = pk_say_number(told, fault.goal);
    with_goal &= !isnan(fault.goal);
    for (size_t i = 0; i < PK_COUNT(measured); i++) {
        if (strcmp(measured[i].name, fault.constraint) != 0)
            continue;
        const char *hair = fault.value > fault.goal ? "just over " : "just under ";
        words = pk_arena_printf(arena, "%s%s%s%s%s", measured[i].before,
                                strcmp(value, goal) == 0 ? hair : "", value, measured[i].unit,
                                measured[i].after);
        return with_goal && measured[i].bound ? pk_arena_printf(arena, "%s (%s%s %s)", words, goal,
                                                                measured[i].unit, measured[i].bound)
                                              : words;
    }
    words = pk_arena_printf(arena, "%s at %s", fault.constraint, value);
    return with_goal ? pk_arena_printf(arena, "%s (the goal is %s)", words, goal) : words;
}
