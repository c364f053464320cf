#include "agents/line/candidate_sweep.h"

#include "agents/core/search.h"
#include "agents/core/state_record.h"
#include "measures/distance/deviation.h"
#include "measures/registry.h"
#include "measures/statistics/candidates.h"

extern const pk_operator pk_bendsimplify_operator;
extern const pk_operator pk_douglas_peucker_operator;

typedef struct sweep {
    pk_arena *arena;
    const pk_task *task;
    pk_placed_site placed;
    pk_sweep_rules rules;
    pk_site unbound; /* the site without max_shift, so that the filter sees what a tolerance does */
    pk_line source;
    pk_edge_index source_edges;
    pk_candidate *candidates;
    pk_state_list states; /* the one found, and then one for each candidate */
} sweep;

static pk_choice choice_at(const sweep *s, size_t index) {
    bool bends = s->rules.simplifier == PK_SIMPLIFIER_AUTO
                     ? s->placed.limits.character == PK_CHARACTER_NATURAL
                     : s->rules.simplifier == PK_SIMPLIFIER_BENDS;
    pk_choice choice = {.operation =
                            bends ? &pk_bendsimplify_operator : &pk_douglas_peucker_operator};
    for (size_t i = 0; i < PK_MAX_PARAMETERS; i++)
        choice.arguments.values[i] = i ? NAN : (double)(index + 1) * s->rules.step;
    return choice;
}

static pk_line *lines_of(const sweep *s, pk_choice *choice) {
    pk_line *lines = pk_present_lines(s->arena, &s->unbound);
    if (choice && !choice->operation->apply(s->arena, &s->unbound, &choice->arguments, lines))
        return pk_present_lines(s->arena, &s->unbound);
    return lines;
}

/* The strands of one reach follow each other. */
static pk_line joined(const sweep *s, const pk_line *lines) {
    pk_point_list all = {0};
    for (size_t k = 0; k < s->unbound.strand_count; k++)
        for (size_t i = k > 0; i < lines[k].count; i++)
            PK_PUSH(s->arena, all, lines[k].points[i]);
    return (pk_line){all.items, all.count,
                     all.count > 1 && pk_same(all.items[0], all.items[all.count - 1])};
}

static double measured(const sweep *s, const char *name, pk_line line) {
    pk_measure_settings settings = {.epsilon = s->unbound.epsilon,
                                    .least_gap = s->rules.resolution};
    return pk_measure_take(pk_measure_named(name), s->arena, s->source, line, &settings);
}

static const char *flaw_of(const sweep *s, pk_line line) {
    if (line.closed && line.count <= 4 && s->source.count > 4)
        return "the ring would shrink to a triangle";
    double resolution = s->rules.resolution;
    if (pk_measure_deviation(line, &s->source_edges, resolution, resolution).greatest > resolution)
        return "the line leaves the buffer of selection.resolution round its source";
    return NULL;
}

/* Only the figures are kept, so a long sweep needs no more memory than a short one. */
static pk_candidate candidate_for(const sweep *s, pk_choice *choice) {
    pk_arena_mark mark = pk_arena_here(s->arena);
    pk_line line = joined(s, lines_of(s, choice));
    pk_candidate c = {.modified_hausdorff = measured(s, "modified_hausdorff", line),
                      .turning_difference = measured(s, "turning_difference", line),
                      .close_vertices = measured(s, "vertex_spacing", line),
                      .bottlenecks = measured(s, "bottlenecks", line),
                      .sharp_corners = measured(s, "sharp_corners", line),
                      .flaw = flaw_of(s, line)};
    pk_arena_rewind(s->arena, mark);
    return c;
}

static void make_candidates(sweep *s, size_t count) {
    pk_state *root = s->states.items[0];
    s->unbound = root->site;
    s->unbound.strands = PK_COPY(s->arena, pk_strand, root->site.strands, root->site.strand_count);
    for (size_t k = 0; k < s->unbound.strand_count; k++)
        s->unbound.strands[k].max_shift = INFINITY;
    s->source = joined(s, lines_of(s, NULL));
    s->source_edges = pk_edge_index_build(s->arena, &s->source, 1, s->unbound.epsilon);
    s->candidates = PK_NEW(s->arena, pk_candidate, count);
    for (size_t i = 0; i < count; i++) {
        pk_state *state = PK_NEW(s->arena, pk_state, 1);
        *state = (pk_state){.parent = root,
                            .choice = choice_at(s, i),
                            .constraints = root->constraints,
                            .findings = PK_ZEROED(s->arena, pk_finding, root->constraints.count),
                            .satisfaction = NAN};
        s->candidates[i] = candidate_for(s, &state->choice);
        PK_PUSH(s->arena, s->states, state);
    }
}

