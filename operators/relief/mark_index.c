/* Marks the contours of one level as index contours. */
#include "operators/relief/subjects.h"

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    (void)arguments;
    for (size_t i = 0; i < trial->features.count; i++)
        pk_change_mark(trial, trial->features.items[i], PK_MARK_INDEX);
    trial->remark = "it is drawn heavier, and is the last to be masked";
    return NULL;
}

const pk_operator pk_mark_index_operator = {
    .name = "mark_index",
    .summary = "Makes the contours of a level index contours",
    .action = "make it an index contour",
    .kinds = PK_FOR_LEVEL,
    .apply = apply,
};
