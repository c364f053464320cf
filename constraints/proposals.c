#include <string.h>

#include "constraints/constraint.h"

static pk_choice fitted(pk_choice choice, const pk_hint *hints) {
    const pk_parameter *parameters = choice.operation->parameters;
    for (; hints && hints->parameter; hints++)
        for (int i = 0; i < PK_MAX_PARAMETERS && parameters[i].name; i++)
            if (strcmp(parameters[i].name, hints->parameter) == 0)
                pk_argument(&choice.arguments, i, hints->value);
    return choice;
}

static void insert(pk_proposals *proposals, size_t rank, const pk_hint *hints) {
    pk_proposal proposal = {fitted(proposals->allowed.items[rank], hints), rank, proposals->rule};
    if (!pk_operator_serves(proposal.choice.operation, proposals->kind) ||
        pk_choice_is_prescribed(&proposal.choice))
        return;
    for (size_t i = 0; i < proposals->list.count; i++)
        if (pk_same_choice(&proposals->list.items[i].choice, &proposal.choice))
            return;
    PK_PUSH(proposals->arena, proposals->list, proposal);
    pk_proposal *items = proposals->list.items;
    size_t at = proposals->list.count - 1;
    for (; at && items[at - 1].rank > proposal.rank; at--)
        items[at] = items[at - 1];
    items[at] = proposal;
}

void pk_propose(pk_proposals *proposals, unsigned purposes, const pk_hint *hints) {
    for (size_t rank = 0; rank < proposals->allowed.count; rank++) {
        pk_choice choice = proposals->allowed.items[rank];
        if ((choice.operation->purposes & purposes & ~proposals->barred_purposes) &&
            !(choice.operation->collective && proposals->bars_collective))
            insert(proposals, rank, hints);
    }
}

void pk_propose_with_effort(pk_proposals *proposals, unsigned purposes, const pk_view *view) {
    pk_hint wider = {"radius", 0.55 * view->site->epsilon};
    const pk_hint efforts[][6] = {
        {{NULL, 0}},
        {wider, {"rounds", 96}, {"pull", 0.12}, {"yield", 0.3}},
        {wider, {"rounds", 128}, {"pull", 0.06}, {"yield", 0.4}},
        {wider, {"rounds", 160}, {"pull", 0.03}, {"hold", 0.2}, {"yield", 0.4}},
        {wider, {"rounds", 160}, {"pull", 0.02}, {"hold", 0}, {"yield", 0.4}},
    };
    size_t effort = (size_t)view->effort;
    pk_propose(proposals, purposes,
               efforts[effort < PK_COUNT(efforts) ? effort : PK_COUNT(efforts) - 1]);
}

void pk_propose_named(pk_proposals *proposals, const char *name) {
    for (size_t rank = 0; rank < proposals->allowed.count; rank++)
        if (strcmp(proposals->allowed.items[rank].operation->name, name) == 0)
            insert(proposals, rank, NULL);
}

void pk_propose_operator(pk_proposals *proposals, const pk_operator *operation,
                         const pk_hint *hints) {
    for (size_t rank = 0; rank < proposals->allowed.count; rank++)
        if (proposals->allowed.items[rank].operation == operation)
            insert(proposals, rank, hints);
}

void pk_propose_all(const pk_view *view, pk_proposals *proposals) {
    (void)view;
    for (size_t rank = 0; rank < proposals->allowed.count; rank++)
        insert(proposals, rank, NULL);
}
