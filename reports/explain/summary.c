/* The few sentences with which an explanation opens. */
#include <string.h>

#include "reports/explain/explanation.h"
#include "rules/resolve.h"

#define SAY(told, ...)                                                                             \
    PK_PUSH((told)->arena, (told)->summary, pk_arena_printf((told)->arena, __VA_ARGS__))
#define SUBJECT(told) PK_VALUES(pk_text((told)->layer), pk_integer((told)->feature_id))

typedef struct rule_reading {
    pk_explanation *told;
    pk_rules *rules;
} rule_reading;

static bool is_filtered(const pk_explanation *told) {
    return told->rule && strcmp(told->rule, "keep") == 0;
}

static pk_status quote_rules(void *context) {
    const rule_reading *reading = context;
    pk_explanation *told = reading->told;
    if (is_filtered(told)) {
        const char *condition = pk_rules_keep(reading->rules, told->layer).text;
        if (condition)
            SAY(told, "The condition is: %s", condition);
        return PK_OK;
    }
    /* With a metre as the unit, a millimetre on the map is a thousandth of the scale. */
    double per_mm = told->scale / 1000;
    pk_limits limits;
    if (pk_rules_limits(told->arena, reading->rules, told->layer, NULL, per_mm, &limits, NULL))
        return PK_OK;
    SAY(told,
        "%s for a %s mm line and %s mm of white, so a bend narrower than %s mm clogs; a line may "
        "move %s mm.",
        pk_rules_override_count(reading->rules, told->layer)
            ? "Overrides aside, the layer's rules ask"
            : "The rules ask",
        pk_say_number(told, limits.line_width / per_mm),
        pk_say_number(told, limits.min_gap / per_mm),
        pk_say_number(told, pk_epsilon(&limits) / per_mm),
        pk_say_number(told, pk_farthest_shift(&limits) / per_mm));
    return PK_OK;
}

/* Rules that name a caller's own operator cannot be read here, and the explanation does without. */
static void say_rules(pk_explanation *told) {
    const char *yaml = pk_explanation_ask(told, "SELECT rules FROM perkal_run", PK_NO_VALUES);
    rule_reading reading = {told, NULL};
    pk_error error;
    pk_status status = pk_rules_parse(yaml, told->path, &reading.rules, &error);
    if (!status)
        status = pk_arena_try(told->arena, NULL, quote_rules, &reading, &error);
    pk_rules_free(reading.rules);
    if (status == PK_NO_MEMORY)
        pk_arena_fail(told->arena);
}

static void say_departure(pk_explanation *told, const char *heir) {
    if (is_filtered(told))
        SAY(told, "It was filtered out%s: it does not meet its layer's 'keep' condition.",
            told->turns.count ? "" : " before any agent saw it");
    else
        SAY(told, "It was %s%s%s%s%s.", told->fate, heir ? " into " : "", heir ? heir : "",
            told->rule ? ", by the rule " : "", told->rule ? told->rule : "");
}

static void say_stay(pk_explanation *told, int64_t before, int64_t after, int64_t parts_removed) {
    bool is_worked = *pk_explanation_ask(
        told,
        "SELECT 1 FROM perkal_agents WHERE id IN involved AND ((kind = 'segment' AND outcome IN "
        "('satisfied', 'improved')) OR (kind = 'feature' AND id IN "
        "(SELECT agent_id FROM states WHERE accepted)) OR (outcome = 'unresolved' AND EXISTS "
        "(SELECT 1 FROM states WHERE accepted)))",
        PK_NO_VALUES);
    if (before == 0)
        SAY(told, "It has no geometry, and was passed through as it was.");
    else if (!is_worked && before == after && !parts_removed)
        SAY(told, "It was left unchanged%s.",
            told->violations.count || told->wrong.count ||
                    *pk_explanation_ask(
                        told,
                        "SELECT 1 FROM perkal_agents WHERE id IN involved AND outcome = "
                        "'unresolved'",
                        PK_NO_VALUES)
                ? ""
                : ": nothing was wrong with it");
    else
        SAY(told, "It is on the map, with %s where it had %s.",
            pk_say_count(told, after, "vertex", "vertices"), pk_say_number(told, (double)before));
    if (is_worked && told->greatest_shift_mm > 0)
        SAY(told, "No step moved its line more than %s mm.",
            pk_say_number(told, told->greatest_shift_mm));
    if (parts_removed)
        SAY(told, "It lost %s%s%s.",
            pk_say_count(told, parts_removed, "part or hole", "parts or holes"),
            told->rule ? " to the rule " : "", told->rule ? told->rule : "");
}

/* A feature that an agent added has no lineage, but its revisions tell as much. */
static void say_arrival(pk_explanation *told) {
    SAY(told, "%s",
        pk_explanation_ask(
            told,
            "SELECT group_concat(iif(change = 'added', "
            "  iif(after_edits AND other_layer = layer, 'It is a piece that was cut from ', "
            "    'It is not in the source: an agent added it, after the model of '), "
            "  'Then it was ' || change || iif(other_layer IS NULL, '', ' into ')) || "
            "  ifnull(other_layer || ':' || other_feature_id, '') || '.', ' ') "
            "FROM (SELECT * FROM perkal_revisions WHERE layer = ? AND feature_id = ? "
            "  AND change NOT IN ('redrawn', 'masked', 'indexed') ORDER BY id)",
            SUBJECT(told)));
}

