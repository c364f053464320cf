/* The closing summary of `perkal segment`, from its file alone. The text is read from the JSON, so
 * that the two cannot disagree. */

#include "perkal/segment.h"
#include "reports/summary/summary.h"
#include "store/tables/result.h"

static const char COUNTS[] =
    "SELECT json_object('output', ?1, 'format_version', format_version, "
    "'program_version', program_version, "
    "'scale', iif(scale = round(scale), CAST(scale AS INTEGER), scale), "
    "'legible', json(iif(met, 'true', 'false')), "
    "'segments', json((SELECT json_group_object(column1, json_object("
    "  'count', (SELECT count(*) FROM segments WHERE class = column1), "
    "  'length_mm', (SELECT round(total(length_mm), 3) FROM segments WHERE class = column1))) "
    "  FROM (VALUES ('A'), ('B'), ('C'), ('D')))), "
    "'pockets', json((SELECT json_group_object(column1, "
    "  (SELECT count(*) FROM pockets WHERE side = column1)) "
    "  FROM (VALUES ('inner'), ('outer'), ('left'), ('right')))), "
    "'necks', (SELECT count(DISTINCT neck_id) FROM pockets), "
    "'critical_points', json((SELECT json_group_object(column1, "
    "  (SELECT count(*) FROM critical_points WHERE group_name = column1)) "
    "  FROM (VALUES ('A'), ('B'), ('C')))), "
    "'bends', json(?2), 'warnings', json(warnings), "
    "'seconds', json_object('reading', reading_seconds, 'working', working_seconds, "
    "  'writing', writing_seconds)) || char(10) FROM perkal_run";

static const char BEND_COUNTS[] =
    "SELECT json_object('count', count(*), 'roots', count(*) - count(parent_id)) FROM bends";

static const char WORDS[] =
    "SELECT printf('%s at 1:%,d' || char(10), ?1 ->> 'output', ?1 ->> 'scale') "
    "|| printf('  segments         %s' || char(10), (SELECT group_concat("
    "  (value ->> 'count') || ' ' || key, ', ') FROM json_each(?1, '$.segments'))) "
    "|| printf('  pockets          %s' || char(10), (SELECT ifnull(group_concat("
    "  value || ' ' || key, ', '), 0) FROM json_each(?1, '$.pockets') WHERE value > 0)) "
    "|| printf('  necks            %d' || char(10), ?1 ->> 'necks') "
    "|| printf('  critical points  %s' || char(10), (SELECT group_concat("
    "  value || ' ' || key, ', ') FROM json_each(?1, '$.critical_points'))) "
    "|| iif(?1 ->> 'bends' IS NULL, '', printf('  bends            %d, of which %d roots' "
    "  || char(10), ?1 ->> '$.bends.count', ?1 ->> '$.bends.roots')) "
    "|| (SELECT iif(total(value ->> 'length_mm') = 0, '', "
    "  printf('%.1f%% of the length is legible (class D).' || char(10), "
    "  100 * (?1 ->> '$.segments.D.length_mm') / total(value ->> 'length_mm'))) "
    "  FROM json_each(?1, '$.segments'))";

pk_status pk_summary_of_segments(pk_summary *s, const void *context) {
    const pk_summary_format *format = context;
    PK_OR_RETURN(pk_result_open(&s->database, s->path, s->error));
    bool has_tree = *pk_summary_query(s, "SELECT 1 FROM gpkg_contents WHERE table_name = 'bends'",
                                      PK_NO_VALUES);
    const char *bends = has_tree ? pk_summary_query(s, BEND_COUNTS, PK_NO_VALUES) : NULL;
    const char *json = pk_summary_query(s, COUNTS, PK_VALUES(pk_text(s->name), pk_text(bends)));
    pk_summary_add(s, *format == PK_SUMMARY_JSON
                          ? json
                          : pk_summary_query(s, WORDS, PK_VALUES(pk_text(json))));
    return PK_OK;
}

pk_status pk_summarize_segments(const char *path, pk_summary_format format, char **text,
                                pk_error *error) {
    return pk_summary_make(path, pk_summary_of_segments, &format, text, error);
}
