/* The few sentences with which an account opens. */
#include <string.h>

#include "reports/explain/explanation.h"
#include "rules/resolve.h"

#define SAY(account, ...)                                                                          \
    PK_PUSH((account)->arena, (account)->summary, pk_arena_printf((account)->arena, __VA_ARGS__))
#define SUBJECT(account) PK_VALUES(pk_text((account)->layer), pk_integer((account)->feature_id))

typedef struct rule_reading {
    pk_account *account;
    pk_rules *rules;
} rule_reading;

static bool is_filtered(const pk_account *account) {
    return account->rule && strcmp(account->rule, "keep") == 0;
}

static pk_status quote_rules(void *context) {
    const rule_reading *reading = context;
    pk_account *account = reading->account;
    if (is_filtered(account)) {
        const char *condition = pk_rules_keep(reading->rules, account->layer).text;
        if (condition)
            SAY(account, "The condition is: %s", condition);
        return PK_OK;
    }
    /* With a metre as the unit, a millimetre on the map is a thousandth of the scale. */
    double per_mm = account->scale / 1000;
    pk_limits limits;
    if (pk_rules_limits(account->arena, reading->rules, account->layer, NULL, per_mm, &limits,
                        NULL))
        return PK_OK;
    SAY(account,
        "%s for a %s mm line and %s mm of white, so a bend narrower than %s mm clogs; a line may "
        "move %s mm.",
        pk_rules_override_count(reading->rules, account->layer)
            ? "Overrides aside, the layer's rules ask"
            : "The rules ask",
        pk_say_number(account, limits.line_width / per_mm),
        pk_say_number(account, limits.min_gap / per_mm),
        pk_say_number(account, pk_epsilon(&limits) / per_mm),
        pk_say_number(account, limits.max_shift / per_mm));
    return PK_OK;
}

/* Rules that name a caller's own operator cannot be read here, and the account does without. */
static void say_rules(pk_account *account) {
    const char *yaml = pk_account_ask(account, "SELECT rules FROM perkal_run", PK_NO_VALUES);
    rule_reading reading = {account, NULL};
    pk_error error;
    pk_status status = pk_rules_parse(yaml, account->path, &reading.rules, &error);
    if (!status)
        status = pk_arena_try(account->arena, NULL, quote_rules, &reading, &error);
    pk_rules_free(reading.rules);
    if (status == PK_NO_MEMORY)
        pk_arena_fail(account->arena);
}

static void say_departure(pk_account *account, const char *heir) {
    if (is_filtered(account))
        SAY(account, "It was filtered out before any agent saw it: it does not meet its layer's "
                     "'keep' condition.");
    else
        SAY(account, "It was %s%s%s%s%s.", account->fate, heir ? " into " : "", heir ? heir : "",
            account->rule ? ", by the rule " : "", account->rule ? account->rule : "");
}

static void say_stay(pk_account *account, int64_t before, int64_t after, int64_t parts_removed) {
    bool is_worked = *pk_account_ask(
        account,
        "SELECT 1 FROM perkal_agents WHERE id IN crew AND ((kind = 'segment' AND outcome IN "
        "('satisfied', 'improved')) OR (kind = 'feature' AND id IN "
        "(SELECT agent_id FROM states WHERE accepted)) OR (outcome = 'unresolved' AND EXISTS "
        "(SELECT 1 FROM states WHERE accepted)))",
        PK_NO_VALUES);
    if (before == 0)
        SAY(account, "It has no geometry, and was passed through as it was.");
    else if (!is_worked && before == after && !parts_removed)
        SAY(account, "It was left unchanged%s.",
            account->violations.count || account->wrong.count ||
                    *pk_account_ask(account,
                                    "SELECT 1 FROM perkal_agents WHERE id IN crew AND outcome = "
                                    "'unresolved'",
                                    PK_NO_VALUES)
                ? ""
                : ": nothing was wrong with it");
    else
        SAY(account, "It is on the map, with %s where it had %s.",
            pk_say_count(account, after, "vertex", "vertices"),
            pk_say_number(account, (double)before));
    if (is_worked && account->greatest_shift_mm > 0)
        SAY(account, "No step moved its line more than %s mm.",
            pk_say_number(account, account->greatest_shift_mm));
    if (parts_removed)
        SAY(account, "It lost %s%s%s.",
            pk_say_count(account, parts_removed, "part or hole", "parts or holes"),
            account->rule ? " to the rule " : "", account->rule ? account->rule : "");
}

