#include "agents/preprocessing/succession.h"

#include <string.h>

#include "agents/core/shift_budget.h"
#include "measures/network/cut_edges.h"

const char PK_ONLY_LINK[] =
    "it is now the only link between lines that were connected on that sheet";

typedef struct succession {
    pk_draft *draft;
    const pk_forerunner *forerunners;
    size_t count;
    const pk_bequest *bequests;
    const char *sheet;    /* "the sheet at 1:100000" */
    const char *absence;  /* why a feature that it dropped stays away */
    uint32_t *successors; /* for each forerunner, its feature in the draft, or PK_NO_INDEX */
} succession;

static bool is_drawn_alike(const pk_feature *feature, const pk_forerunner *before) {
    bool alike = feature->path_count == before->path_count;
    for (size_t p = 0; alike && p < feature->path_count; p++) {
        pk_line one = feature->paths[p].line, other = before->paths[p].line;
        alike = one.count == other.count &&
                memcmp(one.points, other.points, one.count * sizeof(pk_point)) == 0;
    }
    return alike;
}

/* The lineage goes on naming the rule that reshaped it, which the checks allow for. */
static pk_agent_turn take_over(const succession *s, uint32_t feature, const pk_forerunner *before) {
    pk_arena *arena = s->draft->arena;
    pk_agent_turn turn = pk_wake_feature(
        s->draft, feature,
        (pk_complaint){.constraint = "derive_from",
                       .rule = before->rule ? before->rule : "derive_from",
                       .value = 1,
                       .finding = pk_arena_printf(arena, "it is to start from %s", s->sheet)});
    pk_turn_accept(&turn, (pk_action){.operation = "inherit",
                                      .reason = "it is taken as that sheet has it",
                                      .satisfaction = 1});
    return turn;
}

static bool was_line(const succession *s, const pk_forerunner *before) {
    const pk_feature *feature = &s->draft->source->features[before->feature];
    return feature->path_count && feature->paths->role == PK_ROLE_LINE;
}

static bool is_derived(const succession *s, const pk_forerunner *before) {
    if (before->layer == PK_NO_INDEX || before->feature == PK_NO_INDEX)
        return false;
    pk_bequest bequest = s->bequests[before->layer];
    return bequest == PK_BEQUEST_DRAWING || (bequest == PK_BEQUEST_NETWORK && was_line(s, before));
}

/* `before` in the form in which the layer of `owner` takes it over. */
static pk_forerunner as_bequeathed(const succession *s, pk_forerunner before,
                                   const pk_forerunner *owner) {
    if (s->bequests[owner->layer] == PK_BEQUEST_NETWORK) {
        before.paths = before.unshaped;
        before.path_count = before.unshaped_count;
        before.max_shift = before.unshaped_shift;
    }
    return before;
}

static void inherit_drawings(succession *s) {
    for (size_t i = 0; i < s->count; i++) {
        const pk_forerunner *own = &s->forerunners[i];
        /* What was made from a feature goes with the layer of that feature. */
        const pk_forerunner *owner =
            own->origin == PK_NO_INDEX ? own : &s->forerunners[own->origin];
        if (own->layer == PK_NO_INDEX || !is_derived(s, owner))
            continue;
        pk_forerunner before = as_bequeathed(s, *own, owner);
        if (!before.path_count ||
            (owner == own && is_drawn_alike(&s->draft->map.features[own->feature], &before)))
            continue;
        pk_agent_turn turn = take_over(s, owner->feature, &before);
        if (owner == own)
            pk_turn_redraw(&turn, own->feature, before.paths, before.path_count);
        else
            s->successors[i] =
                pk_turn_add(&turn, own->layer, owner->feature, before.paths, before.path_count);
        pk_spend_shift(s->draft, s->successors[i], before.max_shift);
    }
}

/* A line that collapsed became a junction, which outlasts the line that is named as its heir. */
static bool became_junction(const succession *s, const pk_forerunner *before) {
    return strcmp(before->fate, "collapsed") == 0 && was_line(s, before);
}

static bool is_present(const succession *s, const pk_forerunner *before) {
    return before->feature != PK_NO_INDEX && s->draft->map.features[before->feature].path_count;
}

