#include "measures/bottlenecks.h"

#include "measures/line_tree.h"

bool *pk_find_bottlenecks(pk_arena *arena, pk_line line, double least_gap) {
    bool *involved = PK_ZEROED(arena, bool, line.count);
    pk_line_tree tree = pk_tree_of_edges(arena, line);
    for (size_t i = 0; i + 1 < line.count; i++) {
        pk_strip strip = pk_strip_along(line.points[i], line.points[i + 1], least_gap, 0);
        for (pk_box_search search = pk_strip_search(&tree); pk_strip_next(&search, &strip);) {
            size_t j = search.item;
            if (pk_edges_adjoin(line, i, j))
                continue;
            pk_portion inside = pk_strip_clip(&strip, line.points[j], line.points[j + 1]);
            if ((inside.to - inside.from) * pk_distance(line.points[j], line.points[j + 1]) >
                strip.length / 2)
                involved[i] = involved[j] = true;
        }
    }
    return involved;
}
