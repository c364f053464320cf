#include "reports/quality_xml.h"

#include <string.h>

#include "base/number.h"
#include "constraints/registry.h"
#include "reports/pages/markup.h"
#include "reports/summary/subject.h"
#include "reports/summary/summary.h"
#include "reports/summary/verdict.h"

#define ISO "http://standards.iso.org/iso/"
#define CODES(package) "https://schemas.isotc211.org/" package "/1.0/codelists.xml#"
#define TEXT(element) "<" element "><gco:CharacterString>%t</gco:CharacterString></" element ">"

/* Usability, the last, takes whatever a constraint of the user's own may name. */
static const struct {
    const char *words, *name;
} ELEMENTS[] = {
    {"commission", "DQ_CompletenessCommission"},
    {"omission", "DQ_CompletenessOmission"},
    {"conceptual consistency", "DQ_ConceptualConsistency"},
    {"domain consistency", "DQ_DomainConsistency"},
    {"format consistency", "DQ_FormatConsistency"},
    {"topological consistency", "DQ_TopologicalConsistency"},
    {"absolute positional accuracy", "DQ_AbsoluteExternalPositionalAccuracy"},
    {"relative positional accuracy", "DQ_RelativeInternalPositionalAccuracy"},
    {"classification correctness", "DQ_ThematicClassificationCorrectness"},
    {"non-quantitative attribute correctness", "DQ_NonQuantitativeAttributeCorrectness"},
    {"quantitative and non-quantitative attributes", "DQ_NonQuantitativeAttributeCorrectness"},
    {"quantitative attribute accuracy", "DQ_QuantitativeAttributeAccuracy"},
    {"usability", "DQ_UsabilityElement"}};

// clang-format off
enum { CHECK, LAYER, ELEMENT, UNIT, VALUE, VERDICT, SKIPPED, INFORMS, EXPLANATION };
static const char CHECKS[] =
    "SELECT ifnull(check_name, ''), ifnull(layer, ''), ifnull(element, ''), ifnull(unit, 'count'), value_after, "
    "  ifnull(verdict, ''), skipped, informs, "
    "  format('%,d violation%s in %,d %s%s%s. %s', violations_after, iif(violations_after = 1, '', 's'), "
    "    round(items_tested), items, "
    "    iif(limit_value > 0, format('; the limit is %g %s', limit_value, unit), ''), "
    "    iif(max_rate > 0, format('; %g%% may fail, and %.3g%% do', 100 * max_rate, 100 * rate), ''), "
    "    iif(binding, 'The check binds.', 'The check only warns.')) "
    "FROM perkal_quality WHERE skipped IS NULL OR NOT " PK_IS_UNASKED " ORDER BY id";

/* The ten worst places, and all that waivers accept. */
static const char PLACES[] =
    "SELECT format('%s%s, feature %d%s: %s%s', iif(waived, 'Accepted', iif(binding, 'To review', 'Warning')), "
    "  iif(x IS NULL, '', format(' at %.1f, %.1f', x, y)), feature_id, iif(of_source, ' of the source', ''), reason, "
    "  iif(waived, '. Waiver: ' || waiver, '')) "
    "FROM (SELECT *, " PK_IS_WAIVED " AS waived, row_number() OVER (PARTITION BY " PK_IS_WAIVED
    "  ORDER BY binding DESC, " PK_WORST_FIRST ") AS turn FROM perkal_violations "
    "  WHERE constraint_name = ? AND layer = ?) WHERE waived OR turn <= 10 ORDER BY waived, turn";

static const char STALE_WAIVERS[] =
    "SELECT format('The waiver of %s, for %s, no longer matches: %s', given_in, constraint_name, reason) "
    "FROM perkal_waivers WHERE NOT matches ORDER BY id";

static const char PHASES[] =
    "SELECT phase || '_phase', met, format('Places to review: %,d. Accepted by waivers: %,d.', places, waived), places "
    "FROM perkal_verdicts WHERE phase NOT NULL ORDER BY id";

static const char SCOPE[] =
    "<%s><mcc:MD_Scope><mcc:level>"
    "<mcc:MD_ScopeCode codeList=\"" CODES("19115/-3/mcc") "MD_ScopeCode\" codeListValue=\"%s\">"
    "%s</mcc:MD_ScopeCode></mcc:level>"
    "<mcc:levelDescription><mcc:MD_ScopeDescription>" TEXT("%s")
    "</mcc:MD_ScopeDescription></mcc:levelDescription></mcc:MD_Scope></%s>\n";

