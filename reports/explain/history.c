/* The agents' turns that bear on the subject, and what they left. */

#include "agents/core/kinds.h"
#include "base/sort.h"
#include "reports/explain/explanation.h"

static const double VIOLATION_REACH_MM = 1;

/* The stored tables have no indexes, so each is read once and what matters is indexed here. */
static const char COPY_STATES[] =
    "CREATE TEMP TABLE states AS SELECT id, agent_id, parent_id, operator, parameters, accepted, "
    "  ifnull(reason, '') AS reason, satisfaction FROM perkal_states WHERE agent_id IN involved; "
    "CREATE INDEX temp.states_by_agent ON states (agent_id, id); "
    "CREATE TEMP TABLE marks AS SELECT * FROM perkal_evaluations "
    "  WHERE state_id IN (SELECT id FROM states); "
    "CREATE INDEX temp.marks_by_state ON marks (state_id)";

static const char *say_violation(const pk_explanation *told, pk_query row,
                                 const pk_pointer *fault) {
    pk_arena *arena = told->arena;
    const char *unit = strcmp(fault->unit, "mm2") == 0 ? "mm²" : fault->unit;
    if (*unit && *unit != '%')
        unit = strcmp(unit, "count") == 0 ? "" : pk_arena_printf(arena, " %s", unit);
    const char *figures = fault->constraint;
    const char *waiver = pk_query_text(row, 11);
    if (!isnan(fault->value))
        figures =
            pk_arena_printf(arena, "%s: %s%s", figures, pk_say_number(told, fault->value), unit);
    if (fault->limit > 0)
        figures = pk_arena_printf(arena, "%s, limit %s%s", figures,
                                  pk_say_number(told, fault->limit), unit);
    return pk_arena_printf(arena, "%s: %s (%s)%s. %s",
                           fault->binding ? "Breaks the specification"
                           : waiver       ? pk_arena_printf(arena, "Accepted (%s)", waiver)
                                          : "A warning",
                           pk_query_text(row, 8), figures, pk_query_text(row, 9),
                           strcmp(fault->origin, "inherited") == 0 ? "The source had it too."
                                                                   : "It is new.");
}

static void read_violations(pk_explanation *told) {
    bool is_local = told->segment_id || told->removal_id;
    pk_query rows = pk_query_begin(
        told->database,
        "SELECT x, y, ifnull(constraint_name, ''), value, limit_value, ifnull(unit, ''), "
        "ifnull(origin, ''), binding, ifnull(nullif(reason, ''), 'the limit is passed'), "
        "ifnull(iif((other_layer, other_feature_id) IS NOT (layer, feature_id), ', between ' || "
        "  layer || ':' || feature_id || ' and ' || other_layer || ':' || other_feature_id, ''), "
        "  ''), agent_id, waiver FROM perkal_violations "
        "WHERE ((layer = ?1 AND feature_id = ?2) OR (other_layer = ?1 AND other_feature_id = ?2)) "
        "AND (?3 IS NULL OR agent_id = ?6 OR (x - ?4) * (x - ?4) + (y - ?5) * (y - ?5) <= ?3 * ?3) "
        "ORDER BY binding DESC, origin = 'inherited', id",
        PK_VALUES(pk_text(told->layer), pk_integer(told->feature_id),
                  pk_real(is_local ? VIOLATION_REACH_MM * told->units_per_mm : NAN),
                  pk_real(told->place.x), pk_real(told->place.y), pk_integer(told->segment_id)));
    while (pk_query_next(rows)) {
        pk_pointer fault = {.place = {pk_query_real(rows, 0), pk_query_real(rows, 1)},
                            .constraint = pk_explanation_column(told, rows, 2),
                            .value = pk_query_real(rows, 3),
                            .limit = pk_query_real(rows, 4),
                            .unit = pk_explanation_column(told, rows, 5),
                            .origin = pk_explanation_column(told, rows, 6),
                            .binding = pk_query_integer(rows, 7) != 0};
        fault.text = say_violation(told, rows, &fault);
        PK_PUSH(told->arena, told->violations, fault);
    }
    pk_query_end(rows);
}

