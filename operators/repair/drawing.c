#include "operators/repair/drawing.h"

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    const pk_drawing_plan *plan = trial->subject;
    for (size_t i = 0; i < plan->drawings.count; i++) {
        pk_redrawing own = plan->drawings.items[i];
        pk_revision *revision =
            own.added_to ? pk_change_add(trial, pk_layer_named(&trial->working->map, own.added_to),
                                         own.feature, own.paths, own.path_count)
            : own.path_count ? pk_change_redraw(trial, own.feature, own.paths, own.path_count)
                             : pk_change_retire(trial, own.feature, own.fate, own.heir);
        trial->changes.items[trial->changes.count - 1].parameters = own.parameters;
        revision->rule = own.rule;
        revision->lost_length += own.lost_length;
    }
    return NULL;
}

#define COUNTED(what)                                                                              \
    { what, PK_QUANTITY_COUNT, .meaning = NULL }
#define DRAWING(title, words, ...)                                                                 \
    const pk_operator pk_##title##_operator = {#title, .action = (words), .kinds = PK_FOR_DRAWING, \
                                               .apply = apply, .parameters = {__VA_ARGS__}}

DRAWING(mend, "make it a valid polygon", {0});
DRAWING(untangle, "draw it straight through its knots", COUNTED("knots"));
DRAWING(inherit, "take it over from the sheet before", {0});
DRAWING(snap, "join its outline with its neighbours'", COUNTED("gaps"), COUNTED("overlaps"),
        COUNTED("mismatches"), {"widest", PK_QUANTITY_LENGTH, .meaning = NULL});
DRAWING(chain, "join the pieces", COUNTED("pieces"), COUNTED("dropped"));
DRAWING(dissolve, "draw the faces anew, without borders between equal classes", COUNTED("faces"));
DRAWING(trim, "trim it", {0});
