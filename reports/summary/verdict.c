#include "reports/summary/verdict.h"

#include "base/number.h"
#include "reports/summary/summary.h"

// clang-format off
static const char PLACES[] =
    "SELECT format('%,d place%s to review%s', now, iif(now = 1, '', 's'), CASE "
    "  WHEN was >= now THEN format(', of %,d in the source', was) "
    "  WHEN was > 0 THEN format(', against %,d in the source', was) ELSE '' END), share "
    "FROM (SELECT sum(places) AS now, sum(places_before) AS was, "
    "  100 * sum(faulty_line_mm) / max(line_mm) AS share FROM perkal_verdicts) WHERE now > 0";

/* A reason starts with the field's name, or has it in quotes. */
#define FIELDS(check, name) \
    "(SELECT count(*) AS n, (SELECT group_concat(field, ', ') FILTER (WHERE turn <= 4) || " \
    "    iif(count(*) > 4, ' and others', '') FROM (SELECT layer || '.' || " name " AS field, " \
    "    row_number() OVER (ORDER BY count(*) DESC, min(id)) AS turn FROM perkal_violations " \
    "    WHERE constraint_name = '" check "' AND NOT " PK_IS_WAIVED " GROUP BY 1 ORDER BY 2)) AS names " \
    "  FROM perkal_violations WHERE constraint_name = '" check "' AND NOT " PK_IS_WAIVED ") WHERE n "

static const char CLAUSES[] =
    "WITH named AS (SELECT verdict, check_name, sum(violations_after) AS places FROM perkal_quality "
    "  WHERE skipped IS NULL OR NOT " PK_IS_UNASKED " GROUP BY 1, 2 ORDER BY 3 DESC, 2) "
    "SELECT group_concat(check_name, ', ') || iif(count(*) = 1, ' fails', ' fail') FROM named "
    "  WHERE verdict = 'fail' HAVING count(*) "
    "UNION ALL SELECT format('%,d accepted by waivers', sum(waived)) FROM perkal_verdicts "
    "  HAVING sum(waived) "
    "UNION ALL SELECT format('%,d waiver%s', count(*), iif(count(*) = 1, ' no longer matches', "
    "  's no longer match')) FROM perkal_waivers WHERE NOT matches HAVING count(*) "
    "UNION ALL SELECT format('%,d attribute value%s changed (%s)', n, iif(n = 1, '', 's'), names) FROM "
    FIELDS("attributes", "substr(reason, 1, min(instr(reason || ' was ', ' was '), "
                         "instr(reason || ' is ', ' is ')) - 1)")
    "UNION ALL SELECT format('%,d field%s missing (%s)', n, iif(n = 1, '', 's'), names) FROM "
    FIELDS("missing_fields", "substr(reason, 8, length(reason) - 16)")
    "UNION ALL SELECT format('%d check%s could not run', count(*), iif(count(*) = 1, '', 's')) "
    "  FROM named WHERE verdict = 'skipped' HAVING count(*)";

static const char WAIVERS[] =
    "SELECT format('  %s: %s%s%s, %s: %s', given_in, constraint_name, "
    "  ifnull(' on ' || layer || ifnull(':' || feature_id, ''), ''), "
    "  iif(x IS NULL, '', format(' at %.0f,%.0f', x, y)), "
    "  iif(matches, format('accepts %,d', matches), 'NO LONGER MATCHES'), reason) "
    "FROM perkal_waivers ORDER BY matches > 0, id LIMIT 20";
// clang-format on

static const char *nearness_of(pk_arena *arena, pk_database *database) {
    const double least_percent = 0.01;
    const char *text = "";
    pk_query row = pk_query_begin(database, PLACES, PK_NO_VALUES);
    if (pk_query_next(row)) {
        double share = pk_query_real(row, 1);
        text = pk_arena_printf(arena, "%s", pk_query_text(row, 0));
        if (share > 0)
            text = pk_arena_printf(
                arena, "%s (%s%s%% of the line)", text, share < least_percent ? "under " : "",
                pk_rounded_text(arena, pk_clamp(share, least_percent, 100), share < 0.1 ? 1 : 2));
    }
    pk_query_end(row);
    return text;
}

pk_verdict_words pk_verdict_words_of(pk_arena *arena, pk_database *database) {
    bool has_stopped = pk_database_integer(
        database, "SELECT count(*) = 1 AND max(phase) = 'semantic' FROM perkal_verdicts",
        PK_NO_VALUES);
    pk_verdict_words words = {
        .met = pk_database_integer(database, "SELECT 1 FROM perkal_run WHERE met", PK_NO_VALUES),
        .subject = has_stopped ? "the semantic phase of the specification" : "the specification",
        .nearness = nearness_of(arena, database)};
    words.details = words.nearness;
    pk_query rows = pk_query_begin(database, CLAUSES, PK_NO_VALUES);
    while (pk_query_next(rows))
        if (pk_query_text(rows, 0))
            words.details = pk_arena_printf(arena, "%s%s%s", words.details,
                                            *words.details ? "; " : "", pk_query_text(rows, 0));
    pk_query_end(rows);
    return words;
}

const char *pk_verdict_sentence(pk_arena *arena, pk_database *database) {
    pk_verdict_words words = pk_verdict_words_of(arena, database);
    const char *scale = pk_database_text(
        database, arena, "SELECT format('%,d', round(scale)) FROM perkal_run", PK_NO_VALUES);
    return pk_arena_printf(arena, "%s for 1:%s is %s%s%s", words.subject, scale ? scale : "?",
                           words.met ? "met" : "NOT met",
                           !*words.details ? ""
                           : words.met     ? "; "
                                           : ": ",
                           words.details);
}

void pk_add_waiver_lines(pk_arena *arena, pk_database *database, pk_text_buffer *page) {
    pk_lines_of_query(arena, page, "Waivers (all are in the table perkal_waivers)",
                      pk_query_begin(database, WAIVERS, PK_NO_VALUES));
}
