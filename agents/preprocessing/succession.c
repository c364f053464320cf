#include "agents/preprocessing/succession.h"

#include "agents/preprocessing/prescribe.h"
#include "measures/network/cut_edges.h"

typedef struct succession {
    pk_scheduler *scheduler;
    pk_working_map *working;
    const pk_previous_feature *features;
    size_t count;
    const pk_takeover *takeovers;
    const char *sheet;   /* "the sheet at 1:100000" */
    const char *absence; /* why a feature that it dropped stays away */
    pk_drawing_plan plan;
    uint32_t
        *successors; /* for each previous feature, its feature in the working map, or PK_NO_INDEX */
} succession;

static bool is_drawn_alike(const pk_feature *feature, const pk_previous_feature *before) {
    bool alike = feature->path_count == before->path_count;
    for (size_t p = 0; alike && p < feature->path_count; p++)
        alike = pk_same_line(feature->paths[p].line, before->paths[p].line);
    return alike;
}

static bool was_line(const succession *s, const pk_previous_feature *before) {
    const pk_feature *feature = &s->working->source->features[before->feature];
    return feature->path_count && feature->paths->role == PK_ROLE_LINE;
}

static bool is_derived(const succession *s, const pk_previous_feature *before) {
    if (before->layer == PK_NO_INDEX || before->feature == PK_NO_INDEX)
        return false;
    pk_takeover takeover = s->takeovers[before->layer];
    return takeover == PK_TAKES_DRAWING || (takeover == PK_TAKES_NETWORK && was_line(s, before));
}

/* `before` in the form in which the layer of `owner` takes it over. */
static pk_previous_feature as_taken_over(const succession *s, pk_previous_feature before,
                                         const pk_previous_feature *owner) {
    if (s->takeovers[owner->layer] == PK_TAKES_NETWORK) {
        before.paths = before.unshaped;
        before.path_count = before.unshaped_count;
    }
    return before;
}

static void inherit_drawings(succession *s) {
    uint32_t next = (uint32_t)s->working->map.feature_count;
    for (size_t i = 0; i < s->count; i++) {
        const pk_previous_feature *own = &s->features[i];
        /* What was made from a feature goes with the layer of that feature. */
        const pk_previous_feature *owner =
            own->origin == PK_NO_INDEX ? own : &s->features[own->origin];
        if (own->layer == PK_NO_INDEX || !is_derived(s, owner))
            continue;
        pk_previous_feature before = as_taken_over(s, *own, owner);
        if (!before.path_count ||
            (owner == own && is_drawn_alike(&s->working->map.features[own->feature], &before)))
            continue;
        /* The lineage goes on naming the rule that reshaped it, which the audits allow for. */
        PK_PUSH(s->working->scratch, s->plan.drawings,
                (pk_redrawing){owner->feature, before.paths, before.path_count,
                               owner == own ? NULL : s->working->map.layer_names[own->layer],
                               .rule = before.rule});
        s->successors[i] = owner == own ? own->feature : next++;
    }
}

/* A line that collapsed became a junction, which outlasts the line that is named as its heir. */
static bool became_junction(const succession *s, const pk_previous_feature *before) {
    return before->fate == PK_COLLAPSED && was_line(s, before);
}

static bool is_present(const succession *s, const pk_previous_feature *before) {
    return before->feature != PK_NO_INDEX && s->working->map.features[before->feature].path_count;
}

static void inherit_fates(succession *s) {
    for (size_t i = 0; i < s->count; i++) {
        const pk_previous_feature *before = &s->features[i];
        if (before->path_count || !is_present(s, before) || !is_derived(s, before))
            continue;
        uint32_t heir =
            s->features[before->heir].path_count ? s->successors[before->heir] : PK_NO_INDEX;
        if (heir == PK_NO_INDEX && !became_junction(s, before))
            continue;
        PK_PUSH(s->working->scratch, s->plan.drawings,
                (pk_redrawing){before->feature,
                               .fate = heir == PK_NO_INDEX ? PK_ELIMINATED : before->fate,
                               .heir = heir, .rule = before->rule});
    }
}

/* Neither it nor anything that stands for it was drawn, or it is a line whose heir this sheet
 * could not take over. */
static bool was_dropped(const succession *s, const pk_previous_feature *before) {
    if (!is_present(s, before) || before->path_count)
        return false;
    /* Intervals need not nest: 100 m follows 40 m. So each sheet chooses its own levels. */
    if (before->rule && strcmp(before->rule, PK_INTERVAL_RULE) == 0 && !is_derived(s, before))
        return false;
    return (is_derived(s, before) && was_line(s, before)) ||
           (!s->features[before->heir].path_count && !became_junction(s, before));
}

