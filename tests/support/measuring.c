#include "support/measuring.h"

static void release(void *arena) {
    pk_arena_free(arena);
}

pk_arena *scratch_arena(void) {
    return defer(scratch(1, sizeof(pk_arena)), release);
}

pk_line line_through(const char *points) {
    return line_of(shape_from_wkt(text_of("LINESTRING (%s)", points)));
}

double measure_between(const char *name, pk_line source, pk_line result, double size) {
    const pk_measure *measure = pk_measure_named(name);
    require(measure, "there is no measure '%s'", name);
    pk_measure_settings settings = {.epsilon = size, .least_gap = size, .buffer_width = size};
    return pk_measure_take(measure, scratch_arena(), source, result, &settings);
}

double measure_of(const char *name, pk_line line, double size) {
    return measure_between(name, line, line, size);
}
