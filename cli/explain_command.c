#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "arguments.h"
#include "perkal/explain.h"

enum { DECIMAL = 10 };

/* A layer's name may hold colons, so the id follows the last. Returns that colon, or NULL. */
static const char *parse_feature(const char *text, int64_t *id) {
    const char *colon = strrchr(text, ':');
    if (!colon || colon == text)
        return NULL;
    char *end = NULL;
    errno = 0;
    *id = strtoll(colon + 1, &end, DECIMAL);
    return end == colon + 1 || *end || errno ? NULL : colon;
}

static int explain_place(const char *path, const char *at, pk_summary_format format) {
    pk_point place;
    if (!pk_cli_read_place(at, &place))
        return pk_cli_usage_error("--at needs X,Y in the map's coordinate system, such as "
                                  "497500,4338200.5, not '%s'",
                                  at);
    pk_error error;
    char *text = NULL;
    pk_status status = pk_explain_place(path, place, format, &text, &error);
    return pk_cli_print_text(status, text, &error);
}

static int explain_feature(const char *path, const char *feature, pk_summary_format format) {
    int64_t id = 0;
    const char *colon = parse_feature(feature, &id);
    if (!colon)
        return pk_cli_usage_error("--feature needs LAYER:ID, such as coast:12, not '%s'", feature);
    char *layer = strndup(feature, (size_t)(colon - feature));
    if (!layer)
        return pk_cli_fail(&(pk_error){PK_NO_MEMORY, "out of memory"});
    pk_error error;
    char *text = NULL;
    pk_status status = pk_explain_feature(path, layer, id, format, &text, &error);
    free(layer);
    return pk_cli_print_text(status, text, &error);
}

int pk_cli_explain(const pk_cli_arguments *arguments) {
    if (arguments->operand_count != 1)
        return pk_cli_usage_error("explain needs one map; see 'perkal explain --help'");
    if (!arguments->feature == !arguments->at)
        return pk_cli_usage_error("explain needs either --feature LAYER:ID or --at X,Y");
    pk_summary_format format = arguments->json ? PK_SUMMARY_JSON : PK_SUMMARY_TEXT;
    return arguments->at ? explain_place(arguments->operands[0], arguments->at, format)
                         : explain_feature(arguments->operands[0], arguments->feature, format);
}
