/* The values of --set, --scale and --vary. */
#include "fuzz.h"
#include "rules/study/factor.h"
#include "rules/study/variant.h"

typedef struct trial {
    pk_arena arena;
    const char *text;
    pk_rules *rules;
} trial;

static pk_status vary(void *context) {
    static const double shares[] = {0, 0.5, 1};
    trial *given = context;
    pk_error error;
    pk_factor factor;
    pk_status status =
        pk_factor_read(&given->arena, given->text, "--vary", given->rules, &factor, &error);
    /* A preset may be any file of the machine. */
    if (!is_accepted(status, &error) || pk_factor_is_preset(&factor))
        return PK_OK;
    for (size_t i = 0; i < PK_COUNT(shares); i++) {
        double setting = pk_factor_setting(&factor, shares[i]);
        is_accepted(pk_factor_apply(&given->arena, &factor, setting, given->rules, &error), &error);
    }
    return PK_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = text_from(data, size);
    trial given = {.text = text};
    pk_error error;
    static pk_rules *base; /* reading the defaults would take most of each run */
    demand(base || !pk_rules_parse("scale: 250k", NULL, &base, &error), error.message);
    demand(!pk_rules_borrow(base, &given.rules, &error), error.message);
    if (is_accepted(pk_rules_set(given.rules, text, &error), &error) ||
        is_accepted(pk_rules_set_scale(given.rules, text, &error), &error))
        use_rules(given.rules);
    demand(!pk_arena_try(&given.arena, NULL, vary, &given, NULL), "memory");
    pk_arena_free(&given.arena);
    pk_rules_free(given.rules);
    free(text);
    return 0;
}
