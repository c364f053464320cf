#include "constraints/findings.h"

#include <assert.h>

pk_findings pk_inspect(pk_arena *arena, pk_arena *scratch, pk_constraint_list constraints,
                       const pk_case *subject) {
    size_t count = constraints.count * subject->map->dataset->layer_count;
    pk_findings findings = {arena, subject, constraints,
                            .tallies = PK_ZEROED(arena, pk_tally, count)};
    PK_SCRATCH_SCOPE(scratch);
    const pk_constraint *first = constraints.items[0];
    const pk_spec *spec = subject->spec;
    size_t layer_count = subject->map->dataset->layer_count;
    bool *is_concerned = PK_ZEROED(scratch, bool, layer_count), is_asked = !first->concerns;
    for (size_t i = 0; first->concerns && i < spec->limit_count; i++)
        if (first->concerns(&spec->limits[i]))
            is_asked = is_concerned[spec->limits[i].layer] = true;
    if (is_asked && (subject->source || !first->compares))
        first->audit(scratch, subject, &findings);
    else
        for (size_t i = 0; i < count; i++)
            if (!first->concerns || is_concerned[i % layer_count])
                findings.tallies[i].skipped = "it needs the source";
    return findings;
}

pk_tally *pk_findings_tally(const pk_findings *findings, const pk_constraint *check,
                            uint32_t layer) {
    size_t c = 0;
    while (c < findings->constraints.count && findings->constraints.items[c] != check)
        c++;
    assert(c < findings->constraints.count);
    return &findings->tallies[c * findings->subject->map->dataset->layer_count + layer];
}

double pk_tally_value(const pk_tally *tally, const pk_constraint *check) {
    if (!(tally->weight > 0))
        return (double)tally->faults.count;
    return check->pooling == PK_MEAN ? tally->pooled / tally->weight : tally->pooled;
}

void pk_note_items(pk_findings *findings, const pk_constraint *check, uint32_t layer,
                   double items) {
    pk_findings_tally(findings, check, layer)->items += items;
}

void pk_note_value(pk_findings *findings, const pk_constraint *check, uint32_t layer, double value,
                   double weight) {
    pk_tally *tally = pk_findings_tally(findings, check, layer);
    if (check->pooling == PK_ADDS_UP || check->pooling == PK_MEAN)
        tally->pooled += check->pooling == PK_MEAN ? value * weight : value;
    else if (!(tally->weight > 0) || (value > tally->pooled) == (check->pooling == PK_GREATEST))
        tally->pooled = value;
    tally->weight += check->pooling == PK_MEAN ? weight : 1;
}

void pk_note_limit(pk_findings *findings, const pk_constraint *check, uint32_t layer,
                   double limit) {
    pk_tally *tally = pk_findings_tally(findings, check, layer);
    tally->limit = pk_max(tally->limit, limit);
}

void pk_note_no_limit(pk_findings *findings, const pk_constraint *check, uint32_t layer) {
    pk_findings_tally(findings, check, layer)->limit = NAN;
}

pk_fault pk_blame_unlocked(const pk_case *subject, pk_fault fault) {
    uint32_t first = fault.feature;
    if (fault.other != PK_NO_FEATURE && pk_is_locked(pk_limits_of(subject, subject->map, first)) &&
        !pk_is_locked(pk_limits_of(subject, subject->map, fault.other))) {
        fault.feature = fault.other;
        fault.other = first;
    }
    return fault;
}

/* The water of a polygon has a shore, and a built line is a way whatever its layer is called. */
static const char *words_for(const pk_spec *spec, const pk_constraint *check,
                             const pk_feature *feature) {
    pk_theme theme = pk_layer_spec_of(spec, feature->layer)->theme;
    bool is_area = feature->path_count && feature->paths->role == PK_ROLE_SHELL;
    if (is_area && theme == PK_THEME_WATER)
        theme = PK_THEME_SHORE;
    else if (is_area && theme != PK_THEME_SHORE)
        theme = PK_THEME_OTHER;
    else if (!is_area && theme == PK_THEME_OTHER &&
             spec->limits[feature->rule].character == PK_CHARACTER_BUILT)
        theme = PK_THEME_WAY;
    return check->faults_by_theme[theme] ? check->faults_by_theme[theme] : check->fault;
}

void pk_note_fault(pk_findings *findings, const pk_constraint *check, pk_fault fault) {
    if (check->needs_redrawing)
        fault = pk_blame_unlocked(findings->subject, fault);
    const pk_case_data *data = fault.of_source ? findings->subject->source : findings->subject->map;
    /* What is not drawn cannot be illegible. */
    if (check->family == PK_FAMILY_LEGIBILITY && data->dataset->features[fault.feature].is_masked)
        return;
    pk_tally *tally =
        pk_findings_tally(findings, check, data->dataset->features[fault.feature].layer);
    fault.reason = fault.reason ? pk_arena_printf(findings->arena, "%s", fault.reason)
                                : words_for(findings->subject->spec, check,
                                            &data->dataset->features[fault.feature]);
    fault.unit = fault.unit ? fault.unit : check->unit;
    PK_PUSH(findings->arena, tally->faults, fault);
}

void pk_note_skipped(pk_findings *findings, const pk_constraint *check, uint32_t layer,
                     const char *reason) {
    pk_tally *tally = pk_findings_tally(findings, check, layer);
    if (!tally->skipped)
        tally->skipped = pk_arena_printf(findings->arena, "%s", reason);
}
