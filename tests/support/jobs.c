#include "support/jobs.h"

#include <cpl_string.h>
#include <gdal.h>
#include <gdal_utils.h>
#include <string.h>

static void note_warning(void *context, const char *message) {
    outcome *result = context;
    result->warnings = text_of("%s%s\n", result->warnings, message);
}

static void note_summary(void *context, const char *text, const char *json) {
    (void)text;
    ((outcome *)context)->summary = text_of("%s", json);
}

outcome generalize_with(pk_job job, const char *input, const char *output, const char *rules) {
    outcome result = {.warnings = ""};
    job.size = sizeof job;
    job.inputs = &input;
    job.input_count = job.threads = 1;
    job.output = output;
    job.overwrite = true;
    job.warning = note_warning;
    job.summary = note_summary;
    job.context = &result;
    pk_rules *parsed = NULL;
    pk_error error;
    result.status = pk_rules_parse(text_of("scale: 1:100000\n%s", rules), "rules", &parsed, &error);
    if (!result.status)
        result.status = pk_generalize(&job, parsed, NULL, &error);
    pk_rules_free(parsed);
    result.error = text_of("%s", result.status ? error.message : "");
    return result;
}

void convert(const char *from, const char *to, const char *arguments) {
    GDALAllRegister();
    char **words = CSLTokenizeString(arguments);
    GDALVectorTranslateOptions *options = GDALVectorTranslateOptionsNew(words, NULL);
    GDALDatasetH source = GDALOpenEx(from, GDAL_OF_VECTOR, NULL, NULL, NULL);
    GDALDatasetH target = GDALVectorTranslate(to, NULL, 1, &source, options, NULL);
    assert_non_null(target);
    GDALClose(target);
    GDALClose(source);
    GDALVectorTranslateOptionsFree(options);
    CSLDestroy(words);
}

void check_outcome(outcome result, bool is_done, const char *words, const char *file, int line) {
    bool is_as_expected =
        is_done ? result.status == PK_OK : result.status != PK_OK && result.status <= PK_BAD_INPUT;
    if (!is_as_expected || !strstr(is_done ? result.warnings : result.error, words))
        fail_at(file, line, "expected \"%s\"; got status %d: %s\n%s", words, result.status,
                result.error, result.warnings);
}
