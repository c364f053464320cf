/* In each layer with density.min_mesh, bundles are absorbed. Then a mesh narrower than the eye's
 * limit is a group agent.
 *
 * Meshes that touch collapse in turn, pass after pass, so a dual carriageway with its crossovers
 * and roundabouts closes like a zip. What cannot collapse is left to thinning. */
#include "agents/network/bundle_agents.h"
#include "agents/network/thinning.h"
#include "operators/collapse/narrow_meshes.h"

enum { MOST_PASSES = 32 };
static const double MOST_SHARE_OF_SHIFT = 0.8;
static const double LEAST_ROUNDNESS_OF_LOOP = 0.55;

static pk_surroundings surroundings_of(pk_arena *arena, pk_dataset dataset) {
    return (pk_surroundings){.dataset = PK_COPY(arena, pk_dataset, &dataset, 1),
                             .index = pk_proximity_of_all(arena, &dataset)};
}

static bool is_line(const pk_feature *feature) {
    return feature->path_count && feature->paths->role == PK_ROLE_LINE;
}

static void survey_map(pk_collapse_pass *c) {
    pk_dataset others = pk_dataset_copy(c->working->scratch, &c->working->map);
    for (uint32_t f = 0; f < others.feature_count; f++)
        if (others.features[f].layer == c->layer && is_line(&others.features[f]))
            others.features[f].path_count = 0;
    c->others = surroundings_of(c->working->scratch, others);
}

static void survey_links(pk_collapse_pass *c) {
    pk_arena *arena = c->working->scratch;
    c->links = surroundings_of(arena, pk_links_as_features(arena, &c->network, c->layer));
    c->links.ignored = c->in_mesh = PK_ZEROED(arena, bool, c->network.link_count);
}

/* Some of max_shift is left for shaping the new lines. */
static const char *with_room_left(pk_arena *arena, pk_view *trial) {
    (void)arena;
    const pk_narrow_mesh *mesh = trial->subject;
    for (size_t i = 0; i < trial->revisions.count; i++)
        if (trial->revisions.items[i].drawn.count &&
            trial->revisions.items[i].ledger.shift > MOST_SHARE_OF_SHIFT * mesh->max_shift)
            return "the new line would stray too far from the source";
    return NULL;
}

static void note_collapse(pk_collapse_pass *pass, const pk_narrow_mesh *mesh) {
    for (size_t i = 0; i < mesh->ways.count; i++) {
        const pk_node *node =
            &pass->network.nodes.items[pass->network.node_of[mesh->ways.items[i]]];
        for (size_t k = 0; k < node->degree; k++)
            pass->busy[node->ways[k] / 2] = true;
        pass->owners[mesh->ways.items[i] / 2] = PK_NO_INDEX;
    }
    for (size_t i = 0; i < mesh->bridges.crossed.count; i++)
        pass->busy[mesh->bridges.crossed.items[i]] = true;
    for (size_t i = 0; i < mesh->transfers.count; i++)
        for (size_t link = mesh->transfers.items[i].first; link < mesh->transfers.items[i].end;
             link++)
            pass->owners[link] = mesh->transfers.items[i].feature;
}

/* Returns whether it collapsed. */
static bool visit(pk_scheduler *scheduler, pk_collapse_pass *pass, pk_narrow_mesh *mesh,
                  bool is_last) {
    for (size_t i = 0; i < mesh->ways.count; i++)
        if (pass->busy[mesh->ways.items[i] / 2])
            return false;
    PK_SCRATCH_SCOPE(scheduler->scratch);
    for (size_t i = 0; i < mesh->ways.count; i++)
        pass->in_mesh[mesh->ways.items[i] / 2] = true;
    const pk_state *collapsed = pk_wake(
        scheduler,
        (pk_agent){&pk_narrow_mesh_agents, .features = pk_mesh_members(pass, mesh), .subject = mesh,
                   .class_index = pk_mesh_roundness(mesh) >= LEAST_ROUNDNESS_OF_LOOP,
                   .wakes_again = !is_last});
    for (size_t i = 0; i < mesh->ways.count; i++)
        pass->in_mesh[mesh->ways.items[i] / 2] = false;
    if (collapsed)
        note_collapse(pass, collapsed->view.subject);
    return collapsed;
}

/* A mesh that is refused may yet collapse after its neighbours, so only the last pass says so. */
static bool take_pass(pk_scheduler *scheduler, pk_collapse_pass *pass, bool is_last) {
    pk_narrow_meshes meshes = pk_find_narrow_meshes(pass);
    if (!meshes.count)
        return false;
    if (!pass->others.dataset)
        survey_map(pass);
    survey_links(pass);
    bool changed = false;
    for (size_t m = 0; m < meshes.count; m++)
        changed |= visit(scheduler, pass, &meshes.items[m], is_last);
    for (size_t m = 0; m < meshes.count && !changed && !is_last; m++)
        visit(scheduler, pass, &meshes.items[m], true);
    return changed;
}

static void collapse_meshes(pk_scheduler *scheduler, uint32_t layer) {
    PK_SCRATCH_SCOPE(scheduler->scratch);
    pk_collapse_pass last = {0};
    bool changed = true;
    for (int number = 1; changed && number <= MOST_PASSES; number++) {
        pk_arena_mark mark = pk_arena_here(scheduler->scratch);
        pk_collapse_pass pass = pk_collapse_pass_open(scheduler->working, layer);
        pass.others = last.others;

        changed = take_pass(scheduler, &pass, number == MOST_PASSES);
        last = pass;
        if (number > 1) /* The first holds the survey of the map. */
            pk_arena_rewind(scheduler->scratch, mark);
    }
}

/* Bundles come first, since medians of medians would zigzag through a yard. */
static void find(pk_scheduler *scheduler, uint32_t layer) {
    if (!pk_collapses_parallels(scheduler->working, layer))
        return;
    pk_box_list pairs = {0};
    pk_absorb_parallels(scheduler, layer, (pk_exemptions){.pairs = &pairs});
    collapse_meshes(scheduler, layer);
    if (pairs.count)
        pk_absorb_parallels(scheduler, layer, (pk_exemptions){.open = pairs});
}

const pk_agent_kind pk_narrow_mesh_agents = {
    PK_FOR_MESH,
    PK_CLASS_MESH,
    .classes = {{"parallels", "Together with the line beside it"}, {"loop", NULL}},
    .is_group = true,
    .find_in_layer = find,
    .with = with_room_left,
    .strategy = pk_first_allowed};
