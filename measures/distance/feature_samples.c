#include "measures/distance/feature_samples.h"

#include "base/sort.h"
#include "geometry/track.h"

enum { ROWS = 4, PER_ROW = 4, PER_LINE = 16 };

static void sample_row(pk_arena *arena, const pk_path *rings, size_t ring_count, double y,
                       double height, pk_feature_samples *samples) {
    pk_double_list cuts = {0};
    for (size_t r = 0; r < ring_count; r++)
        pk_line_cuts(arena, rings[r].line, y, &cuts);
    PK_SORT(cuts, pk_compare_doubles);
    double step = 0;
    for (size_t i = 1; i < cuts.count; i += 2)
        step += (cuts.items[i] - cuts.items[i - 1]) / PER_ROW;
    double ahead = step / 2;
    for (size_t i = 1; i < cuts.count && step > 0; i += 2) {
        double width = cuts.items[i] - cuts.items[i - 1];
        while (ahead < width) {
            PK_PUSH(
                arena, *samples,
                (pk_feature_sample){{cuts.items[i - 1] + ahead, y}, step * height, PK_ROLE_SHELL});
            ahead += step;
        }
        ahead -= width;
    }
}

static void sample_polygon(pk_arena *arena, const pk_path *shell, size_t rings,
                           pk_feature_samples *samples) {
    pk_box box = pk_line_box(shell->line);
    double height = (box.north - box.south) / ROWS;
    for (int row = 0; row < ROWS; row++)
        sample_row(arena, shell, rings, box.south + (row + 0.5) * height, height, samples);
}

static void sample_line(pk_arena *arena, pk_line line, pk_feature_samples *samples) {
    pk_track track = pk_track_of_source(arena, line);
    double step = pk_track_last(track) / PER_LINE;
    for (int i = 0; i < PER_LINE; i++)
        PK_PUSH(arena, *samples,
                (pk_feature_sample){pk_track_at(track, (i + 0.5) * step), step, PK_ROLE_LINE});
}

pk_feature_samples pk_sample_feature(pk_arena *arena, const pk_feature *feature) {
    pk_feature_samples samples = {0};
    for (size_t p = 0; p < feature->path_count; p++) {
        const pk_path *path = &feature->paths[p];
        if (path->role == PK_ROLE_POINT)
            PK_PUSH(arena, samples, (pk_feature_sample){path->line.points[0], 1, PK_ROLE_POINT});
        else if (path->role == PK_ROLE_LINE)
            sample_line(arena, path->line, &samples);
        else if (path->role == PK_ROLE_SHELL)
            sample_polygon(arena, path, pk_part_end(feature, p) - p, &samples);
    }
    return samples;
}
