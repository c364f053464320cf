/* Chains shuffled segments of contours, beside GEOSLineMerge, and prints the processor times.
 * Perkal's includes comparing elevations and writing the history in memory; GEOS's leaves out
 * building its geometries. Exits with 1 if the lines differ in number, or if GEOS is faster.
 *
 *     cmake --build build --target chain_segments && build/chain_segments [SEGMENTS] */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "agents/core/kinds.h"
#include "agents/core/recorder.h"
#include "geometry/geos/bridge.h"
#include "model/attributes/fields.h"

enum { USUAL_SEGMENTS = 1000000, MOST_SEGMENTS = 20000000, SEGMENTS_PER_LINE = 500 };

/* A prime, so that its multiples shuffle any lesser count. */
static const size_t STRIDE = 179424673;

typedef struct timing {
    size_t lines;
    double seconds;
} timing;

typedef struct trial {
    pk_arena arena, scratch;
    pk_dataset segments;
    int64_t *elevations;
    timing perkal, geos;
} trial;

static double cpu_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

/* Wavy rings round one summit, of which every other one is left open. */
static pk_point vertex_of(size_t line, size_t vertex) {
    size_t steps = SEGMENTS_PER_LINE + line % 2;
    double angle = 2 * PK_PI * (double)(vertex % steps) / (double)steps;
    double radius = 1000 + 20 * (double)line + 100 * sin(7 * angle);
    return (pk_point){400000 + radius * cos(angle), 3800000 + radius * sin(angle)};
}

static void make_segments(trial *t) {
    size_t count = t->segments.feature_count;
    t->segments.features = PK_NEW(&t->arena, pk_feature, count);
    t->elevations = PK_NEW(&t->arena, int64_t, count);
    for (size_t row = 0; row < count; row++) {
        size_t place = row * STRIDE % count, backwards = row % 3 == 0;
        size_t line = place / SEGMENTS_PER_LINE, vertex = place % SEGMENTS_PER_LINE;
        pk_point ends[] = {vertex_of(line, vertex + backwards),
                           vertex_of(line, vertex + !backwards)};
        pk_path path = {{PK_COPY(&t->arena, pk_point, ends, 2), 2, false}, PK_ROLE_LINE};
        t->segments.features[row] = (pk_feature){.fid = (int64_t)row + 1,
                                                 .paths = PK_COPY(&t->arena, pk_path, &path, 1),
                                                 .path_count = 1};
        t->elevations[row] = (int64_t)line;
    }
}

static pk_datum fetch(pk_arena *arena, const pk_attributes *self, uint32_t feature, size_t field) {
    (void)arena;
    (void)field;
    int64_t value = ((const int64_t *)self->context)[feature];
    return (pk_datum){.kind = PK_FIELD_INTEGER, .integer = value, .number = (double)value};
}

static void time_perkal(trial *t) {
    pk_layer_fields fields = {.fields = &(pk_field){.name = "elevation", .kind = PK_FIELD_INTEGER},
                              .field_count = 1};
    pk_attributes attributes = {.layers = &fields, .fetch = fetch, .context = t->elevations};
    pk_layer_spec layer = {
        .chain = {.asked = true, .by = {&(pk_code){.name.text = "elevation"}, 1}}};
    pk_spec spec = {.ground_per_mm = 50,
                    .limits = &(pk_limits){.line_width = 5, .min_gap = 10, .max_shift = 12.5},
                    .limit_count = 1,
                    .layers = &layer};
    pk_history history = {0};
    pk_working_map working = {
        &t->arena, &t->scratch, &spec, &attributes, .source = &t->segments, .history = &history};
    pk_scheduler scheduler = {&t->arena, &t->scratch, .working = &working, .history = &history};
    double started = cpu_seconds();
    pk_working_open(&working, NULL);
    for (uint32_t f = 0; f < t->segments.feature_count; f++)
        pk_enrol_feature(&working, f);
    pk_chaining_agents.find_in_layer(&scheduler, 0);
    t->perkal.seconds = cpu_seconds() - started;
    for (size_t f = 0; f < working.map.feature_count; f++)
        t->perkal.lines += working.map.features[f].path_count;
}

static void time_geos(pk_geos *geos, void *context) {
    trial *t = context;
    size_t count = t->segments.feature_count;
    GEOSGeometry **lines = PK_NEW(&t->arena, GEOSGeometry *, count);
    for (size_t f = 0; f < count; f++) {
        lines[f] = GEOSGeom_clone_r(geos->handle,
                                    pk_geos_of_line(geos, t->segments.features[f].paths->line));
        pk_geos_clear(geos);
    }
    const GEOSGeometry *all =
        pk_geos_keep(geos, GEOSGeom_createCollection_r(geos->handle, GEOS_MULTILINESTRING, lines,
                                                       (unsigned)count));
    double started = cpu_seconds();
    const GEOSGeometry *merged = pk_geos_keep(geos, GEOSLineMerge_r(geos->handle, all));
    t->geos.seconds = cpu_seconds() - started;
    t->geos.lines = merged ? (size_t)GEOSGetNumGeometries_r(geos->handle, merged) : 0;
}

static pk_status run(void *context) {
    trial *t = context;
    make_segments(t);
    time_perkal(t);
    pk_geos_run(&t->arena, time_geos, t);
    return PK_OK;
}

int main(int argc, char **argv) {
    char *rest = "";
    long count = argc > 1 ? strtol(argv[1], &rest, 10) : USUAL_SEGMENTS;
    if (argc > 2 || *rest || count < 1 || count > MOST_SEGMENTS) {
        (void)fprintf(stderr, "usage: chain_segments [SEGMENTS, from 1 to %d]\n", MOST_SEGMENTS);
        return 2;
    }
    trial t = {.segments = {.layer_names = (const char *[]){"contours"},
                            .layer_count = 1,
                            .feature_count = (size_t)count}};
    pk_error error;
    pk_status status = pk_arena_try(&t.arena, &t.scratch, run, &t, &error);
    pk_arena_free(&t.arena);
    pk_arena_free(&t.scratch);
    if (status) {
        (void)fprintf(stderr, "chain_segments: %s\n", error.message);
        return 3;
    }
    printf("| Method | Segments | Lines | CPU, s |\n| --- | ---: | ---: | ---: |\n");
    printf("| Perkal | %ld | %zu | %.2f |\n", count, t.perkal.lines, t.perkal.seconds);
    printf("| `GEOSLineMerge` | %ld | %zu | %.2f |\n", count, t.geos.lines, t.geos.seconds);
    return t.perkal.lines != t.geos.lines || t.perkal.seconds > t.geos.seconds;
}
