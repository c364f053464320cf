/* What preprocessing is done for. Nothing evaluates these, but histories name them. */
#include "constraints/registry.h"

const pk_constraint PK_SNAP = {
    .name = "snap",
    .fault = "its outline almost matches a neighbour's",
    .rule = "topology.snap",
    .says = {.value = "that its outline almost matches a neighbour's"},
};

const pk_constraint PK_CHAIN = {
    .name = "chain",
    .fault = "the piece has no length",
    .rule = "chain",
    .says = {.value = "a line in %s loose pieces"},
};

const pk_constraint PK_SERIES = {
    .name = "series",
    .rule = "series",
    .says = {.value = "that a larger scale has dropped it"},
};

const pk_constraint PK_DERIVE_FROM = {
    .name = "derive_from",
    .rule = "derive_from",
    .says = {.value = "that it is to start from the sheet before"},
};
