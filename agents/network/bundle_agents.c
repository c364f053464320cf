#include "agents/network/bundle_agents.h"

/* A yard is one bundle, and must not stay whole because one of its ties is refused. So the plan is
 * made again, without the stretches that were objected to. */
enum { MOST_PLANS = 4 };

/* A feature that is only cut lies where it did, and has used nothing of its limits. */
static const char *with_ledgers_kept(pk_arena *arena, pk_view *trial) {
    (void)arena;
    for (size_t i = 0; i < trial->revisions.count; i++) {
        pk_revision *own = &trial->revisions.items[i];
        if (own->feature >= trial->working->map.feature_count)
            continue;
        const pk_ledger *before = &trial->working->ledgers[own->feature];
        own->ledger.shift = before->shift;
        own->ledger.displacement = before->displacement;
        own->ledger.is_redrawn = before->is_redrawn;
    }
    return NULL;
}

static const pk_agent_kind bundle_agents = {PK_FOR_BUNDLE,
                                            PK_CLASS_MESH,
                                            .classes = {{"parallels", NULL}},
                                            .is_group = true,
                                            .with = with_ledgers_kept,
                                            .strategy = pk_first_allowed};

/* Returns the places of the bundles that were refused with an objection. */
static pk_box_list carry_out(pk_scheduler *scheduler, uint32_t layer, pk_exemptions *exemptions) {
    PK_SCRATCH_SCOPE(scheduler->scratch);
    pk_step_graph graph = pk_step_graph_open(pk_network_layer_open(scheduler->working, layer));
    pk_bundles bundles = pk_find_bundles(&graph, exemptions);
    pk_box_list refused = {0};
    for (size_t b = 0; b < bundles.count; b++) {
        PK_SCRATCH_SCOPE(scheduler->scratch);
        pk_bundle *bundle = bundles.items[b];
        size_t known = exemptions->objections.count;
        pk_wake(scheduler, (pk_agent){&bundle_agents, .features = bundle->features,
                                      .subject = bundle, .objections = &exemptions->objections});
        for (size_t i = 0; exemptions->objections.count > known && i < bundle->lost.count; i++)
            pk_note_place(&graph, bundle->lost.items[i], &refused);
    }
    return refused;
}

void pk_absorb_parallels(pk_scheduler *scheduler, uint32_t layer, pk_exemptions exemptions) {
    for (int plan = 0; plan < MOST_PLANS && (!plan || exemptions.open.count); plan++)
        exemptions.open = carry_out(scheduler, layer, &exemptions);
}
