#include "operators/repair/drawing.h"

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    const pk_drawing_plan *plan = trial->subject;
    if (plan->added_to) {
        pk_change_add(trial, pk_layer_named(&trial->working->map, plan->added_to), plan->heir,
                      plan->paths, plan->path_count)
            ->shift = plan->shift;
    } else if (plan->path_count) {
        pk_revision *redrawn = pk_change_redraw(trial, plan->heir, plan->paths, plan->path_count);
        redrawn->shift += plan->shift;
        redrawn->lost_length = plan->lost_length;
    }
    for (size_t i = 0; i < trial->features.count; i++)
        if (trial->features.items[i] != plan->heir)
            pk_change_retire(trial, trial->features.items[i], plan->fate, plan->heir);
    return NULL;
}

#define COUNTED(what)                                                                              \
    { what, PK_QUANTITY_COUNT, .meaning = NULL }
#define DRAWING(title, words, ...)                                                                 \
    const pk_operator pk_##title##_operator = {#title, .action = (words), .kinds = PK_FOR_DRAWING, \
                                               .apply = apply, .parameters = {__VA_ARGS__}}

DRAWING(mend, "make it a valid polygon", {0});
DRAWING(inherit, "take it over from the sheet before", {0});
DRAWING(snap, "join its outline with its neighbours'", COUNTED("gaps"), COUNTED("overlaps"),
        COUNTED("mismatches"));
DRAWING(chain, "join the pieces", COUNTED("pieces"), COUNTED("dropped"));
DRAWING(trim, "trim it", {0});
