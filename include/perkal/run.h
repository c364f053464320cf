/* Runs from file to file. docs/tables.md describes what they store. */
#ifndef PERKAL_RUN_H
#define PERKAL_RUN_H

#include <stdbool.h>
#include <stddef.h>

#include "perkal/rules.h"
#include "perkal/status.h"

/* How much of the agents' work a map stores. The map and its quality are the same with each. */
typedef enum pk_history_detail {
    PK_HISTORY_FULL,
    PK_HISTORY_ACCEPTED, /* without the rejected states; enough for pk_replay */
    PK_HISTORY_NONE,     /* no agents and no states */
} pk_history_detail;

/* The inputs, output and callbacks of a call. Everything is borrowed for the length of the call.
 * Later releases add members at the end, and zero is always the default, so write
 *
 *     pk_job job = {.size = sizeof job, .inputs = paths, .input_count = 1, .output = "map.gpkg"};
 */
typedef struct pk_job {
    size_t size;               /* sizeof(pk_job) as the caller was compiled */
    const char *const *inputs; /* anything that GDAL reads as vector data; "-" is standard input */
    size_t input_count;
    const char *output; /* appears whole or not at all; docs/formats.md lists the kinds */
    bool overwrite;     /* replace an output that exists; an input is never replaced */
    unsigned threads;   /* 0 for one on each core; the result is the same for any number */

    /* Both may be NULL, and are called on the caller's thread. `share` is the part of `stage` that
     * is done, from 0 to 1; returning false ends the run with PK_CANCELLED. */
    bool (*progress)(void *context, const char *stage, double share);
    void (*warning)(void *context, const char *message);
    void *context;

    const char *encoding;      /* of text that is not UTF-8 and has no .cpg, such as "CP1253" */
    pk_history_detail history; /* for pk_generalize and pk_series */

    /* Each is NULL, or anything that PROJ takes. docs/coordinates.md has the details. */
    const char *crs;        /* the plane in which the scale holds */
    const char *source_crs; /* the inputs' system, where they name none or a wrong one */

    /* Files of accepted violations, for pk_generalize, pk_series and pk_audit: docs/waivers.md. */
    const char *const *waivers;
    size_t waiver_count;

    /* The layers of the inputs to read; with none, all that the rules take. */
    const char *const *layers;
    size_t layer_count;
    const char *output_crs; /* of the map's layers; NULL for each layer's own */
    bool map_only;          /* for pk_generalize and pk_series: no history and no quality */
    /* May be NULL. Once the output is in place, this gets its summary in both formats: for a
     * series, and where no file keeps the tables, as with `map_only`, a database or standard
     * output. */
    void (*summary)(void *context, const char *text, const char *json);
} pk_job;

/* pk_generalize, pk_replay and pk_segment_map also export: docs/formats.md lists the extensions.
 * This gives the GeoPackage that holds the tables of a run with that `output`, which is `output`
 * itself unless it is an export. The caller frees it with free(); NULL if memory ran out. */
char *pk_stored_path(const char *output);

/* Generalizes the inputs, and stores the map with its history and quality. A map that falls short
 * of the rules is still PK_OK: `*met`, if `met` is not NULL, tells which it was. */
pk_status pk_generalize(const pk_job *job, const pk_rules *rules, bool *met, pk_error *error);

/* Applies the accepted states stored in `history`, an output of pk_generalize, to that run's
 * inputs. The output holds the same map layers as `history`, and no other tables. */
pk_status pk_replay(const pk_job *job, const char *history, pk_error *error);

#endif