static const char REPORT_HEAD[] =
    "<mdq:report><mdq:%s>\n"
    "  <mdq:measure><mdq:DQ_MeasureReference><mdq:measureIdentification><mcc:MD_Identifier>"
    TEXT("mcc:code") TEXT("mcc:codeSpace") TEXT("mcc:version")
    "</mcc:MD_Identifier></mdq:measureIdentification>" TEXT("mdq:nameOfMeasure");

static const char VALUE_RESULT[] =
    "    <mdq:value><gco:Record>%t</gco:Record></mdq:value>"
    "<mdq:valueUnit><gml:UnitDefinition gml:id=\"unit-%t\">"
    "<gml:identifier codeSpace=\"perkal\">%t</gml:identifier>%s"
    "</gml:UnitDefinition></mdq:valueUnit></mdq:DQ_QuantitativeResult></mdq:result>\n";

static const char CONFORMANCE_RESULT[] =
    "    <mdq:specification><cit:CI_Citation>" TEXT("cit:title")
    "</cit:CI_Citation></mdq:specification>" TEXT("mdq:explanation")
    "<mdq:pass><gco:Boolean>%s</gco:Boolean></mdq:pass></mdq:DQ_ConformanceResult></mdq:result>\n";

static const char STANDALONE_REPORT[] =
    "<mdq:standaloneQualityReport><mdq:DQ_StandaloneQualityReportInformation>"
    "<mdq:reportReference><cit:CI_Citation>" TEXT("cit:title")
    "</cit:CI_Citation></mdq:reportReference>" TEXT("mdq:abstract")
    "</mdq:DQ_StandaloneQualityReportInformation></mdq:standaloneQualityReport>\n";
// clang-format on

typedef struct writer {
    pk_database *database;
    pk_arena *arena;
    FILE *out;
    const char *specification; /* its title */
    const char *finished;      /* NULL unless it is a date and time */
    const char *version;
    size_t unit_count;
} writer;

static const char *element_named(const char *words) {
    size_t i = 0;
    while (i + 1 < PK_COUNT(ELEMENTS) && strcmp(ELEMENTS[i].words, words) != 0)
        i++;
    return ELEMENTS[i].name;
}

static void write_scope(const writer *w, const char *element, const char *level, const char *kind,
                        const char *name) {
    pk_markup(w->out, SCOPE, element, level, level, kind, name, kind, element);
}

static void open_report(const writer *w, const char *element, const char *measure,
                        const char *description) {
    pk_markup(w->out, REPORT_HEAD, element, measure, "perkal", w->version, measure);
    if (description)
        pk_markup(w->out, TEXT("mdq:measureDescription"), description);
    pk_markup(w->out, "</mdq:DQ_MeasureReference></mdq:measure>\n  "
                      "<mdq:evaluationMethod><mdq:DQ_FullInspection>");
    if (w->finished)
        pk_markup(w->out, "<mdq:dateTime><gco:DateTime>%t</gco:DateTime></mdq:dateTime>",
                  w->finished);
    pk_markup(w->out, "</mdq:DQ_FullInspection></mdq:evaluationMethod>\n");
}

static void close_report(const writer *w, const char *element) {
    pk_markup(w->out, "</mdq:%s></mdq:report>\n", element);
}

/* `layer` is NULL for the whole map. */
static void open_result(const writer *w, const char *kind, const char *layer) {
    pk_markup(w->out, "  <mdq:result><mdq:%s>", kind);
    if (layer)
        write_scope(w, "mdq:resultScope", "featureType", "mcc:features", layer);
}

static void write_value(writer *w, const char *layer, double value, const char *unit) {
    open_result(w, "DQ_QuantitativeResult", layer);
    pk_markup(w->out, VALUE_RESULT, pk_number_text(w->arena, value),
              pk_arena_printf(w->arena, "%zu", ++w->unit_count), unit,
              strncmp(unit, "mm", 2) == 0
                  ? "<gml:remarks>On the map, not on the ground</gml:remarks>"
                  : "");
}

static void write_conformance(const writer *w, const char *layer, const char *explanation,
                              bool passes) {
    open_result(w, "DQ_ConformanceResult", layer);
    pk_markup(w->out, CONFORMANCE_RESULT, w->specification, explanation, passes ? "true" : "false");
}

static void write_statement(const writer *w, const char *layer, const char *statement) {
    open_result(w, "DQ_DescriptiveResult", layer);
    pk_markup(w->out, TEXT("mdq:statement") "</mdq:DQ_DescriptiveResult></mdq:result>\n",
              statement);
}

static void write_statements(const writer *w, const char *sql, pk_values parameters) {
    pk_query rows = pk_query_begin(w->database, sql, parameters);
    while (pk_query_next(rows))
        write_statement(w, NULL, pk_query_text(rows, 0));
    pk_query_end(rows);
}

