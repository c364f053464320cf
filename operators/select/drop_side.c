/* Takes a side from a network. The features that have no other are retired at once. The rest are
 * trimmed when the layer is done, so that a feature of many sides is redrawn once. */
#include "operators/select/network_layer.h"

enum { LENGTH, SIDE };

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    const pk_network_part *part = trial->subject;
    const pk_spare_side *spare = &part->sides.items[(size_t)pk_argument(arguments, SIDE, 1) - 1];
    arguments->values[LENGTH] = spare->side.length;
    if (spare->refusal)
        return spare->refusal;
    trial->network = &part->net->pruning;
    trial->dropped = spare->side.ways;
    trial->remark = spare->remark;
    trial->needs_no_audit = true;
    /* Links are counted down and up again, which tells the features that lose their last. */
    for (int step = -1; step <= 1; step += 2)
        for (size_t i = 0; i < trial->dropped.count; i++) {
            pk_index_list features =
                pk_features_along(part->net, (pk_network_list){&trial->dropped.items[i], 1, 1});
            for (size_t k = 0; k < features.count; k++) {
                /* A line that stands for a collapsed mesh may be all that keeps its contacts. */
                trial->needs_no_audit &= !trial->working->ledgers[features.items[k]].is_redrawn;
                part->net->links_left[features.items[k]] += (uint32_t)step;
                if (!part->net->links_left[features.items[k]])
                    pk_change_retire(trial, features.items[k], PK_ELIMINATED, PK_NO_INDEX);
            }
        }
    return NULL;
}

const pk_operator pk_drop_side_operator = {
    .name = "drop_side",
    .summary = "Leaves out one side of a mesh, or a dead end",
    .action = "leave out one side",
    .parameters = {{"length", PK_QUANTITY_LENGTH, .meaning = "Of the side"},
                   {"side", PK_QUANTITY_COUNT,
                    .meaning = "Its place in the order in which the sides would go"}},
    .result_count = 2,
    .kinds = PK_FOR_NETWORK,
    .apply = apply,
};