/* A block notes for each house why it had to go. */
static void say_cause(pk_explanation *told) {
    /* A map of the first release lacks the column. */
    pk_database trial = *told->database;
    const char *why = pk_database_text(
        &trial, told->arena,
        "SELECT json_extract(parameters, '$.why') FROM perkal_revisions WHERE layer = ? AND "
        "feature_id = ? AND json_valid(parameters) ORDER BY id DESC LIMIT 1",
        SUBJECT(told));
    if (why && *why)
        SAY(told, "The cause: %s.", why);
}

static void say_masks(pk_explanation *told) {
    if (*pk_explanation_ask(told,
                            "SELECT 1 FROM perkal_revisions WHERE layer = ? AND feature_id = ? "
                            "AND change = 'masked'",
                            SUBJECT(told)))
        SAY(told, "It is masked: it stays in the data, but is not drawn.");
}

static void say_fate(pk_explanation *told) {
    if (strcmp(told->fate, "added") == 0)
        say_arrival(told);
    pk_query row = pk_query_begin(
        told->database,
        "SELECT into_layer || ':' || into_feature_id, vertices_before, vertices_after, "
        "parts_removed, note FROM perkal_lineage WHERE layer = ? AND feature_id = ?",
        SUBJECT(told));
    if (pk_query_next(row)) {
        if (strcmp(told->fate, "kept") == 0)
            say_stay(told, pk_query_integer(row, 1), pk_query_integer(row, 2),
                     pk_query_integer(row, 3));
        else
            say_departure(told, pk_query_text(row, 0));
        if (pk_query_text(row, 4))
            SAY(told, "Noted on reading: %s.", pk_query_text(row, 4));
    }
    pk_query_end(row);
    say_cause(told);
    say_masks(told);
    const char *gained = pk_explanation_ask(
        told,
        "SELECT group_concat(name, ', ') FILTER (WHERE n <= 5) || "
        "iif(count(*) > 5, format(' and %,d more', count(*) - 5), '') "
        "FROM (SELECT layer || ':' || feature_id AS name, row_number() OVER (ORDER BY id) AS n "
        "FROM perkal_lineage WHERE into_layer = ? AND into_feature_id = ?)",
        SUBJECT(told));
    if (*gained)
        SAY(told, "It took in %s.", gained);
}

static const char *say_outcome(const char *outcome, bool was_wrong) {
    if (strcmp(outcome, "unchanged") == 0)
        return was_wrong ? "It was left as it was."
                         : "Nothing was wrong with it, and it was left unchanged.";
    if (strcmp(outcome, "satisfied") == 0)
        return was_wrong ? "It was redrawn, and now meets all its constraints."
                         : "Nothing was wrong with it; it was redrawn with the line around it.";
    if (strcmp(outcome, "improved") == 0)
        return "It was redrawn and improved, but does not meet every constraint.";
    return strcmp(outcome, "unresolved") == 0 ? "It could not be mended." : NULL;
}

static void say_stretch(pk_explanation *told) {
    pk_query row = pk_query_begin(told->database,
                                  "SELECT class, to_station - from_station, ifnull(outcome, ''), "
                                  "iif(features IS NOT ?2 || ':' || ?3, features, NULL) "
                                  "FROM perkal_agents WHERE id = ?1",
                                  PK_VALUES(pk_integer(told->segment_id), pk_text(told->layer),
                                            pk_integer(told->feature_id)));
    if (pk_query_next(row)) {
        const char *owners = pk_query_text(row, 3);
        SAY(told, "Here the source has %s, %s mm long%s%s.",
            pk_say_segment_class(pk_query_text(row, 0)),
            pk_say_number(told, pk_query_real(row, 1) / told->units_per_mm),
            owners ? ", shared by " : "", owners ? owners : "");
        const char *words = say_outcome(pk_query_text(row, 2), told->wrong.count > 0);
        SAY(told, "%s%s", words ? words : "Its outcome: ", words ? "" : pk_query_text(row, 2));
    }
    pk_query_end(row);
}

static void say_remainder(pk_explanation *told) {
    int64_t binding = 0;
    for (size_t i = 0; i < told->violations.count; i++)
        binding += told->violations.items[i].binding;
    int64_t others = (int64_t)told->violations.count - binding;
    if (binding)
        SAY(told, "It breaks the specification in %s.",
            pk_say_count(told, binding, "place", "places"));
    else if (others)
        SAY(told, "The specification is met here, with %s.",
            pk_say_count(told, others, "warning", "warnings"));
    else if (strcmp(told->fate, "kept") == 0 && !told->segment_id && !told->removal_id)
        SAY(told, "No violation remains.");
}

void pk_explanation_summarize(pk_explanation *told) {
    if (told->segment_id)
        say_stretch(told);
    else if (told->removal_id && strcmp(told->fate, "kept") == 0)
        SAY(told, "Here the source has a part or hole that was eliminated. The feature itself is "
                  "on the map.");
    else
        say_fate(told);
    say_remainder(told);
    if (told->wrong.count || is_filtered(told))
        say_rules(told);
    if (told->is_abridged)
        SAY(told, "The map was made with --history accepted, so trials that were refused or "
                  "rolled back are neither told nor counted.");
}
