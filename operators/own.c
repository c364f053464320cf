#include "operators/registry.h"

#include "operators/site/site.h"

struct pk_sketch {
    pk_arena *arena;
    pk_line line;
    pk_status status;
};

static pk_status allocate(void *context) {
    pk_sketch *sketch = context;
    sketch->line.points = PK_ZEROED(sketch->arena, pk_point, sketch->line.count);
    return PK_OK;
}

/* A failure must not jump through the caller's code, which may hold resources. */
pk_point *pk_sketch_points(pk_sketch *sketch, size_t count) {
    sketch->line.count = count;
    sketch->status = pk_arena_try(sketch->arena, NULL, allocate, sketch, NULL);
    return sketch->status ? NULL : sketch->line.points;
}

static bool apply_own(pk_arena *arena, const pk_site *site, pk_arguments *arguments,
                      pk_line *lines) {
    const pk_own_operator *own = arguments->own;
    bool changed = false;
    for (size_t s = 0; s < site->strand_count; s++) {
        const pk_strand *strand = &site->strands[s];
        pk_stretch_view view = {lines[s], strand->owed, site->epsilon, strand->max_shift,
                                site->ground_per_mm};
        pk_sketch sketch = {.arena = arena, .line.closed = lines[s].closed};
        own->apply(own->context, &view, arguments->values, &sketch);
        if (sketch.status)
            pk_arena_fail(arena);
        if (sketch.line.count)
            lines[s] = sketch.line;
        changed |= sketch.line.count > 0;
    }
    return changed;
}

pk_operator pk_operator_of(const pk_own_operator *own) {
    pk_operator operation = {
        .name = own->name, .summary = "", .purposes = own->purposes, .draw = apply_own, .own = own};
    for (size_t i = 0; i < PK_MAX_PARAMETERS && own->parameters[i].name; i++)
        operation.parameters[i] = own->parameters[i];
    return operation;
}
