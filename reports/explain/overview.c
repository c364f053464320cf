/* A whole feature, which may have thousands of agents: totals, and the places worth a look. */
#include <string.h>

#include "reports/explain/explanation.h"

/* Stretches overlap at their ends, so they are counted and their faults are not summed. */
static void tally_faults(pk_explanation *told) {
    pk_query rows = pk_query_begin(
        told->database,
        "WITH firsts AS (SELECT min(s.id) AS id FROM states s JOIN perkal_agents a "
        "  ON a.id = agent_id WHERE kind = 'segment' GROUP BY agent_id) "
        "SELECT ifnull(constraint_name, ''), count(*), (SELECT count(*) FROM firsts), value, goal, "
        "max(abs(value - ifnull(goal, 0))) FROM marks WHERE state_id IN firsts AND satisfaction < "
        "1 "
        "GROUP BY constraint_name "
        "ORDER BY constraint_name <> 'pockets', constraint_name = 'granularity', count(*) DESC",
        PK_NO_VALUES);
    while (pk_query_next(rows)) {
        int64_t count = pk_query_integer(rows, 1);
        const char *worst =
            pk_say_fault(told,
                         (pk_measurement){pk_query_text(rows, 0), pk_query_real(rows, 3),
                                          pk_query_real(rows, 4), 0},
                         true);
        PK_PUSH(told->arena, told->wrong,
                pk_arena_printf(
                    told->arena, "%s of %s failed '%s'%s %s", pk_say_number(told, (double)count),
                    pk_say_count(told, pk_query_integer(rows, 2), "stretch", "stretches"),
                    pk_query_text(rows, 0), count > 1 ? "; the worst had" : ", with", worst));
    }
    pk_query_end(rows);
}

static void tally_trials(pk_explanation *told) {
    pk_query rows =
        pk_query_begin(told->database,
                       "SELECT operator, count(*), sum(accepted), "
                       "sum(NOT accepted AND reason NOT LIKE 'rolled back%') FROM states "
                       "WHERE operator NOT NULL GROUP BY operator ORDER BY 3 DESC, 2 DESC, 1",
                       PK_NO_VALUES);
    while (pk_query_next(rows))
        PK_PUSH(told->arena, told->operators,
                (pk_operator_count){pk_explanation_column(told, rows, 0), pk_query_integer(rows, 1),
                                    pk_query_integer(rows, 2), pk_query_integer(rows, 3)});
    pk_query_end(rows);
    rows = pk_query_begin(told->database,
                          "SELECT substr(reason, 10), count(*) FROM states "
                          "WHERE reason LIKE 'refused: %' GROUP BY 1 ORDER BY 2 DESC, 1",
                          PK_NO_VALUES);
    while (pk_query_next(rows))
        PK_PUSH(
            told->arena, told->refusals,
            (pk_refusal_tally){pk_explanation_column(told, rows, 0), pk_query_integer(rows, 1)});
    pk_query_end(rows);
}

/* One stretch, the least satisfied, stands for a group. First come those that are not mended, then
 * those where a bend was given up, then those that took most trials. */
static const char PLACES[] =
    "WITH stretches AS (SELECT id, group_id, class, outcome, to_station - from_station AS length, "
    "  satisfaction_before, min(satisfaction_before - (outcome IN ('unresolved', 'improved'))) "
    "  FROM perkal_agents WHERE id IN involved AND kind = 'segment' GROUP BY ifnull(group_id, "
    "id)), "
    "work AS (SELECT t.*, count(*) AS tried, sum(accepted) AS kept, "
    "  max(accepted AND operator = 'fill') AS filled, "
    "  group_concat(DISTINCT iif(accepted, ' ' || operator, NULL)) AS operators "
    "  FROM stretches t JOIN states s ON s.agent_id IN (t.id, t.group_id) "
    "  WHERE operator NOT NULL GROUP BY t.id) "
    "SELECT (SELECT geom FROM perkal_agents WHERE id = work.id), class, length, tried, kept, "
    "operators, ifnull(outcome, ''), filled FROM work ORDER BY outcome = 'unresolved' DESC, "
    "filled DESC, outcome = 'improved' DESC, tried - kept DESC, satisfaction_before, id LIMIT 5";

static const char *say_ending(const char *outcome, bool filled) {
    if (strcmp(outcome, "unresolved") == 0)
        return " It could not be mended.";
    if (filled)
        return " A bend that would not open was closed.";
    return strcmp(outcome, "improved") == 0 ? " It is better, but not all is met." : "";
}

static void choose_places(pk_explanation *told) {
    pk_arena *arena = told->arena;
    pk_query rows = pk_query_begin(told->database, PLACES, PK_NO_VALUES);
    while (pk_query_next(rows)) {
        pk_stored_shape shape;
        if (!pk_shape_of_blob(arena, pk_query_blob(rows, 0), &shape) || !shape.path_count ||
            shape.paths[0].line.count < 2)
            continue;
        pk_line line = shape.paths[0].line;
        const pk_point *middle = line.points + line.count / 2;
        const char *operators = pk_query_text(rows, 5);
        char *text = pk_arena_printf(
            arena, "%s, %s mm long: %s, %s kept%s.%s", pk_say_segment_class(pk_query_text(rows, 1)),
            pk_say_number(told, pk_query_real(rows, 2) / told->units_per_mm),
            pk_say_count(told, pk_query_integer(rows, 3), "trial", "trials"),
            operators ? pk_say_number(told, pk_query_real(rows, 4)) : "none",
            operators ? pk_arena_printf(arena, " (%s)", operators + 1) : "",
            say_ending(pk_query_text(rows, 6), pk_query_integer(rows, 7) != 0));
        *text = (char)(*text - 'a' + 'A');
        PK_PUSH(arena, told->places,
                (pk_pointer){.place = pk_lerp(middle[-1], middle[0], 0.5), .text = text});
    }
    pk_query_end(rows);
}

/* A group's figure may be that of a neighbour's line, so this is a bound. */
static void find_greatest_shift(pk_explanation *told) {
    pk_query row = pk_query_begin(told->database,
                                  "SELECT max(value) FROM marks JOIN states s ON s.id = state_id "
                                  "WHERE accepted AND constraint_name = 'shift'",
                                  PK_NO_VALUES);
    if (pk_query_next(row) && pk_query_real(row, 0) > 0)
        told->greatest_shift_mm = pk_query_real(row, 0);
    pk_query_end(row);
}

void pk_explanation_survey_feature(pk_explanation *told) {
    find_greatest_shift(told);
    tally_faults(told);
    tally_trials(told);
    choose_places(told);
}
