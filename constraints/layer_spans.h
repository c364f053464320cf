/* Walks the lines of a data set so that each layer reads a shared boundary once. */
#pragma once

#include "constraints/case.h"

/* A span of an arc, as one layer has it. Zeroed, it stands before the first. */
typedef struct pk_layer_span {
    uint32_t arc, layer;
    double from, to;
    const pk_span *span;
    const pk_owner *owner; /* the span's first in this layer */
} pk_layer_span;

bool pk_next_layer_span(const pk_case_data *data, pk_layer_span *part);
pk_line pk_layer_span_line(pk_arena *arena, const pk_case_data *data, const pk_layer_span *part);

/* The feature that a fault on a shared border is told of: of the owners with the rules of `first`,
 * the one with the least id. So it is the same in whatever order the features come. */
uint32_t pk_named_owner(const pk_dataset *dataset, const pk_span *span, const pk_owner *first);
