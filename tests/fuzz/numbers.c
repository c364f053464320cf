/* Amounts with their units, and scales. */
#include <math.h>

#include "base/number.h"
#include "fuzz.h"

typedef struct trial {
    pk_arena arena;
    const char *text;
} trial;

static pk_status read_all_ways(void *context) {
    trial *given = context;
    pk_arena *arena = &given->arena;
    for (pk_dimension kind = PK_DIMENSION_NONE; kind <= PK_DIMENSION_SHARE; kind++) {
        pk_amount amount, again;
        if (pk_amount_read(arena, given->text, kind, &amount))
            continue;
        demand(isfinite(amount.number), "an amount is finite");
        const char *shown =
            pk_arena_printf(arena, "%s%s", pk_number_text(arena, amount.number), amount.unit->name);
        demand(!pk_amount_read(arena, shown, kind, &again) && again.number == amount.number, shown);
    }
    double denominator = 0;
    if (!pk_scale_read(given->text, &denominator))
        demand(isfinite(denominator), "a scale is finite");
    return PK_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = text_from(data, size);
    trial given = {.text = text};
    demand(!pk_arena_try(&given.arena, NULL, read_all_ways, &given, NULL), "memory");
    pk_arena_free(&given.arena);
    free(text);
    return 0;
}