/* `told` lists the agents whose every turn is told. A stretch is also reshaped by its neighbours
 * and by groups that it has since left, so `touching` lists the states that redrew the place. */
static void choose_agents(const pk_explanation *told) {
    pk_database *database = told->database;
    pk_database_script(database, "PRAGMA temp_store = MEMORY; "
                                 "CREATE TEMP TABLE involved (id INTEGER PRIMARY KEY); "
                                 "CREATE TEMP TABLE touching (id INTEGER PRIMARY KEY); "
                                 "CREATE TEMP TABLE told (id INTEGER PRIMARY KEY)");
    if (!told->segment_id) {
        pk_database_run(
            database,
            "INSERT OR IGNORE INTO involved SELECT agent_id FROM perkal_agent_features "
            "WHERE layer = ?1 AND feature_id = ?2 UNION SELECT agent_id FROM perkal_revisions r "
            "JOIN perkal_states s ON s.id = state_id WHERE layer = ?1 AND feature_id = ?2",
            PK_VALUES(pk_text(told->layer), pk_integer(told->feature_id)));
        pk_database_script(database,
                           "INSERT INTO told SELECT id FROM perkal_agents WHERE id IN involved "
                           "AND arc IS NULL AND ifnull(class, '') NOT IN ('neck', 'crowd')");
        return;
    }
    pk_database_run(database,
                    "INSERT OR IGNORE INTO told SELECT ?1 UNION SELECT group_id FROM perkal_agents "
                    "WHERE id = ?1 AND group_id NOT NULL",
                    PK_VALUES(pk_integer(told->segment_id)));
    /* On a ring, stations may differ by whole turns. */
    pk_database_run(
        database,
        "INSERT OR IGNORE INTO touching SELECT state_id FROM (SELECT state_id, r.closed, length, "
        "  e.to_station - e.from_station AS span, ?2 - e.from_station AS along "
        "  FROM perkal_edits e JOIN perkal_arcs r ON r.id = e.arc "
        "  WHERE e.arc = (SELECT arc FROM perkal_agents WHERE id = ?1)) "
        "WHERE along - iif(closed, length * (CAST(along / length AS INTEGER) - (along < 0)), 0) "
        "BETWEEN 0 AND span",
        PK_VALUES(pk_integer(told->segment_id), pk_real(told->station)));
    pk_database_script(database, "INSERT INTO involved SELECT id FROM told UNION "
                                 "SELECT agent_id FROM perkal_states WHERE id IN touching");
}

static pk_told_state read_step(const pk_explanation *told, pk_query row, pk_query marks) {
    pk_told_state step = {.state_id = pk_query_integer(row, 0),
                          .parent_id = pk_query_integer(row, 1),
                          .operation = pk_explanation_column(told, row, 2),
                          .parameters = pk_explanation_column(told, row, 3),
                          .accepted = pk_query_integer(row, 4) != 0,
                          .reason = pk_explanation_column(told, row, 5),
                          .satisfaction = pk_query_real(row, 6)};
    pk_query_bind(marks, PK_VALUES(pk_integer(step.state_id)));
    while (pk_query_next(marks))
        PK_PUSH(told->arena, step.measurements,
                (pk_measurement){pk_explanation_column(told, marks, 0), pk_query_real(marks, 1),
                                 pk_query_real(marks, 2), pk_query_real(marks, 3)});
    return step;
}

/* It is most often the latest. */
static const pk_told_state *parent_of(const pk_waking *turn, const pk_told_state *step) {
    for (size_t i = turn->trials.count; i--;)
        if (turn->trials.items[i].state_id <= step->parent_id)
            return &turn->trials.items[i];
    return &turn->found;
}

static const char *title_of(const pk_explanation *told, const pk_waking *turn,
                            const char *stranger) {
    if (turn->agent_id == told->segment_id)
        return "This stretch, on its own";
    if (strcmp(turn->kind, "segment") == 0)
        return "Along with a neighbouring stretch";
    if (strcmp(turn->kind, "feature") == 0)
        return stranger ? pk_arena_printf(told->arena, "Its neighbour %s", stranger)
                        : "The feature as a whole";
    const pk_agent_class *known = pk_agent_class_named(turn->class_name);
    if (known && known->title)
        return known->title;
    return pk_arena_printf(told->arena, "As one of a %s",
                           turn->class_name ? turn->class_name : turn->kind);
}

