#include "base/secrets.h"
#include "perkal/version.h"
#include "store/coordinates/destination.h"
#include "store/coordinates/system.h"
#include "store/input/checksum.h"
#include "store/tables/result_values.h"

static const pk_table_definition RUN = {
    .name = "perkal_run",
    .description = "The run that made this file",
    .columns = "format_version INTEGER NOT NULL, program_version TEXT NOT NULL, "
               "command TEXT NOT NULL, scale REAL NOT NULL, units_per_mm REAL NOT NULL, "
               "metres_per_unit REAL NOT NULL, rules TEXT NOT NULL, met BOOLEAN NOT NULL, "
               "inputs TEXT NOT NULL, warnings TEXT NOT NULL, finished DATETIME, "
               "reading_seconds REAL, working_seconds REAL, writing_seconds REAL, history TEXT, "
               "plane TEXT, crs TEXT, source_crs TEXT, feature_order TEXT, chosen_layers TEXT, "
               "output_crs TEXT, datum_shifts TEXT"};

const char *pk_history_detail_name(pk_history_detail detail) {
    static const char *const names[] = {
        [PK_HISTORY_FULL] = "full", [PK_HISTORY_ACCEPTED] = "accepted", [PK_HISTORY_NONE] = "none"};
    return names[detail];
}

static void add_input(const pk_result *result, size_t index, bool is_result) {
    const char *path = pk_shown_name(result->monitor->arena, result->source->files.items[index]);
    const pk_checksum *checksum = &result->source->checksums[index];
    bool is_file = *checksum->sha256;
    pk_database_run(result->database,
                    "UPDATE perkal_run SET inputs = json_insert(inputs, '$[#]', "
                    "json_object('path', ?, 'bytes', ?, 'sha256', ?, 'role', ?))",
                    PK_VALUES(pk_text(path), is_file ? pk_count(checksum->bytes) : pk_null(),
                              pk_text(is_file ? checksum->sha256 : NULL),
                              pk_text(is_result ? "result" : "source")));
}

void pk_result_write_run(const pk_result *result, const pk_run_record *run) {
    const pk_job *job = result->monitor->job;
    void *plane = result->source->system;
    const char *shifts = pk_datum_shifts(result->monitor->arena, result->source);
    pk_table table = pk_result_table(result, RUN);
    pk_table_add(&table,
                 PK_VALUES(pk_integer(PK_FORMAT_VERSION), pk_text(PK_VERSION),
                           pk_text(run->command), pk_real(run->scale_denominator),
                           pk_real(run->ground_per_mm), pk_real(result->source->metres_per_unit),
                           pk_text(run->rules), pk_integer(run->met), pk_text("[]"), pk_text("[]"),
                           pk_null(), pk_figure(run->reading_seconds),
                           pk_figure(run->working_seconds), pk_null(), pk_text(run->history),
                           pk_text(plane ? pk_system_name(plane) : NULL), pk_text(job->crs),
                           pk_text(job->source_crs), pk_text(run->feature_order), pk_text("[]"),
                           pk_text(job->output_crs), pk_text(shifts)));
    pk_table_finish(&table);
    for (size_t i = 0; i < result->source->files.count && !result->is_for_summary; i++)
        add_input(result, i, i + run->result_files >= result->source->files.count);
    for (size_t i = 0; i < job->layer_count; i++)
        pk_database_run(
            result->database,
            "UPDATE perkal_run SET chosen_layers = json_insert(chosen_layers, '$[#]', ?)",
            PK_VALUES(pk_text(job->layers[i])));
    for (size_t i = 0; i < result->monitor->warnings.count; i++)
        pk_database_run(result->database,
                        "UPDATE perkal_run SET warnings = json_insert(warnings, '$[#]', ?)",
                        PK_VALUES(pk_text(result->monitor->warnings.items[i])));
    pk_database_run(result->database,
                    "UPDATE perkal_run SET finished = strftime('%Y-%m-%dT%H:%M:%fZ', 'now'), "
                    "writing_seconds = ?",
                    PK_VALUES(pk_figure(pk_clock_seconds() - run->writing_since)));
}
