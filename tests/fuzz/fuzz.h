/* What the libFuzzer targets share. scripts/fuzz builds and runs them. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "perkal/rules.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size); // NOLINT(*-identifier-naming)

static inline void demand(int condition, const char *complaint) {
    if (condition)
        return;
    (void)fprintf(stderr, "broken promise: %s\n", complaint);
    abort();
}

/* A block of its own, so that AddressSanitizer sees a step past its end. The caller frees it. */
static inline char *text_from(const uint8_t *data, size_t size) {
    char *text = calloc(size + 1, 1);
    demand(text != NULL, "out of memory");
    memcpy(text, data, size);
    return text;
}

/* A refusal blames the rules, on one line. */
static inline int is_accepted(pk_status status, const pk_error *error) {
    if (status)
        demand((status == PK_BAD_RULES || status == PK_BAD_USAGE) && *error->message &&
                   !strchr(error->message, '\n'),
               error->message);
    return !status;
}

/* Rules that pass their check can be shown, and what is shown loads again. */
static inline void use_rules(const pk_rules *rules) {
    pk_error error;
    char *json = NULL, *yaml = NULL;
    pk_rules *again = NULL;
    if (!is_accepted(pk_rules_check(rules, &error), &error))
        return;
    demand(!pk_rules_show(rules, PK_RULES_JSON, &json, &error), error.message);
    demand(!pk_rules_show(rules, PK_RULES_YAML, &yaml, &error), error.message);
    demand(!pk_rules_parse(yaml, "shown", &again, &error), error.message);
    pk_rules_free(again);
    free(json);
    free(yaml);
}
