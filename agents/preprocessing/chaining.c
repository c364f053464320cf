/* Joins the loose pieces of each layer that has `chain`: one group agent for each line. */
#include "agents/preprocessing/prescribe.h"

#include <stdlib.h>

#include "base/union_find.h"
#include "geometry/graph/noding.h"
#include "geometry/graph/piece_index.h"
#include "model/attributes/fields.h"
#include "operators/repair/chain.h"

typedef struct layer_pieces {
    pk_working_map *working;
    PK_LIST(pk_line) lines;
    pk_index_list owners;    /* the feature of each line */
    pk_double_list measures; /* at the two ends of each line; NAN if it has none */
    pk_index_list fields;    /* of chain.by */
} layer_pieces;

/* The features that become one. It has several chains only if one of them had several parts. */
typedef struct family {
    pk_index_list members;
    PK_LIST(const pk_chain *) chains;
    size_t dropped; /* pieces that were duplicates, or had no length */
} family;

static bool alike(const void *context, uint32_t one, uint32_t other) {
    const layer_pieces *pieces = context;
    const pk_working_map *working = pieces->working;
    const pk_attributes *values = working->attributes;
    uint32_t a = pieces->owners.items[one], b = pieces->owners.items[other];
    bool same = working->map.features[a].rule == working->map.features[b].rule;
    PK_SCRATCH_SCOPE(working->scratch);
    for (size_t i = 0; same && i < pieces->fields.count; i++)
        same = pk_datums_agree(values->fetch(working->scratch, values, a, pieces->fields.items[i]),
                               values->fetch(working->scratch, values, b, pieces->fields.items[i]));
    return same;
}

static layer_pieces pieces_of(pk_working_map *working, uint32_t layer, pk_codes by) {
    layer_pieces pieces = {.working = working};
    for (size_t i = 0; i < by.count; i++) {
        size_t field = pk_field_find(working->attributes, layer, by.items[i].name.text);
        if (field != PK_NO_FIELD)
            PK_PUSH(working->scratch, pieces.fields, (uint32_t)field);
    }
    for (uint32_t f = 0; f < working->map.feature_count; f++) {
        const pk_feature *feature = &working->map.features[f];
        bool is_line = feature->layer == layer;
        for (size_t p = 0; is_line && p < feature->path_count; p++)
            is_line = feature->paths[p].role == PK_ROLE_LINE;
        double *const *measures =
            is_line && f < working->source->feature_count
                ? pk_measures_of(working->scratch, working->attributes, f, feature)
                : NULL;
        for (size_t p = 0; is_line && p < feature->path_count; p++) {
            size_t last = feature->paths[p].line.count - 1;
            PK_PUSH(working->scratch, pieces.measures, measures ? measures[p][0] : NAN);
            PK_PUSH(working->scratch, pieces.measures, measures ? measures[p][last] : NAN);
            PK_PUSH(working->scratch, pieces.lines, feature->paths[p].line);
            PK_PUSH(working->scratch, pieces.owners, f);
        }
    }
    return pieces;
}

static uint32_t *relate(const layer_pieces *pieces, const pk_chains *chains) {
    uint32_t *sets = pk_sets_create(pieces->working->scratch, pieces->lines.count);
    for (size_t c = 0; c < chains->list.count; c++) {
        const pk_chain *chain = &chains->list.items[c];
        for (size_t i = 1; i < chain->piece_count; i++)
            pk_sets_join(sets, chain->ways[0] / 2, chain->ways[i] / 2);
    }
    for (size_t i = 0; i < pieces->lines.count; i++) {
        if (chains->stand_in[i] != PK_NO_PIECE)
            pk_sets_join(sets, i, chains->stand_in[i]);
        if (i && pieces->owners.items[i] == pieces->owners.items[i - 1])
            pk_sets_join(sets, i, i - 1);
    }
    return sets;
}

/* The member with the longest piece lends its id; of equals, the first along the line. */
static uint32_t heir_of(const layer_pieces *pieces, const family *relatives) {
    uint32_t heir = PK_NO_INDEX;
    double longest = -1;
    for (size_t c = 0; c < relatives->chains.count; c++)
        for (size_t i = 0; i < relatives->chains.items[c]->piece_count; i++) {
            uint32_t piece = relatives->chains.items[c]->ways[i] / 2;
            double length = pk_line_length(pieces->lines.items[piece]);
            heir = length > longest ? pieces->owners.items[piece] : heir;
            longest = pk_max(longest, length);
        }
    return heir;
}

