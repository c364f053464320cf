/* Pockets and separation, among the lines of all layers together. */
#include "constraints/layer_spans.h"
#include "constraints/legibility/banks.h"
#include "constraints/legibility/survey.h"
#include "constraints/plates.h"

typedef struct inspector {
    const pk_case *subject;
    pk_findings *findings;
    pk_survey survey;
    bool *counted; /* for each point: it borders a pocket that is noted already */
} inspector;

static uint32_t owner_at(const inspector *in, uint32_t arc, double station) {
    const pk_arc *own = &in->subject->map->graph->arcs[arc];
    const pk_span *span = &own->spans[pk_span_at(own, station)];
    return pk_named_owner(in->subject->map->dataset, span, span->owners);
}

static double shore_length(inspector *in, const pk_pocket *pocket) {
    const pk_samples *samples = &in->survey.samples;
    double length = 0;
    for (size_t c = 0; c < pocket->contacts.count; c++) {
        pk_contact contact = pocket->contacts.items[c];
        pk_sample_range range = pk_sample_range_of(samples, contact.line, contact.from, contact.to);
        for (uint32_t k = 0, i = range.first; k < range.count;
             k++, i = pk_next_sample(samples, i)) {
            length += in->counted[i] ? 0 : pk_sample_weight(samples, i);
            in->counted[i] = true;
        }
    }
    return length;
}

/* A pocket between lines of two discs is judged by the smaller. */
static void note_pocket(inspector *in, const pk_effective_limits *effective,
                        const pk_pocket *pocket) {
    uint32_t feature = PK_NO_FEATURE;
    uint32_t other = PK_NO_FEATURE;
    for (size_t c = 0; c < pocket->contacts.count; c++) {
        pk_contact contact = pocket->contacts.items[c];
        double middle = (contact.from + contact.to) / 2;
        if (pk_epsilon(pk_limits_at(effective, contact.line, middle)) < in->survey.samples.epsilon)
            return;
        uint32_t owner = owner_at(in, contact.line, middle);
        feature = c ? feature : owner;
        other = owner != feature ? owner : other;
    }
    double mm = in->subject->spec->ground_per_mm;
    double shore_mm = shore_length(in, pocket) / mm;
    for (size_t i = 0; i < pocket->patches.count && pocket->contacts.count; i++) {
        pk_patch patch = pocket->patches.items[i];
        pk_note_fault(in->findings, &PK_POCKETS,
                      (pk_fault){.place = patch.place,
                                 .reach = pk_max(sqrt(patch.area),
                                                 patch.area / in->survey.samples.epsilon / 2),
                                 .value = patch.area / mm / mm,
                                 .limit = in->survey.least_pocket / mm / mm,
                                 .unit = "mm2",
                                 .items = pk_max(shore_mm * patch.area / pocket->area, 1e-9),
                                 .feature = feature,
                                 .other = other});
    }
}

static pk_bank bank_of(const inspector *in, const pk_clash *clash) {
    const pk_samples *samples = &in->survey.samples;
    double mm = in->subject->spec->ground_per_mm;
    uint32_t other_line = samples->line_of[clash->other];
    uint32_t feature = owner_at(in, clash->contact.line, samples->stations[clash->point]);
    uint32_t other = owner_at(in, other_line, samples->stations[clash->other]);
    return (pk_bank){clash->contact.line,
                     other_line,
                     {.place = pk_sample_place(samples, clash->point),
                      .reach = clash->length / 2,
                      .value = clash->gap / mm,
                      .limit = clash->least_gap / mm,
                      .items = clash->length / mm,
                      .feature = feature,
                      .other = other != feature ? other : PK_NO_FEATURE}};
}

static void inspect_plate(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    const pk_graph *graph = subject->map->graph;
    pk_effective_limits effective =
        pk_effective_limits_of(arena, graph, subject->map->dataset, subject->spec);
    const pk_track *tracks = pk_graph_tracks(arena, graph);
    for (pk_layer_span line = {0}; pk_next_layer_span(subject->map, &line);) {
        double mm = (line.to - line.from) / subject->spec->ground_per_mm;
        pk_note_items(findings, &PK_POCKETS, line.layer, mm);
        pk_note_items(findings, &PK_SEPARATION, line.layer, mm);
    }
    /* The banks of a conflict may belong to two beats, and so outlast each. */
    pk_banks banks = {0};
    double widest_gap = 0;
    for (size_t e = 0; e < effective.beats.count; e++) {
        PK_SCRATCH_SCOPE(arena);
        inspector in = {subject, findings,
                        pk_survey_begin(arena, &effective, tracks, effective.beats.items[e]), NULL};
        in.survey.samples.for_verdict = true;
        in.counted = PK_ZEROED(arena, bool, in.survey.samples.count);
        pk_broad_phase filter = pk_survey_broad_phase(arena, &in.survey);
        pk_broad_phase_run(&filter, 0, in.survey.samples.count);
        pk_survey_finish(arena, &in.survey, &filter);
        for (size_t i = 0; i < in.survey.pockets.list.count; i++)
            note_pocket(&in, &effective, &in.survey.pockets.list.items[i]);
        for (size_t i = 0; i < in.survey.clashes.count; i++)
            PK_PUSH(findings->arena, banks, bank_of(&in, &in.survey.clashes.items[i]));
        widest_gap = pk_max(widest_gap, in.survey.least_gap);
    }
    pk_note_conflicts(arena, findings, &PK_SEPARATION, banks, widest_gap);
}

void pk_inspect_clearance(pk_arena *arena, const pk_case *subject, pk_findings *findings) {
    pk_inspect_plates(arena, subject, findings, inspect_plate);
}
