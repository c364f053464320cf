#include "audit/verdict.h"

#include "audit/waivers.h"
#include "constraints/registry.h"

typedef struct row_tally {
    double faulty_items, binding_items;
    size_t remarks; /* on a check that otherwise has a say */
} row_tally;

static row_tally count_faults(pk_quality_record *row, pk_violation_record *violations) {
    row_tally sum = {0};
    for (pk_violation_record *own = violations; own < violations + row->violations_after; own++) {
        bool is_remark = own->informs && !row->informs;
        own->binding &= !own->waiver && !own->informs;
        row->waived += own->waiver != NULL;
        sum.remarks += is_remark;
        sum.faulty_items += own->waiver || is_remark ? 0 : own->items;
        sum.binding_items += own->binding ? own->items : 0;
    }
    return sum;
}

static void judge_row(pk_quality_record *row, pk_violation_record *violations,
                      pk_phase_verdict *phase) {
    size_t count = row->violations_after;
    row_tally sum = count_faults(row, violations);
    double allowed = row->max_rate * row->items_tested;
    row->rate = sum.faulty_items > 0 ? pk_min(sum.faulty_items / row->items_tested, 1) : 0;
    row->passed = sum.faulty_items <= allowed;
    if (count && sum.remarks == count) {
        row->informs = true;
        row->passed = row->binding = false;
        return;
    }
    row->violations_after -= sum.remarks;
    bool fails = sum.binding_items > allowed;
    phase->places_before += row->binding || fails ? row->violations_before : 0;
    phase->waived += row->waived;
    phase->met &= !fails;
    row->binding = row->passed ? row->binding : fails;
    for (pk_violation_record *own = violations; own < violations + count; own++) {
        own->binding &= fails;
        phase->places += own->binding;
        phase->faulty_line_mm += own->binding ? own->length_mm : 0;
    }
}

void pk_reach_verdict(pk_arena *arena, const pk_spec *spec, const pk_dataset *map,
                      const pk_dataset *source, pk_history *history) {
    pk_apply_waivers(arena, spec, map, source, history);
    history->phase_count = spec->is_semantic_only ? PK_SEMANTIC + 1 : PK_QUALITY_PHASES;
    for (size_t i = 0; i < PK_QUALITY_PHASES; i++)
        history->phases[i] = (pk_phase_verdict){.met = true};
    for (size_t i = 0; i < history->quality.count; i++) {
        pk_quality_record *row = &history->quality.items[i];
        if (row->skipped)
            continue;
        judge_row(row,
                  row->violations_after ? &history->violations.items[row->first_violation]
                                        : &(pk_violation_record){0},
                  &history->phases[row->phase]);
        /* That check tests every line, once for each layer. */
        history->line_mm += row->check == PK_POCKETS.name ? row->items_tested : 0;
    }
    history->met = history->phases[PK_SEMANTIC].met && history->phases[PK_GEOMETRIC].met;
}
