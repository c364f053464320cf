/* The verdict in words, and the queries on it that texts, pages and XML share. */
#pragma once

#include "base/text.h"
#include "store/database.h"

/* Of a row of perkal_violations: from 0, barely past its limit, to 1, which a fault of topology or
 * content is. Unlike the value it can be compared between checks. */
#define PK_SEVERITY                                                                                \
    "(CASE WHEN limit_value > 0 THEN "                                                             \
    "1 - max(min(value, limit_value), 0) / max(value, limit_value) "                               \
    "WHEN unit IN ('vertices', 'edges') THEN value / (value + 20) ELSE 1 END)"
/* To order by. */
#define PK_WORST_FIRST PK_SEVERITY " DESC, abs(value - ifnull(limit_value, 0)) DESC, id"

/* Of the same: a waiver has accepted it. One that was only written in afterwards has not. */
#define PK_IS_WAIVED "(waiver NOT NULL AND NOT binding)"

/* The members `phases`, `waivers` and `density`, for json_object. */
#define PK_VERDICT_JSON                                                                            \
    "'phases', json((SELECT json_group_array(json_object('name', phase, "                          \
    "  'met', json(iif(met, 'true', 'false')), 'places', places, 'places_before', places_before, " \
    "  'waived', waived, 'line_mm', line_mm, 'faulty_line_mm', faulty_line_mm)) "                  \
    "  FROM perkal_verdicts)), "                                                                   \
    "'waivers', json((SELECT json_group_array(json_object('check', constraint_name, "              \
    "  'layer', layer, 'feature_id', feature_id, 'x', x, 'y', y, 'reason', reason, "               \
    "  'given_in', given_in, 'matches', matches)) FROM perkal_waivers)), "                         \
    "'density', json((SELECT json_group_array(json_object('name', name, "                          \
    "  'mean_before', mean_before, 'mean', mean, 'most_before', most_before, 'most', most, "       \
    "  'x', x, 'y', y)) FROM (" PK_DENSITY "))), "

/* Over the squares that hold anything before or after; the place is that of the fullest. */
#define PK_DENSITY                                                                                 \
    "WITH squares AS (SELECT 1 AS turn, 'objects' AS name, objects_before AS was, "                \
    "  objects_after AS now, x, y FROM perkal_density "                                            \
    "  UNION ALL SELECT 2, 'line_mm', line_mm_before, line_mm_after, x, y FROM perkal_density "    \
    "  UNION ALL SELECT 3, 'ink_percent', ink_percent_before, ink_percent_after, x, y "            \
    "  FROM perkal_density) "                                                                      \
    "SELECT * FROM (SELECT name, max(now) AS most, x, y, turn FROM squares GROUP BY name) "        \
    "JOIN (SELECT name, avg(was) AS mean_before, avg(now) AS mean, max(was) AS most_before "       \
    "  FROM squares GROUP BY name) USING (name) ORDER BY turn"

typedef struct pk_verdict_words {
    bool met;
    const char *subject;  /* "the specification", or its semantic phase */
    const char *nearness; /* "11 places to review, of 16,556 in the source (0.02% of the line)" */
    /* The nearness, then the checks that fail, what is accepted, what has become of values and
     * fields, and what could not run. Each is "" if there is nothing to say. */
    const char *details;
} pk_verdict_words;

pk_verdict_words pk_verdict_words_of(pk_arena *arena, pk_database *database);

/* "the specification for 1:50,000 is NOT met: ...", without a full stop. */
const char *pk_verdict_sentence(pk_arena *arena, pk_database *database);

/* Adds the waivers that were given, those that no longer match first. */
void pk_add_waiver_lines(pk_arena *arena, pk_database *database, pk_text_buffer *page);
