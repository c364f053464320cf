/* One state of a search in words. A trial is told by how it differs from the state it was made
 * from. */
#include <string.h>

#include "constraints/registry.h"
#include "reports/explain/explanation.h"

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* All figures are NAN if the state, which may be NULL, has none for the constraint. */
static pk_measurement measurement_of(const pk_told_state *step, const char *constraint) {
    for (size_t i = 0; step && i < step->measurements.count; i++)
        if (strcmp(step->measurements.items[i].constraint, constraint) == 0)
            return step->measurements.items[i];
    return (pk_measurement){constraint, NAN, NAN, NAN};
}

double pk_ring_area_of(const pk_told_state *step) {
    bool eliminates = !step->operation || strcmp(step->operation, pk_eliminate_operator.name) == 0;
    return eliminates ? measurement_of(step, PK_MIN_AREA.name).value : NAN;
}

/* With a `standard`, only the faults that are worse than there. */
static const char *say_faults(const pk_explanation *told, const pk_told_state *step,
                              const pk_told_state *parent, const pk_told_state *standard) {
    const char *faults = "";
    for (size_t i = 0; i < step->measurements.count; i++) {
        pk_measurement now = step->measurements.items[i];
        pk_measurement then = measurement_of(standard, now.constraint);
        bool is_known = measurement_of(parent, now.constraint).satisfaction < 1;
        bool is_no_worse = fabs(now.value - now.goal) <= fabs(then.value - then.goal);
        if (now.satisfaction < 1 && !(then.satisfaction < 1 && is_no_worse))
            faults = pk_say_also(told, faults, "; ", pk_say_fault(told, now, !is_known));
    }
    return faults;
}

/* Only what can be measured on the map; the JSON has the rest. */
static const char *say_sizes(const pk_explanation *told, const char *parameters) {
    return pk_explanation_ask(
        told,
        "SELECT group_concat(format(', %s %.3g %s', "
        "  replace(substr(key, 1, instr(key, '_mm') - 1), '_', ' '), value, "
        "  iif(key GLOB '*2', 'mm²', 'mm')), '') FROM json_each(iif(json_valid(?1), ?1, '{}')) "
        "WHERE key GLOB '*_mm' OR key GLOB '*_mm2'",
        PK_VALUES(pk_text(parameters)));
}

static const char *say_action(const pk_explanation *told, const pk_told_state *step) {
    const char *words = pk_say_operator(step->operation);
    const char *sizes = say_sizes(told, step->parameters);
    return words
               ? pk_arena_printf(told->arena, "Tried to %s (%s%s).", words, step->operation, sizes)
               : pk_arena_printf(told->arena, "Tried %s%s.", step->operation, sizes);
}

static const char *sentence(const pk_explanation *told, const char *clause) {
    char *text = pk_arena_printf(told->arena, "%s.", clause);
    if (*text >= 'a' && *text <= 'z')
        *text = (char)(*text - 'a' + 'A');
    return text;
}

static const char *say_refusal(const pk_explanation *told, const pk_told_state *step) {
    pk_measurement shift = measurement_of(step, PK_SHIFT.name);
    return shift.satisfaction < 1 ? pk_arena_printf(told->arena, "Refused: it would put %s.",
                                                    pk_say_fault(told, shift, true))
                                  : sentence(told, step->reason);
}

/* A search's reason is a verdict and then its first fault, for which the figures can stand. */
static const char *say_verdict(const pk_explanation *told, const pk_told_state *step,
                               const pk_told_state *parent) {
    const char *reason = *step->reason ? step->reason : step->verdict;
    const char *faults = say_faults(told, step, parent, NULL);
    if (!*faults ||
        !(starts_with(reason, "kept as") || starts_with(reason, "rolled back as") ||
          starts_with(reason, "rolled back for") || starts_with(reason, "rolled back,")))
        return sentence(told, reason);
    const char *worse = step->accepted ? "" : say_faults(told, step, parent, parent);
    return sentence(told, pk_arena_printf(told->arena, "%.*s: it %s %s", (int)strcspn(reason, ":"),
                                          reason, step->accepted ? "left" : "would leave",
                                          *worse ? worse : faults));
}

void pk_say_step(const pk_explanation *told, pk_told_state *step, const pk_told_state *parent) {
    if (!step->operation) {
        const char *faults = say_faults(told, step, NULL, NULL);
        step->verdict = "found";
        step->result = *faults ? pk_arena_printf(told->arena, "Found %s.", faults)
                               : sentence(told, *step->reason ? step->reason : "no fault found");
        return;
    }
    if (step->accepted)
        step->verdict = "kept";
    else
        step->verdict = starts_with(step->reason, "rolled back") ? "rolled back" : "refused";
    step->action = say_action(told, step);
    step->result = starts_with(step->reason, "refused") ? say_refusal(told, step)
                                                        : say_verdict(told, step, parent);
    double shift_mm = measurement_of(step, PK_SHIFT.name).value;
    if (step->accepted && shift_mm > 0)
        step->result = pk_arena_printf(told->arena, "%s The line has moved %s mm at most.",
                                       step->result, pk_say_number(told, shift_mm));
}