/* For each feature of the working map, the connected piece of the previous sheet that it lay in. */
static uint32_t *former_pieces(const succession *s) {
    pk_arena *scratch = s->working->scratch;
    pk_dataset drawn = {.features = PK_NEW(scratch, pk_feature, s->count),
                        .feature_count = s->count};
    for (size_t i = 0; i < s->count; i++) {
        const pk_previous_feature *before = &s->features[i];
        drawn.features[i] =
            (pk_feature){.layer = before->layer,
                         .paths = PK_COPY(scratch, pk_path, before->paths, before->path_count),
                         .path_count = before->path_count};
    }
    const uint32_t *piece_of = pk_line_components(scratch, &drawn);
    uint32_t *pieces = PK_NEW(scratch, uint32_t, s->working->map.feature_count);
    for (size_t f = 0; f < s->working->map.feature_count; f++)
        pieces[f] = PK_NO_COMPONENT;
    for (size_t i = 0; i < s->count; i++) {
        uint32_t heir = s->features[i].heir;
        if (s->successors[i] != PK_NO_INDEX && s->features[heir].path_count)
            pieces[s->successors[i]] = piece_of[heir];
    }
    return pieces;
}

static void withhold(const succession *s, uint32_t feature, const char *finding, bool is_needed,
                     bool gives_ground) {
    pk_agent agent = {.features = PK_ONE_FEATURE(feature),
                      .cause = &PK_SERIES,
                      .finding = finding,
                      .remark = s->absence,
                      .gives_ground = gives_ground};
    const char *refusal =
        is_needed ? "it is now the only link between lines that were connected on that sheet"
                  : NULL;
    s->working->history->returned_lines +=
        !pk_prescribe(s->scheduler, agent, pk_choice_of(&pk_eliminate_operator),
                      (pk_drawing_plan){.needs_no_audit = true, .refusal = refusal});
}

static void withhold_dropped(const succession *s) {
    pk_working_map *working = s->working;
    bool *dropped = PK_ZEROED(working->scratch, bool, working->map.feature_count);
    bool *gives_ground = PK_ZEROED(working->scratch, bool, working->map.feature_count);
    bool drops_lines = false;
    for (size_t i = 0; i < s->count; i++) {
        uint32_t feature = s->features[i].feature;
        if (!was_dropped(s, &s->features[i]))
            continue;
        dropped[feature] = true;
        gives_ground[feature] = s->features[i].gives_ground;
        drops_lines |= working->map.features[feature].paths[0].role == PK_ROLE_LINE;
    }
    const bool *needed =
        drops_lines ? pk_find_cut_edges(working->scratch, &working->map, dropped, former_pieces(s))
                    : NULL;
    const char *finding = pk_arena_printf(working->arena, "%s has dropped it", s->sheet);
    for (uint32_t f = 0; f < working->map.feature_count; f++)
        if (dropped[f])
            withhold(s, f, finding, needed && needed[f], gives_ground[f]);
}

static void find(pk_scheduler *scheduler) {
    pk_working_map *working = scheduler->working;
    const pk_previous_sheet *previous = scheduler->options->previous_sheet;

    if (!previous)
        return;
    succession s = {.scheduler = scheduler,
                    .working = working,
                    .features = previous->features,
                    .count = previous->count,
                    .takeovers = previous->takeovers,
                    .sheet = pk_arena_printf(working->arena, "the sheet at 1:%.0f",
                                             previous->scale_denominator),
                    .successors = PK_NEW(working->scratch, uint32_t, previous->count)};
    s.absence = pk_arena_printf(working->arena, "what %s lacks does not come back", s.sheet);
    for (size_t i = 0; i < s.count; i++)
        s.successors[i] = s.features[i].feature;
    inherit_drawings(&s);
    inherit_fates(&s);
    /* The drawings fit only each other, so they are taken all together or not at all. */
    pk_agent agent = {&pk_succession_agents, .cause = &PK_DERIVE_FROM,
                      .finding =
                          pk_arena_printf(working->scratch, "it is to start from %s", s.sheet),
                      .remark = "it is taken as that sheet has it"};
    s.plan.needs_no_audit = true;
    if (s.plan.drawings.count &&
        !pk_prescribe(scheduler, agent, pk_choice_of(&pk_inherit_operator), s.plan)) {
        s.takeovers = PK_ZEROED(working->scratch, pk_takeover, working->map.layer_count);
        for (size_t i = 0; i < s.count; i++)
            s.successors[i] = s.features[i].feature;
    }
    withhold_dropped(&s);
}

const pk_agent_kind pk_succession_agents = {
    PK_PREPROCESSING, .classes = {{"sheet", "With all that the sheet takes over"}}, .find = find};