/* A feature that an agent added has no lineage, but its revisions tell as much. */
static void say_arrival(pk_account *account) {
    SAY(account, "%s",
        pk_account_ask(account,
                       "SELECT group_concat(iif(change = 'added', "
                       "  'It is not in the source: an agent added it, after the model of ', "
                       "  'Then it was ' || change || iif(other_layer IS NULL, '', ' into ')) || "
                       "  ifnull(other_layer || ':' || other_feature_id, '') || '.', ' ') "
                       "FROM (SELECT * FROM perkal_revisions WHERE layer = ? AND feature_id = ? "
                       "  AND change <> 'redrawn' ORDER BY id)",
                       SUBJECT(account)));
}

static void say_fate(pk_account *account) {
    if (strcmp(account->fate, "added") == 0)
        say_arrival(account);
    pk_query row = pk_query_begin(
        account->database,
        "SELECT into_layer || ':' || into_feature_id, vertices_before, vertices_after, "
        "parts_removed, note FROM perkal_lineage WHERE layer = ? AND feature_id = ?",
        SUBJECT(account));
    if (pk_query_next(row)) {
        if (strcmp(account->fate, "kept") == 0)
            say_stay(account, pk_query_integer(row, 1), pk_query_integer(row, 2),
                     pk_query_integer(row, 3));
        else
            say_departure(account, pk_query_text(row, 0));
        if (pk_query_text(row, 4))
            SAY(account, "Noted on reading: %s.", pk_query_text(row, 4));
    }
    pk_query_end(row);
    const char *gained = pk_account_ask(
        account,
        "SELECT group_concat(name, ', ') FILTER (WHERE n <= 5) || "
        "iif(count(*) > 5, format(' and %,d more', count(*) - 5), '') "
        "FROM (SELECT layer || ':' || feature_id AS name, row_number() OVER (ORDER BY id) AS n "
        "FROM perkal_lineage WHERE into_layer = ? AND into_feature_id = ?)",
        SUBJECT(account));
    if (*gained)
        SAY(account, "It took in %s.", gained);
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

static void say_stretch(pk_account *account) {
    pk_query row =
        pk_query_begin(account->database,
                       "SELECT class, to_station - from_station, ifnull(outcome, ''), "
                       "iif(features IS NOT ?2 || ':' || ?3, features, NULL) "
                       "FROM perkal_agents WHERE id = ?1",
                       PK_VALUES(pk_integer(account->segment_id), pk_text(account->layer),
                                 pk_integer(account->feature_id)));
    if (pk_query_next(row)) {
        const char *owners = pk_query_text(row, 3);
        SAY(account, "Here the source has %s, %s mm long%s%s.",
            pk_say_segment_class(pk_query_text(row, 0)),
            pk_say_number(account, pk_query_real(row, 1) / account->units_per_mm),
            owners ? ", shared by " : "", owners ? owners : "");
        const char *words = say_outcome(pk_query_text(row, 2), account->wrong.count > 0);
        SAY(account, "%s%s", words ? words : "Its outcome: ", words ? "" : pk_query_text(row, 2));
    }
    pk_query_end(row);
}

static void say_remainder(pk_account *account) {
    int64_t binding = 0;
    for (size_t i = 0; i < account->violations.count; i++)
        binding += account->violations.items[i].binding;
    int64_t others = (int64_t)account->violations.count - binding;
    if (binding)
        SAY(account, "It breaks the specification in %s.",
            pk_say_count(account, binding, "place", "places"));
    else if (others)
        SAY(account, "The specification is met here, with %s.",
            pk_say_count(account, others, "warning", "warnings"));
    else if (strcmp(account->fate, "kept") == 0 && !account->segment_id && !account->removal_id)
        SAY(account, "No violation remains.");
}

void pk_account_summarize(pk_account *account) {
    if (account->segment_id)
        say_stretch(account);
    else if (account->removal_id && strcmp(account->fate, "kept") == 0)
        SAY(account,
            "Here the source has a part or hole that was eliminated. The feature itself is "
            "on the map.");
    else
        say_fate(account);
    say_remainder(account);
    if (account->wrong.count || is_filtered(account))
        say_rules(account);
    if (account->is_abridged)
        SAY(account, "The map was made with --history accepted, so trials that were refused or "
                     "rolled back are neither told nor counted.");
}
