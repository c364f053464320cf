#include "agents/core/search.h"

#include "agents/core/state_record.h"
#include "geometry/restation.h"
#include "operators/site/movable_nodes.h"

/* A gain smaller than this is rounding, not worth a change to the map. */
static const double LEAST_GAIN = 1e-5;

enum { MOST_STRANDS_GIVEN_UP = 24 };

typedef struct search {
    pk_arena *arena;
    const pk_task *task;
    pk_placed_site placed;
    pk_state_list states;
} search;

static bool is_clogged(const pk_state *state) {
    return pk_state_violates(state, &PK_POCKETS) || pk_state_violates(state, &PK_SEPARATION);
}

static bool improves(const pk_state *state) {
    return !state->refusal &&
           (!state->parent || state->satisfaction > state->parent->satisfaction + LEAST_GAIN);
}

static void gather_proposals(search *s, pk_state *state) {
    const pk_task *task = s->task;
    state->proposals = (pk_proposals){.arena = s->arena,
                                      .allowed = s->placed.limits.operators[task->class_key],
                                      .barred_purposes = task->last_resort ? 0 : PK_CLOSES_BENDS,
                                      .bars_collective = task->crowded};
    pk_view view = {&state->site, state->parent ? &state->parent->site : NULL, &s->placed.limits,
                    NULL, task->effort};
    for (size_t c = 0; c < state->constraints.count; c++) {
        view.constraint = state->constraints.items[c];
        if (state->findings[c].violated && view.constraint->propose)
            view.constraint->propose(&view, &state->proposals);
    }
}

static void enter_state(search *s, pk_state *state) {
    PK_PUSH(s->arena, s->states, state);
    state->number = (uint32_t)s->states.count;
    if (improves(state) && s->task->mode != PK_MODE_MEASURE)
        gather_proposals(s, state);
}

static void add_state(search *s, pk_state *state) {
    pk_state_judge(s->arena, state, &s->placed.limits, s->task->effort);
    enter_state(s, state);
}

static bool same_line(pk_line a, pk_line b) {
    for (size_t i = 0; i < a.count && a.count == b.count; i++)
        if (!pk_same(a.points[i], b.points[i]))
            return false;
    return a.count == b.count;
}

/* Drops repeated points, and says whether what is left can stand for `old`. */
static bool tidy(pk_arena *arena, pk_line *line, const pk_site *site, uint32_t strand) {
    pk_line old = site->strands[strand].track.line;
    pk_line clean = {PK_NEW(arena, pk_point, line->count), 0, old.closed};
    for (size_t i = 0; i < line->count; i++) {
        if (!isfinite(line->points[i].x + line->points[i].y))
            return false;
        if (!i || !pk_same(line->points[i], line->points[i - 1]))
            clean.points[clean.count++] = line->points[i];
    }
    *line = clean;
    if (clean.count < (old.closed ? 4U : 2U))
        return false;
    pk_point last = clean.points[clean.count - 1];
    if (old.closed)
        return pk_same(clean.points[0], last);
    return (pk_same(clean.points[0], old.points[0]) ||
            pk_end_is_movable(site, (pk_strand_end){strand, false})) &&
           (pk_same(last, old.points[old.count - 1]) ||
            pk_end_is_movable(site, (pk_strand_end){strand, true}));
}

pk_line *pk_present_lines(pk_arena *arena, const pk_site *site) {
    pk_line *lines = PK_NEW(arena, pk_line, site->strand_count);
    for (size_t i = 0; i < site->strand_count; i++)
        lines[i] = site->strands[i].track.line;
    return lines;
}

/* A strand that comes back unusable stays as it was. */
pk_state *pk_state_drawn(pk_arena *arena, pk_state *parent, pk_choice choice, pk_line *lines) {
    const pk_site *site = &parent->site;
    pk_track *tracks = PK_NEW(arena, pk_track, site->strand_count);
    bool changed = false;
    for (size_t i = 0; i < site->strand_count; i++) {
        const pk_strand *strand = &site->strands[i];
        tracks[i] = strand->track;
        if (!tidy(arena, &lines[i], site, (uint32_t)i) || same_line(lines[i], strand->track.line))
            continue;
        pk_track fresh =
            pk_restation(arena, lines[i], strand->track, strand->source, &strand->source_edges);
        tracks[i] = fresh.line.count ? fresh : tracks[i];
        changed |= fresh.line.count > 0;
    }
    if (!changed)
        return NULL;
    pk_state *state = PK_ZEROED(arena, pk_state, 1);
    *state =
        (pk_state){.parent = parent, .choice = choice, .site = pk_site_with(arena, site, tracks)};
    return state;
}