static void inherit_fates(const succession *s) {
    for (size_t i = 0; i < s->count; i++) {
        const pk_forerunner *before = &s->forerunners[i];
        if (before->path_count || !is_present(s, before) || !is_derived(s, before))
            continue;
        uint32_t heir =
            s->forerunners[before->heir].path_count ? s->successors[before->heir] : PK_NO_INDEX;
        if (heir == PK_NO_INDEX && !became_junction(s, before))
            continue;
        pk_agent_turn turn = take_over(s, before->feature, before);
        pk_turn_retire(&turn, before->feature, heir == PK_NO_INDEX ? "eliminated" : before->fate,
                       heir);
    }
}

/* Neither it nor anything that stands for it was drawn, or it is a line whose heir this sheet
 * could not take over. */
static bool was_dropped(const succession *s, const pk_forerunner *before) {
    if (!is_present(s, before) || before->path_count)
        return false;
    return (is_derived(s, before) && was_line(s, before)) ||
           (!s->forerunners[before->heir].path_count && !became_junction(s, before));
}

/* For each feature of the draft, the connected piece of the previous sheet that it lay in. */
static uint32_t *former_pieces(const succession *s) {
    pk_arena *scratch = s->draft->scratch;
    pk_dataset drawn = {.features = PK_NEW(scratch, pk_feature, s->count),
                        .feature_count = s->count};
    for (size_t i = 0; i < s->count; i++) {
        const pk_forerunner *before = &s->forerunners[i];
        drawn.features[i] =
            (pk_feature){.layer = before->layer,
                         .paths = PK_COPY(scratch, pk_path, before->paths, before->path_count),
                         .path_count = before->path_count};
    }
    const uint32_t *piece_of = pk_line_pieces(scratch, &drawn);
    uint32_t *pieces = PK_NEW(scratch, uint32_t, s->draft->map.feature_count);
    for (size_t f = 0; f < s->draft->map.feature_count; f++)
        pieces[f] = PK_NO_PIECE;
    for (size_t i = 0; i < s->count; i++) {
        uint32_t heir = s->forerunners[i].heir;
        if (s->successors[i] != PK_NO_INDEX && s->forerunners[heir].path_count)
            pieces[s->successors[i]] = piece_of[heir];
    }
    return pieces;
}

static void withhold(const succession *s, uint32_t feature, const char *finding, bool is_needed) {
    pk_agent_turn turn = pk_wake_feature(
        s->draft, feature,
        (pk_complaint){.constraint = "series", .rule = "series", .value = 1, .finding = finding});
    if (is_needed) {
        pk_turn_refuse(&turn, (pk_action){.operation = "eliminate",
                                          .reason = PK_ONLY_LINK,
                                          .value = NAN,
                                          .satisfaction = NAN});
        return;
    }
    pk_turn_accept(&turn,
                   (pk_action){.operation = "eliminate", .reason = s->absence, .satisfaction = 0});
    pk_turn_retire(&turn, feature, "eliminated", PK_NO_INDEX);
}

static void withhold_dropped(const succession *s) {
    pk_draft *draft = s->draft;
    bool *dropped = PK_ZEROED(draft->scratch, bool, draft->map.feature_count);
    bool drops_lines = false;
    for (size_t i = 0; i < s->count; i++) {
        uint32_t feature = s->forerunners[i].feature;
        if (!was_dropped(s, &s->forerunners[i]))
            continue;
        dropped[feature] = true;
        drops_lines |= draft->map.features[feature].paths[0].role == PK_ROLE_LINE;
    }
    const bool *needed =
        drops_lines ? pk_find_lifelines(draft->scratch, &draft->map, dropped, former_pieces(s))
                    : NULL;
    const char *finding = pk_arena_printf(draft->arena, "%s has dropped it", s->sheet);
    for (uint32_t f = 0; f < draft->map.feature_count; f++)
        if (dropped[f])
            withhold(s, f, finding, needed && needed[f]);
}

void pk_succeed_previous_sheet(pk_draft *draft) {
    const pk_predecessor *previous = draft->options->predecessor;
    if (!previous)
        return;
    succession s = {
        .draft = draft,
        .forerunners = previous->forerunners,
        .count = previous->count,
        .bequests = previous->bequests,
        .sheet = pk_arena_printf(draft->arena, "the sheet at 1:%.0f", previous->scale_denominator),
        .successors = PK_NEW(draft->scratch, uint32_t, previous->count)};
    s.absence = pk_arena_printf(draft->arena, "what %s lacks does not come back", s.sheet);
    for (size_t i = 0; i < s.count; i++)
        s.successors[i] = s.forerunners[i].feature;
    inherit_drawings(&s);
    inherit_fates(&s);
    withhold_dropped(&s);
}
