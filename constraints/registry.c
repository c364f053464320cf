#include <string.h>

#include "constraints/registry.h"
#include "constraints/shape/measure_bound.h"

#define ADDRESS(name) &(name),
const pk_constraint *const pk_constraints[] = {PK_CONSTRAINTS(ADDRESS) NULL};

const pk_constraint *pk_constraint_named(const char *name) {
    const pk_constraint *const *found = pk_constraints;
    while (*found && strcmp((*found)->name, name) != 0 &&
           (!(*found)->evaluated_as || strcmp((*found)->evaluated_as, name) != 0))
        found++;
    return *found;
}

pk_inspection_list pk_inspections(pk_arena *arena) {
    pk_inspection_list all = {0};
    for (const pk_constraint *const *c = pk_constraints; *c; c++) {
        if (!(*c)->audit)
            continue;
        if (!all.count || (*c)->audit != c[-1]->audit)
            PK_PUSH(arena, all, (pk_constraint_list){0});
        PK_PUSH(arena, all.items[all.count - 1], *c);
    }
    return all;
}

/* The stored tables know a constraint by its name alone. */
static const char *distinct_name(pk_arena *arena, const pk_constraint_list *all, pk_bound bound) {
    static const char *const families[PK_FAMILY_COUNT] = {[PK_FAMILY_LEGIBILITY] = "legibility",
                                                          [PK_FAMILY_ACCURACY] = "accuracy",
                                                          [PK_FAMILY_SHAPE] = "shape"};
    for (size_t c = 0; c < all->count; c++)
        if (strcmp(all->items[c]->name, bound.measure->name) == 0)
            return pk_arena_printf(arena, "%s.%s", families[bound.family], bound.measure->name);
    return bound.measure->name;
}

static void add_limit(pk_arena *arena, pk_constraint_list *all, pk_bound bound, pk_kind kind) {
    for (size_t c = 0; c < all->count; c++)
        if (all->items[c]->measure == bound.measure && all->items[c]->family == bound.family)
            return;
    pk_constraint limit = pk_bound_constraint(arena, bound.measure, bound.family);
    limit.name = distinct_name(arena, all, bound);
    if (limit.kinds & kind)
        PK_PUSH(arena, *all, PK_COPY(arena, pk_constraint, &limit, 1));
}

static bool is_asked_anywhere(const pk_constraint *constraint, const pk_spec *spec) {
    size_t i = 0;
    while (i < spec->limit_count && !pk_is_asked(constraint, &spec->limits[i]))
        i++;
    return i < spec->limit_count;
}

pk_constraint_list pk_constraints_of(pk_arena *arena, const pk_spec *spec, pk_kind kind) {
    pk_constraint_list all = {0};

    for (int turn = -1; turn < PK_FAMILY_COUNT; turn++)
        for (const pk_constraint *const *c = pk_constraints; *c; c++)
            if ((*c)->kinds & kind && ((*c)->veto ? -1 : (int)(*c)->family) == turn &&
                is_asked_anywhere(*c, spec))
                PK_PUSH(arena, all, *c);
    for (size_t i = 0; i < spec->limit_count; i++)
        for (size_t k = 0; k < spec->limits[i].bound_count; k++)
            add_limit(arena, &all, spec->limits[i].bounds[k], kind);
    return all;
}
