/* Redraws the ring on a summit at the size for which there is room. */
#include "operators/relief/subjects.h"

enum { OFFSET };

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    const pk_summit *summit = trial->subject;
    if (!summit->has_room)
        return "there is no room to draw it legibly, so the contour below stands for it";
    if (!summit->enlarged.count)
        return NULL;
    const pk_feature *feature = pk_view_feature(trial, summit->contour->feature);
    pk_path *paths = PK_COPY(trial->working->scratch, pk_path, feature->paths, feature->path_count);
    for (size_t p = 0; p < feature->path_count; p++)
        if (paths[p].line.points == summit->contour->line.points)
            paths[p].line = pk_line_copy(trial->working->arena, summit->enlarged);
    pk_change_redraw(trial, summit->contour->feature, paths, feature->path_count);
    arguments->values[OFFSET] = summit->offset;
    trial->remark = "it is the highest ground of its surroundings, so it stays";
    return NULL;
}

const pk_operator pk_enlarge_summit_operator = {
    .name = "enlarge_summit",
    .summary = "Widens the ring on a summit towards the least area, as far as there is room",
    .action = "enlarge the summit's ring",
    .parameters = {{"offset", PK_QUANTITY_LENGTH, .meaning = "by which the ring moved outwards"}},
    .result_count = 1,
    .kinds = PK_FOR_SUMMIT,
    .apply = apply,
};
