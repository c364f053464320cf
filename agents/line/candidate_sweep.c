/* Blana's selection as a strategy: one simplifier at rising tolerances gives the candidates, and
 * the first of their ranking that no constraint vetoes lands on the map. */

#include <string.h>

#include "agents/line/batches.h"
#include "measures/distance/deviation.h"
#include "measures/registry.h"
#include "measures/statistics/candidates.h"
#include "operators/site/site.h"

typedef struct sweep {
    pk_arena *arena;
    pk_search *search;
    pk_state *root;
    pk_sweep_rules rules;
    pk_site unbound; /* the site without max_shift, so that the filter sees what a tolerance does */
    pk_line source;
    pk_edge_index source_edges;
    pk_candidate *candidates;
} sweep;

static pk_choice choice_at(const sweep *s, size_t index) {
    bool bends = s->rules.simplifier == PK_SIMPLIFIER_AUTO
                     ? s->root->view.limits->character == PK_CHARACTER_NATURAL
                     : s->rules.simplifier == PK_SIMPLIFIER_BENDS;
    pk_choice choice =
        pk_choice_of(bends ? &pk_bendsimplify_operator : &pk_douglas_peucker_operator);
    choice.arguments.values[0] = (double)(index + 1) * s->rules.step;
    return choice;
}

static pk_line *lines_of(const sweep *s, pk_choice *choice) {
    pk_line *lines = pk_present_lines(s->arena, &s->unbound);
    if (choice && !choice->operation->draw(s->arena, &s->unbound, &choice->arguments, lines))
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
    PK_SCRATCH_SCOPE(s->arena);
    pk_line line = joined(s, lines_of(s, choice));
    return (pk_candidate){.modified_hausdorff = measured(s, "modified_hausdorff", line),
                          .turning_difference = measured(s, "turning_difference", line),
                          .close_vertices = measured(s, "vertex_spacing", line),
                          .bottlenecks = measured(s, "bottlenecks", line),
                          .sharp_corners = measured(s, "sharp_corners", line),
                          .flaw = flaw_of(s, line)};
}

static void make_candidates(sweep *s, size_t count) {
    s->unbound = *s->root->view.site;
    s->unbound.strands = PK_COPY(s->arena, pk_strand, s->unbound.strands, s->unbound.strand_count);
    for (size_t k = 0; k < s->unbound.strand_count; k++)
        s->unbound.strands[k].max_shift = INFINITY;
    s->source = joined(s, lines_of(s, NULL));
    s->source_edges = pk_edge_index_build(s->arena, &s->source, 1, s->unbound.epsilon);
    s->candidates = PK_NEW(s->arena, pk_candidate, count);
    for (size_t i = 0; i < count; i++) {
        pk_state *state =
            pk_state_below(s->search, s->root, (pk_proposal){.choice = choice_at(s, i)});
        state->findings = PK_ZEROED(s->arena, pk_finding, state->constraints.count);
        s->candidates[i] = candidate_for(s, &state->proposal.choice);
        pk_enter_state(s->search, state);
    }
}

/* The first of the ranking that no constraint vetoes, or else the line as it was found. Of a
 * candidate that is refused, only the findings are kept. */
static pk_state *first_allowed(const sweep *s, pk_ranking ranking) {
    for (size_t i = 0; i < ranking.count; i++) {
        pk_state *state = s->search->states.items[ranking.order[i] + 1], trial = *state;
        pk_arena_mark mark = pk_arena_here(s->arena);
        pk_change_lines(s->arena, &trial.view, lines_of(s, &trial.proposal.choice));
        if (!trial.view.changes.count)
            break;
        pk_reassess(s->search, &trial);
        if (!trial.refusal) {
            *state = trial;
            return state;
        }
        state->refusal = trial.refusal;
        memcpy(state->findings, trial.findings, state->constraints.count * sizeof(pk_finding));
        pk_arena_rewind(s->arena, mark);
    }
    return s->root;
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
                        pk_state *state) {
    const pk_evaluation_record figures[] = {
        {"selection.modified_hausdorff", (float)(c->modified_hausdorff / ground_per_mm), NAN, NAN},
        {"selection.turning_difference", (float)c->turning_difference, NAN, NAN},
        {"selection.vertex_spacing", (float)c->close_vertices, NAN, NAN},
        {"selection.bottlenecks", (float)(100 * c->bottlenecks), NAN, NAN},
        {"selection.sharp_corners", (float)(100 * c->sharp_corners), NAN, NAN},
        {"selection.silhouette", (float)c->silhouette, NAN, NAN},
    };
    for (size_t i = 0; i < PK_COUNT(figures); i++)
        if (!isnan(figures[i].value))
            PK_PUSH(arena, state->figures, figures[i]);
}

/* Every candidate is a state. The agent has one reach, and its subject is the rules. */
static pk_state *choose(pk_search *search) {
    sweep s = {.arena = search->arena,
               .search = search,
               .root = search->states.items[0],
               .rules = *(const pk_sweep_rules *)search->agent->subject};
    size_t count =
        (size_t)pk_min(pk_sweep_length(s.rules.step, s.rules.max_tolerance), PK_MOST_CANDIDATES);
    make_candidates(&s, count);
    pk_ranking ranking = pk_rank_candidates(s.arena, s.candidates, count);
    pk_state *end = first_allowed(&s, ranking);
    for (size_t i = 0; i < count; i++) {
        pk_state *state = search->states.items[i + 1];
        if (!state->refusal)
            state->reason = reason_for(s.arena, &s.candidates[i], ranking,
                                       ranking.count && ranking.order[0] == i, state == end);
        add_figures(s.arena, &s.candidates[i], s.unbound.ground_per_mm, state);
    }
    return end;
}

const pk_agent_kind pk_sweep_agents = {PK_ON_THE_GRAPH, .strategy = choose};