/* The first of the ranking that no constraint vetoes, or else the line as it was found. */
static pk_state *first_allowed(sweep *s, pk_ranking ranking) {
    pk_state *root = s->states.items[0];
    for (size_t i = 0; i < ranking.count; i++) {
        pk_state **slot = &s->states.items[ranking.order[i] + 1];
        pk_choice choice = (*slot)->choice;
        pk_arena_mark mark = pk_arena_here(s->arena);
        pk_state *state = pk_state_drawn(s->arena, root, choice, lines_of(s, &choice));
        if (!state)
            break;
        pk_state_judge(s->arena, state, &s->placed.limits, s->task->effort);
        if (!state->refusal)
            return *slot = state;
        (*slot)->refusal = state->refusal;
        for (size_t c = 0; c < root->constraints.count; c++)
            (*slot)->findings[c] = state->findings[c];
        pk_arena_rewind(s->arena, mark);
    }
    return root;
}

static const char *reason_for(pk_arena *arena, const pk_candidate *c, pk_ranking ranking,
                              bool is_pick, bool accepted) {
    if (accepted)
        return pk_arena_printf(arena, "kept: %s at filter level %d",
                               is_pick ? "the pick" : "a fallback for the pick", ranking.level);
    if (c->flaw)
        return pk_arena_printf(arena, "refused: %s", c->flaw);
    if (!c->survives)
        return "refused: it has close vertices, bottlenecks or sharp corners";
    if (is_pick)
        return "rolled back: the pick is the line as it was";
    return c->represents ? "rolled back: it represents a cluster, but another ranks higher"
                         : "rolled back: another candidate ranks higher";
}

static void add_figures(pk_arena *arena, const pk_candidate *c, double ground_per_mm,
                        pk_state_record *record) {
    const pk_evaluation_record figures[] = {
        {"selection.modified_hausdorff", (float)(c->modified_hausdorff / ground_per_mm), NAN, NAN},
        {"selection.turning_difference", (float)c->turning_difference, NAN, NAN},
        {"selection.vertex_spacing", (float)c->close_vertices, NAN, NAN},
        {"selection.bottlenecks", (float)(100 * c->bottlenecks), NAN, NAN},
        {"selection.sharp_corners", (float)(100 * c->sharp_corners), NAN, NAN},
        {"selection.silhouette", (float)c->silhouette, NAN, NAN},
    };
    PK_LIST(pk_evaluation_record) all = {0};
    for (size_t i = 0; i < record->evaluation_count; i++)
        PK_PUSH(arena, all, record->evaluations[i]);
    for (size_t i = 0; i < PK_COUNT(figures); i++)
        if (!isnan(figures[i].value))
            PK_PUSH(arena, all, figures[i]);
    record->evaluations = all.items;
    record->evaluation_count = all.count;
}

pk_search_result pk_sweep(pk_arena *scratch, pk_arena *outbox, const pk_world *world,
                          const pk_task *task) {
    pk_arena_mark mark = pk_arena_here(scratch);
    sweep s = {.arena = scratch, .task = task, .placed = pk_build_site(scratch, world, task)};
    s.rules = *task->sweep;
    pk_state root = {.number = 1, .site = s.placed.site, .constraints = world->constraints};
    pk_state_judge(scratch, &root, &s.placed.limits, task->effort);
    PK_PUSH(scratch, s.states, &root);
    size_t count =
        (size_t)pk_min(pk_sweep_length(s.rules.step, s.rules.max_tolerance), PK_MOST_CANDIDATES);
    make_candidates(&s, count);
    pk_ranking ranking = pk_rank_candidates(scratch, s.candidates, count);
    pk_search_result report =
        pk_search_result_of(outbox, task, &s.placed, s.states, first_allowed(&s, ranking));
    for (size_t i = 0; i < count; i++) {
        pk_state_record *record = &report.states.items[i + 1];
        if (!s.states.items[i + 1]->refusal)
            record->reason = reason_for(outbox, &s.candidates[i], ranking,
                                        ranking.count && ranking.order[0] == i, record->accepted);
        add_figures(outbox, &s.candidates[i], root.site.ground_per_mm, record);
    }
    pk_arena_rewind(scratch, mark);
    return report;
}
