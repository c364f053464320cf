/* The perkal_ tables of a stored result. docs/tables.md describes every column.
 * Failures of SQLite stick to the database. */
#pragma once

#include "geometry/graph/graph.h"
#include "store/database.h"
#include "store/input/source.h"

/* Rises only when a reader of the version before would misread the tables. */
enum { PK_FORMAT_VERSION = 1 };

typedef struct pk_result {
    pk_database *database;
    pk_monitor *monitor;
    const pk_source *source;
    const pk_dataset *map;
    const pk_graph *graph;
    const pk_history *history;
    const pk_dataset *original; /* the source's features, unless `map` numbers them alike */
    bool is_for_summary;        /* the tables are not kept, so what no summary reads is left out */
} pk_result;

typedef struct pk_run_record {
    const char *command;
    const char *rules; /* resolved, as YAML */
    double scale_denominator, ground_per_mm;
    bool met;
    const char *history; /* its detail, or NULL if the command makes none */
    double reading_seconds, working_seconds;
    double writing_since;      /* on pk_clock_seconds */
    size_t result_files;       /* the last so many of the source's files hold the audited map */
    const char *feature_order; /* in which arcs were numbered; NULL for that of the rows */
} pk_run_record;

/* perkal_source, perkal_lineage and perkal_layers. */
void pk_result_write_sources(const pk_result *result);
/* perkal_agents and perkal_agent_features. */
void pk_result_write_agents(const pk_result *result);
/* perkal_states, perkal_evaluations, perkal_arcs, perkal_edits, perkal_removals and
 * perkal_revisions. */
void pk_result_write_states(const pk_result *result);
/* perkal_quality, perkal_violations, perkal_remarks and perkal_class_flows, and with them the next
 * two. */
void pk_result_write_quality(const pk_result *result);
/* perkal_verdicts and perkal_waivers. */
void pk_result_write_verdicts(const pk_result *result);
void pk_result_write_density(const pk_result *result);
/* perkal_run. It comes last, since it holds the time that writing took. Unless the result is only
 * for a summary, the source needs its checksums. */
void pk_result_write_run(const pk_result *result, const pk_run_record *run);

/* Opens a stored result to read; refuses any other file, and a format newer than this one.
 * The database must be closed whether or not this succeeds. */
pk_status pk_result_open(pk_database *database, const char *path, pk_error *error);

/* Lets the tables of any release be read as today's, by temporary ones in their place. */
void pk_result_supply_tables(pk_database *database);

static inline const char *pk_phase_name(pk_quality_phase phase) {
    return phase == PK_SEMANTIC ? "semantic" : "geometric";
}

/* As perkal_run has it. */
const char *pk_history_detail_name(pk_history_detail detail);
pk_history_detail pk_result_read_detail(pk_database *database);
/* Whether its source must be read as the first release did: see pk_source. */
bool pk_result_is_of_first_release(pk_database *database);

/* Refuses a file that is no run or audit. */
pk_status pk_result_check_judged(pk_database *database, const char *path, pk_error *error);
/* The resolved rules of the run. The caller frees them. */
pk_status pk_result_read_rules(pk_database *database, const char *path, pk_arena *arena,
                               pk_rules **rules, pk_error *error);
/* Refuses a source whose features are not exactly those of perkal_source. */
pk_status pk_result_check_source(pk_database *database, const char *path, pk_arena *arena,
                                 const pk_source *source, pk_error *error);
pk_status pk_result_check_layer(pk_database *database, const char *path, pk_arena *arena,
                                const pk_source_layer *layer, pk_error *error);

/* Refuses a graph whose arcs are not those of perkal_arcs, since edits name arcs by number. */
pk_status pk_result_check_arcs(pk_database *database, const char *path, const pk_graph *graph,
                               pk_error *error);

typedef struct pk_stored_change {
    int64_t state_id;
    pk_change change;
} pk_stored_change;

typedef PK_LIST(pk_stored_change) pk_stored_changes;

/* What the accepted states did, in the order in which they did it. */
pk_status pk_result_read_changes(pk_database *database, const char *path, pk_arena *arena,
                                 pk_stored_changes *changes, pk_error *error);
