/* Pockets and separation, among the lines of all layers together. */
#include "constraints/layer_spans.h"
#include "constraints/legibility/survey.h"

static const pk_check POCKETS = {.name = "pockets",
                                 .element = "usability",
                                 .unit = "count",
                                 .items = "mm of line",
                                 .fault = "an inlet, spit or strait is too narrow for the disc",
                                 .family = PK_FAMILY_LEGIBILITY,
                                 .weight = PK_BINDS};

static const pk_check SEPARATION = {.name = "separation",
                                    .element = "usability",
                                    .unit = "mm",
                                    .items = "mm of line",
                                    .fault = "two lines run too close to be seen apart",
                                    .family = PK_FAMILY_LEGIBILITY,
                                    .weight = PK_BINDS};

typedef struct inspector {
    const pk_case *subject;
    pk_notebook *notes;
    pk_survey survey;
    bool *counted; /* for each point: it borders a pocket that is noted already */
} inspector;

static uint32_t owner_at(const inspector *in, uint32_t arc, double station) {
    const pk_arc *own = &in->subject->map->graph->arcs[arc];
    return own->spans[pk_span_at(own, station)].owners[0].feature;
}

static double shore_length(inspector *in, const pk_pocket *pocket) {
    const pk_cloud *cloud = &in->survey.cloud;
    double length = 0;
    for (size_t c = 0; c < pocket->contacts.count; c++) {
        pk_contact contact = pocket->contacts.items[c];
        pk_cloud_range range = pk_cloud_range_of(cloud, contact.line, contact.from, contact.to);
        for (uint32_t k = 0, i = range.first; k < range.count; k++, i = pk_cloud_next(cloud, i)) {
            length += in->counted[i] ? 0 : pk_cloud_weight(cloud, i);
            in->counted[i] = true;
        }
    }
    return length;
}

/* A pocket between lines of two discs is judged by the smaller. */
static void note_pocket(inspector *in, const pk_governance *governance, const pk_pocket *pocket) {
    uint32_t feature = PK_NO_FEATURE;
    uint32_t other = PK_NO_FEATURE;
    for (size_t c = 0; c < pocket->contacts.count; c++) {
        pk_contact contact = pocket->contacts.items[c];
        double middle = (contact.from + contact.to) / 2;
        if (pk_epsilon(pk_limits_at(governance, contact.line, middle)) < in->survey.cloud.epsilon)
            return;
        uint32_t owner = owner_at(in, contact.line, middle);
        feature = c ? feature : owner;
        other = owner != feature ? owner : other;
    }
    double mm = in->subject->spec->ground_per_mm;
    double shore_mm = shore_length(in, pocket) / mm;
    for (size_t i = 0; i < pocket->patches.count && pocket->contacts.count; i++) {
        pk_patch patch = pocket->patches.items[i];
        pk_note_fault(
            in->notes, &POCKETS,
            (pk_fault){.place = patch.place,
                       .reach = pk_max(sqrt(patch.area), patch.area / in->survey.cloud.epsilon / 2),
                       .value = patch.area / mm / mm,
                       .limit = in->survey.least_pocket / mm / mm,
                       .unit = "mm2",
                       .items = pk_max(shore_mm * patch.area / pocket->area, 1e-9),
                       .feature = feature,
                       .other = other});
    }
}

static void note_clash(inspector *in, const pk_clash *clash) {
    const pk_cloud *cloud = &in->survey.cloud;
    double mm = in->subject->spec->ground_per_mm;
    uint32_t feature = owner_at(in, clash->contact.line, cloud->stations[clash->point]);
    uint32_t other = owner_at(in, cloud->line_of[clash->other], cloud->stations[clash->other]);
    pk_note_value(in->notes, &SEPARATION, in->subject->map->dataset->features[feature].layer,
                  clash->length / mm, 1);
    pk_note_fault(in->notes, &SEPARATION,
                  (pk_fault){.place = pk_cloud_place(cloud, clash->point),
                             .reach = clash->length / 2,
                             .value = clash->gap / mm,
                             .limit = clash->least_gap / mm,
                             .items = clash->length / mm,
                             .feature = feature,
                             .other = other != feature ? other : PK_NO_FEATURE});
}

static void inspect(pk_arena *arena, const pk_case *subject, pk_notebook *notes) {
    const pk_graph *graph = subject->map->graph;
    pk_governance governance = pk_govern(arena, graph, subject->map->dataset, subject->spec);
    const pk_track *tracks = pk_graph_tracks(arena, graph);
    for (pk_reading line = {0}; pk_next_reading(subject->map, &line);) {
        double mm = (line.to - line.from) / subject->spec->ground_per_mm;
        pk_note_items(notes, &POCKETS, line.layer, mm);
        pk_note_items(notes, &SEPARATION, line.layer, mm);
    }
    for (size_t e = 0; e < governance.epsilons.count; e++) {
        pk_arena_mark mark = pk_arena_here(arena);
        inspector in = {subject, notes,
                        pk_survey_begin(arena, &governance, tracks, governance.epsilons.items[e]),
                        NULL};
        in.survey.cloud.for_verdict = true;
        in.counted = PK_ZEROED(arena, bool, in.survey.cloud.count);
        pk_screen screen = pk_survey_screen(arena, &in.survey);
        pk_screen_points(&screen, 0, in.survey.cloud.count);
        pk_survey_finish(arena, &in.survey, &screen);
        for (size_t i = 0; i < in.survey.pockets.list.count; i++)
            note_pocket(&in, &governance, &in.survey.pockets.list.items[i]);
        for (size_t i = 0; i < in.survey.clashes.count; i++)
            note_clash(&in, &in.survey.clashes.items[i]);
        pk_arena_rewind(arena, mark);
    }
}

const pk_inspection pk_legibility_inspection = {{&POCKETS, &SEPARATION}, false, inspect};
