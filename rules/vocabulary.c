#include "rules/vocabulary.h"

#include "base/sized.h"
#include "operators/registry.h"
#include "rules/level.h"

pk_vocabulary pk_built_in_vocabulary(pk_arena *arena) {
    pk_vocabulary known = {0};
    for (const pk_operator *const *operation = pk_operators; *operation; operation++)
        PK_PUSH(arena, known.operators, *operation);
    for (const pk_measure *measure = pk_measures; measure->name; measure++)
        PK_PUSH(arena, known.measures, measure);
    return known;
}

typedef struct addition {
    pk_rules *rules;
    const pk_own_constraint *constraint;
    const pk_own_operator *operation;
    pk_error *error;
} addition;

static bool is_name(const char *name) {
    return name && *name >= 'a' && *name <= 'z' &&
           !name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")];
}

static pk_status refuse(pk_error *error, const char *kind, const char *name, const char *cause) {
    return pk_fail(error, PK_BAD_USAGE, "cannot add the %s '%s': %s", kind, name ? name : "",
                   cause);
}

static const char *const BAD_NAME = "a name is lower case letters, digits and underscores";

static bool is_constraint(const pk_vocabulary *known, const char *name) {
    /* Later built-in names stay free, since a program may have used them first. */
    static const char *const reserved[] = {"topology",    "pockets",         "separation",
                                           "granularity", "shift",           "loss",
                                           "area",        "critical_points", "min_area"};
    for (size_t i = 0; i < PK_COUNT(reserved); i++)
        if (strcmp(reserved[i], name) == 0)
            return true;
    for (size_t i = 0; i < known->measures.count; i++)
        if (strcmp(known->measures.items[i]->name, name) == 0)
            return true;
    return false;
}

static pk_status add_constraint(void *context) {
    const addition *a = context;
    pk_arena *arena = &a->rules->arena;
    pk_own_constraint *own = PK_NEW(arena, pk_own_constraint, 1);
    if (!pk_copy_sized(own, sizeof *own, a->constraint,
                       PK_SIZE_THROUGH(pk_own_constraint, measure)))
        return refuse(a->error, "constraint", "", "set its size to sizeof(pk_own_constraint)");
    if (!is_name(own->name))
        return refuse(a->error, "constraint", own->name, BAD_NAME);
    if (!own->measure || own->quantity > PK_QUANTITY_SHARE)
        return refuse(a->error, "constraint", own->name, "it needs a measure and a quantity");
    if (is_constraint(&a->rules->vocabulary, own->name))
        return refuse(a->error, "constraint", own->name, "the name is taken");
    pk_measure measure = {.name = own->name,
                          .quantity = (pk_measure_quantity)own->quantity,
                          .sense = own->higher_is_better ? PK_HIGHER_IS_BETTER : PK_LOWER_IS_BETTER,
                          .own = own};
    PK_PUSH(arena, a->rules->vocabulary.measures, PK_COPY(arena, pk_measure, &measure, 1));
    return PK_OK;
}

static pk_status add_operator(void *context) {
    const addition *a = context;
    pk_arena *arena = &a->rules->arena;
    pk_vocabulary *known = &a->rules->vocabulary;
    pk_own_operator *own = PK_NEW(arena, pk_own_operator, 1);
    if (!pk_copy_sized(own, sizeof *own, a->operation, PK_SIZE_THROUGH(pk_own_operator, apply)))
        return refuse(a->error, "operator", "", "set its size to sizeof(pk_own_operator)");
    bool named = is_name(own->name);
    for (size_t i = 0; i < PK_MAX_PARAMETERS && own->parameters[i].name; i++)
        named &= is_name(own->parameters[i].name);
    if (!named)
        return refuse(a->error, "operator", own->name, BAD_NAME);
    if (!own->apply)
        return refuse(a->error, "operator", own->name, "it needs a function to apply");
    /* It shares no list with the other operators of whole features, so it may have their names. */
    for (size_t i = 0; i < known->operators.count; i++)
        if (pk_operator_serves(known->operators.items[i], PK_FOR_LINES | PK_FOR_RING) &&
            strcmp(known->operators.items[i]->name, own->name) == 0)
            return refuse(a->error, "operator", own->name, "the name is taken");
    pk_operator operation = pk_operator_of(own);
    PK_PUSH(arena, known->operators, PK_COPY(arena, pk_operator, &operation, 1));
    return PK_OK;
}

pk_status pk_rules_add_constraint(pk_rules *rules, const pk_own_constraint *constraint,
                                  pk_error *error) {
    addition a = {rules, constraint, NULL, error};
    return pk_arena_try(&rules->arena, NULL, add_constraint, &a, error);
}

pk_status pk_rules_add_operator(pk_rules *rules, const pk_own_operator *operation,
                                pk_error *error) {
    addition a = {rules, NULL, operation, error};
    return pk_arena_try(&rules->arena, NULL, add_operator, &a, error);
}
