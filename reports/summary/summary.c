#include "reports/summary/summary.h"

#include <stdlib.h>

#include "base/error.h"
#include "perkal/report.h"
#include "store/tables/result.h"

static pk_status write_summary(pk_database *database, const char *path, pk_summary_format format,
                               char **text, pk_error *error) {
    size_t length = 0;
    FILE *out = open_memstream(text, &length);
    if (!out)
        return pk_fail(error, PK_NO_MEMORY, "out of memory");
    if (format == PK_SUMMARY_JSON)
        pk_summary_write_json(database, path, out);
    else
        pk_summary_write_text(database, path, out);
    bool failed = ferror(out) != 0;
    if (fclose(out) != 0 || failed)
        return pk_fail(error, PK_NO_MEMORY, "out of memory");
    return pk_database_check(database, path, error);
}

pk_status pk_summarize(const char *path, pk_summary_format format, char **text, pk_error *error) {
    *text = NULL;
    pk_database database = {0};
    pk_status status = pk_result_open(&database, path, error);
    if (!status)
        status = write_summary(&database, path, format, text, error);
    pk_database_close(&database);
    if (status) {
        free(*text);
        *text = NULL;
    }
    return status;
}