static int by_time(const void *one, const void *other) {
    const pk_waking *a = one, *b = other;
    return PK_COMPARE(a->found.state_id, b->found.state_id);
}

/* A turn runs from a state without a parent to the agent's next such state. */
static const char TURNS[] =
    "WITH numbered AS (SELECT *, sum(parent_id IS NULL) OVER (PARTITION BY agent_id ORDER BY id) "
    "  AS turn FROM states WHERE ?1 OR agent_id IN told), "
    "chosen AS (SELECT *, max(id IN touching) OVER (PARTITION BY agent_id, turn) AS touches "
    "  FROM numbered) "
    "SELECT s.id, parent_id, operator, parameters, accepted, reason, satisfaction, agent_id, "
    "ifnull(kind, ''), class, nullif(features, ?3 || ':' || ?4) "
    "FROM chosen s JOIN perkal_agents a ON a.id = agent_id "
    "WHERE (agent_id IN told OR touches) AND ?2 IN (0, s.id) ORDER BY agent_id, s.id";

static void read_turns(pk_explanation *told) {
    pk_query rows =
        pk_query_begin(told->database, TURNS,
                       PK_VALUES(pk_integer(told->segment_id), pk_integer(told->removal_id),
                                 pk_text(told->layer), pk_integer(told->feature_id)));
    pk_query marks = pk_query_begin(told->database,
                                    "SELECT ifnull(constraint_name, ''), value, goal, satisfaction "
                                    "FROM marks WHERE state_id = ? ORDER BY id",
                                    PK_NO_VALUES);
    pk_waking *turn = NULL;
    while (pk_query_next(rows)) {
        pk_told_state step = read_step(told, rows, marks);
        bool is_same_agent = turn && turn->agent_id == pk_query_integer(rows, 7);
        /* A feature wakes for each of its small rings. Those are told as one turn. */
        if (is_same_agent && !step.operation && pk_ring_area_of(&step) >= 0 &&
            step.measurements.count == 1 && pk_ring_area_of(&turn->found) >= 0)
            continue;
        if (!is_same_agent || !step.operation) {
            PK_PUSH(told->arena, told->turns,
                    (pk_waking){.agent_id = pk_query_integer(rows, 7),
                                .kind = pk_explanation_column(told, rows, 8),
                                .class_name = pk_explanation_column(told, rows, 9),
                                .found.state_id = step.state_id});
            turn = &told->turns.items[told->turns.count - 1];
            turn->title = title_of(told, turn, pk_query_text(rows, 10));
        }
        pk_say_step(told, &step, parent_of(turn, &step));
        if (step.operation)
            PK_PUSH(told->arena, turn->trials, step);
        else
            turn->found = step;
    }
    pk_query_end(marks);
    pk_query_end(rows);
    PK_SORT(told->turns, by_time);
}

/* A stretch is measured before anything is tried, and that is no turn but what was wrong. */
static void set_survey_apart(pk_explanation *told) {
    for (size_t i = 0; i < told->turns.count; i++) {
        pk_waking *turn = &told->turns.items[i];
        if (turn->agent_id != told->segment_id || !turn->found.result)
            continue;
        for (size_t k = 0; k < turn->found.measurements.count; k++)
            if (turn->found.measurements.items[k].satisfaction < 1)
                PK_PUSH(told->arena, told->wrong,
                        pk_say_fault(told, turn->found.measurements.items[k], true));
        if (turn->trials.count == 0)
            memmove(turn, turn + 1, (--told->turns.count - i) * sizeof *turn);
        return;
    }
}

void pk_explanation_read_history(pk_explanation *told) {
    read_violations(told);
    choose_agents(told);
    pk_database_script(told->database, COPY_STATES);
    read_turns(told);
    set_survey_apart(told);
}