static int by_start(const void *one, const void *other) {
    const pk_point *a = (*(const pk_chain *const *)one)->line.points;
    const pk_point *b = (*(const pk_chain *const *)other)->line.points;
    return pk_same(a[0], b[0]) ? pk_point_order(a[1], b[1]) : pk_point_order(a[0], b[0]);
}

static void join(pk_scheduler *scheduler, const layer_pieces *pieces, family *relatives) {
    pk_working_map *working = pieces->working;
    size_t count = relatives->chains.count, piece_count = relatives->dropped;
    qsort((void *)relatives->chains.items, count, sizeof(const pk_chain *), by_start);
    pk_path *paths = PK_NEW(working->scratch, pk_path, count);
    double snap = 0;
    for (size_t c = 0; c < count; c++) {
        paths[c] = (pk_path){relatives->chains.items[c]->line, PK_ROLE_LINE};
        piece_count += relatives->chains.items[c]->piece_count;
        snap = pk_max(snap, relatives->chains.items[c]->greatest_snap);
    }
    if (piece_count == count && snap == 0)
        return;
    const char *finding =
        piece_count > count
            ? pk_arena_printf(working->scratch, "the line lies in %zu loose pieces", piece_count)
            : "the line stops just short of another's end";
    pk_choice order = pk_choice_of(&pk_chain_operator);
    order.arguments.values[0] = (double)piece_count;
    order.arguments.values[1] = (double)relatives->dropped;
    pk_agent agent = {&pk_chaining_agents, .features = relatives->members, .cause = &PK_CHAIN,
                      .finding = finding,
                      .remark = paths->line.closed ? "the pieces close into a ring"
                                                   : "the pieces run on as one line"};
    uint32_t heir = heir_of(pieces, relatives);
    pk_drawing_plan plan = {0};
    PK_PUSH(working->scratch, plan.drawings, (pk_redrawing){heir, paths, .path_count = count});
    for (size_t m = 0; m < relatives->members.count; m++)
        if (relatives->members.items[m] != heir)
            PK_PUSH(working->scratch, plan.drawings,
                    (pk_redrawing){relatives->members.items[m], .fate = PK_MERGED, .heir = heir});
    pk_prescribe(scheduler, agent, order, plan);
}

static void find(pk_scheduler *scheduler, uint32_t layer) {
    pk_working_map *working = scheduler->working;
    const pk_chain_rules *rules = &pk_layer_spec_of(working->spec, layer)->chain;
    if (!rules->asked)
        return;
    pk_arena *scratch = working->scratch;
    layer_pieces pieces = pieces_of(working, layer, rules->by);
    size_t count = pieces.lines.count;
    const uint32_t *owners = pieces.owners.items;
    pk_chains chains = pk_chain_pieces(
        working->arena, scratch, pieces.lines.items, count,
        &(pk_chain_options){rules->snap, rules->directed, alike, &pieces, pieces.measures.items});
    uint32_t *sets = relate(&pieces, &chains);
    family **families = PK_NEW(scratch, family *, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t first = pk_sets_find(sets, i);
        families[i] = first == i ? PK_ZEROED(scratch, family, 1) : families[first];
        families[i]->dropped += chains.stand_in[i] != i;
        if (!i || owners[i] != owners[i - 1])
            PK_PUSH(scratch, families[i]->members, owners[i]);
    }
    for (size_t c = 0; c < chains.list.count; c++) {
        family *relatives = families[chains.list.items[c].ways[0] / 2];
        PK_PUSH(scratch, relatives->chains, &chains.list.items[c]);
    }
    for (uint32_t i = 0; i < count; i++) {
        if (sets[i] == i && families[i]->chains.count)
            join(scheduler, &pieces, families[i]);
        else if (sets[i] == i)
            pk_prescribe(scheduler,
                         (pk_agent){.features = PK_ONE_FEATURE(owners[i]),
                                    .cause = &PK_CHAIN,
                                    .remark = "it draws nothing"},
                         pk_choice_of(&pk_eliminate_operator), (pk_drawing_plan){0});
    }
}

const pk_agent_kind pk_chaining_agents = {PK_PREPROCESSING, .classes = {{"chain", NULL}},
                                          .is_group = true, .find_in_layer = find};
