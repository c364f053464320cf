/* A map made through the library, with what the call said. Much quicker than the command. */
#pragma once

#include "perkal/run.h"
#include "support/shapes.h"

typedef struct outcome {
    pk_status status;
    const char *error;    /* "" on success */
    const char *warnings; /* a line each */
    const char *summary;  /* the JSON that the job's callback got, or NULL */
} outcome;

/* At 1:100,000, replacing the output. `job` has any further options, and `rules` is YAML. */
outcome generalize_with(pk_job job, const char *input, const char *output, const char *rules);
#define generalize_to(input, output) generalize_with((pk_job){0}, input, output, "")

/* Does what ogr2ogr does. */
void convert(const char *from, const char *to, const char *arguments);

void check_outcome(outcome result, bool is_done, const char *words, const char *file, int line);
#define assert_done(result) check_outcome(result, true, "", __FILE__, __LINE__)
#define assert_warned(result, words) check_outcome(result, true, words, __FILE__, __LINE__)
/* As bad usage, rules or input. */
#define assert_refused(result, words) check_outcome(result, false, words, __FILE__, __LINE__)

#define assert_geos_equal(geometry, wkt)                                                           \
    assert_true(holds(GEOSEqualsExact_r(geos(), geometry, shape_from_wkt(wkt), 1e-9)))