pk_state *pk_state_after(pk_arena *arena, pk_state *parent, pk_choice choice) {
    pk_line *lines = pk_present_lines(arena, &parent->site);
    if (!choice.operation->apply(arena, &parent->site, &choice.arguments, lines))
        return NULL;
    return pk_state_drawn(arena, parent, choice, lines);
}

/* The state again, but with the strand that a veto objects to left as it was. NULL if there is no
 * such veto, or nothing would remain. */
static pk_state *salvaged(pk_arena *arena, const pk_state *refused) {
    size_t c = 0;
    while (c < refused->constraints.count &&
           !(refused->constraints.items[c]->veto && refused->findings[c].violated))
        c++;
    if (c == refused->constraints.count)
        return NULL;
    const pk_site *before = &refused->parent->site;
    pk_track *tracks = PK_NEW(arena, pk_track, before->strand_count);
    bool changed = false;
    for (size_t s = 0; s < before->strand_count; s++) {
        tracks[s] = (s == refused->findings[c].strand ? before : &refused->site)->strands[s].track;
        changed |= tracks[s].line.points != before->strands[s].track.line.points;
    }
    if (!changed)
        return NULL;
    pk_state state = {.parent = refused->parent,
                      .choice = refused->choice,
                      .site = pk_site_with(arena, before, tracks)};
    return PK_COPY(arena, pk_state, &state, 1);
}

/* In a crowd, one line's misstep should not undo the work on all the others. */
static void add_or_salvage(search *s, pk_state *state) {
    add_state(s, state);
    pk_state *rest = state->choice.operation->collective ? state : NULL;
    for (size_t k = 0; rest && rest->refusal && k < MOST_STRANDS_GIVEN_UP; k++)
        if ((rest = salvaged(s->arena, rest)))
            pk_state_judge(s->arena, rest, &s->placed.limits, s->task->effort);
    if (rest && rest != state && !rest->refusal)
        enter_state(s, rest);
}

static bool may_end_on(const search *s, const pk_state *state) {
    return improves(state) && (s->task->mode != PK_MODE_FINISH ||
                               (!is_clogged(state) && !pk_state_violates(state, &PK_LOSS)));
}

static pk_state *best_state(const search *s) {
    pk_state *best = s->states.items[0];
    for (size_t i = 1; i < s->states.count; i++)
        if (may_end_on(s, s->states.items[i]) &&
            s->states.items[i]->satisfaction > best->satisfaction)
            best = s->states.items[i];
    return best;
}

/* A ring's size and area are the sum of many agents' work, so no one agent searches on for them. */
static bool is_content(const pk_state *state) {
    for (size_t c = 0; c < state->constraints.count; c++) {
        const pk_constraint *constraint = state->constraints.items[c];
        if (state->findings[c].violated && !constraint->of_rings)
            return false;
    }
    return true;
}

/* Every operator gets its turn on the line as it was found before half measures are built on,
 * since each of those blurs the source a little more. */
static pk_state *state_to_expand(const search *s) {
    pk_state *root = s->states.items[0];
    pk_state *best = best_state(s);
    if (best != root && is_content(best) && best->tried == best->proposals.list.count)
        return NULL;
    if (is_clogged(best) && root->tried < root->proposals.list.count)
        return root;
    pk_state *next = NULL;
    for (size_t i = 0; i < s->states.count; i++) {
        pk_state *state = s->states.items[i];
        if (state->tried < state->proposals.list.count &&
            (!next || state->satisfaction > next->satisfaction))
            next = state;
    }
    return next;
}

/* An operator that has just had its way with a line has little to add with the same settings. */
static bool repeats(const pk_state *state, const pk_choice *choice) {
    if (!state->parent || state->choice.operation != choice->operation)
        return false;
    for (size_t i = 0; i < PK_MAX_PARAMETERS; i++)
        if (!isnan(choice->arguments.values[i]) &&
            choice->arguments.values[i] != state->choice.arguments.values[i])
            return false;
    return true;
}

pk_search_result pk_search(pk_arena *scratch, pk_arena *outbox, const pk_world *world,
                           const pk_task *task) {
    pk_arena_mark mark = pk_arena_here(scratch);
    search s = {.arena = scratch, .task = task, .placed = pk_build_site(scratch, world, task)};
    pk_state root = {.site = s.placed.site, .constraints = world->constraints};
    add_state(&s, &root);
    for (pk_state *parent;
         s.states.count <= world->spec->max_states && (parent = state_to_expand(&s));) {
        pk_choice choice = parent->proposals.list.items[parent->tried++].choice;
        pk_state *state = repeats(parent, &choice) ? NULL : pk_state_after(scratch, parent, choice);
        if (state)
            add_or_salvage(&s, state);
    }
    pk_search_result report =
        pk_search_result_of(outbox, task, &s.placed, s.states, best_state(&s));
    pk_arena_rewind(scratch, mark);
    return report;
}