static void write_check(writer *w, pk_query row) {
    PK_SCRATCH_SCOPE(w->arena);
    const char *name = pk_query_text(row, CHECK), *layer = pk_query_text(row, LAYER);
    const char *element = element_named(pk_query_text(row, ELEMENT)),
               *skipped = pk_query_text(row, SKIPPED);
    const pk_constraint *check = pk_constraint_named(name);
    open_report(w, element, name,
                check && *check->fault
                    ? pk_arena_printf(w->arena, "A violation means that %s", check->fault)
                    : NULL);
    bool has_value = isfinite(pk_query_real(row, VALUE));
    if (has_value)
        write_value(w, layer, pk_query_real(row, VALUE), pk_query_text(row, UNIT));
    if (skipped)
        write_statement(w, layer, pk_arena_printf(w->arena, "Not run, since %s", skipped));
    else if (!pk_query_integer(row, INFORMS) || !has_value)
        write_conformance(w, layer, pk_query_text(row, EXPLANATION),
                          strcmp(pk_query_text(row, VERDICT), "pass") == 0);
    if (strcmp(pk_query_text(row, VERDICT), "info") != 0)
        write_statements(w, PLACES, PK_VALUES(pk_text(name), pk_text(layer)));
    close_report(w, element);
}

static void write_verdicts(writer *w) {
    const char *element = element_named("usability");
    open_report(w, element, "specification", "All checks that bind, taken together");
    write_conformance(w, NULL, pk_verdict_sentence(w->arena, w->database),
                      pk_verdict_words_of(w->arena, w->database).met);
    write_statements(w, STALE_WAIVERS, PK_NO_VALUES);
    close_report(w, element);
    pk_query rows = pk_query_begin(w->database, PHASES, PK_NO_VALUES);
    while (pk_query_next(rows)) {
        open_report(w, element, pk_query_text(rows, 0),
                    "The places at which a binding check of the phase fails");
        write_value(w, NULL, (double)pk_query_integer(rows, 3), "count");
        write_conformance(w, NULL, pk_query_text(rows, 2), pk_query_integer(rows, 1));
        close_report(w, element);
    }
    pk_query_end(rows);
}

static void write_subject(const writer *w, pk_report_subject subject) {
    write_scope(w, "mdq:scope", "dataset", "mcc:dataset", subject.name);
    const char *files = "";
    for (size_t i = 0; i < subject.files.count; i++) {
        const pk_subject_file *own = &subject.files.items[i];
        files = pk_arena_printf(w->arena, "%s %s: %s%s%s.", files,
                                own->is_result ? "Delivery" : "Source", own->name,
                                own->sha256 ? ", SHA-256 " : "", own->sha256 ? own->sha256 : "");
    }
    pk_markup(
        w->out, STANDALONE_REPORT, subject.stored_in,
        pk_arena_printf(w->arena, "Every violation is in the layer perkal_violations.%s", files));
}

pk_status pk_quality_xml_write(pk_database *database, const char *path, pk_arena *arena, FILE *out,
                               pk_error *error) {
    pk_report_subject subject;
    PK_OR_RETURN(pk_subject_read(database, path, arena, &subject, error));
    const char *version =
        pk_database_text(database, arena, "SELECT program_version FROM perkal_run", PK_NO_VALUES);
    writer w = {database,
                arena,
                out,
                subject.specification,
                pk_database_text(database, arena,
                                 "SELECT strftime('%Y-%m-%dT%H:%M:%SZ', finished) FROM perkal_run",
                                 PK_NO_VALUES),
                .version = version ? version : ""};
    pk_markup(out,
              "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
              "<mdq:DQ_DataQuality xmlns:mdq=\"" ISO "19157/-2/mdq/1.0\"\n"
              "  xmlns:gco=\"" ISO "19115/-3/gco/1.0\"\n"
              "  xmlns:mcc=\"" ISO "19115/-3/mcc/1.0\"\n"
              "  xmlns:cit=\"" ISO "19115/-3/cit/1.0\"\n"
              "  xmlns:gml=\"http://www.opengis.net/gml/3.2\"\n"
              "  xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\"\n"
              "  xsi:schemaLocation=\"" ISO "19157/-2/mdq/1.0 " ISO "19157/-2/mdq/1.0/mdq.xsd " ISO
              "19115/-3/cit/1.0 " ISO "19115/-3/cit/1.0/cit.xsd\">\n");
    write_subject(&w, subject);
    write_verdicts(&w);
    pk_query rows = pk_query_begin(database, CHECKS, PK_NO_VALUES);
    while (pk_query_next(rows))
        write_check(&w, rows);
    pk_query_end(rows);
    pk_markup(out, "</mdq:DQ_DataQuality>\n");
    return pk_database_check(database, path, error);
}
