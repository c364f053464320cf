/* Perkal's own generalization: a pocket's shore gives way to the rim of the disc in its mouth. */

#include "base/sort.h"
#include "operators/simplify/simplify.h"

static const double ARC_STEP_RADIANS = 0.3;

typedef struct plug {
    double from, to;
    pk_point centre;
    double area;
} plug;

typedef PK_LIST(plug) plug_list;

/* Of two pockets that share a shore the smaller is filled, as that may open the other. */
static plug_list plugs_of(pk_arena *arena, const pk_site *site, const pk_strand *strand) {
    plug_list plugs = {0};
    pk_track track = strand->track;
    for (size_t i = 0; i < site->pockets.list.count; i++) {
        const pk_pocket *pocket = &site->pockets.list.items[i];
        if (pocket->contacts.count != 1 || pocket->mouths.count != 1)
            continue;
        pk_contact shore = pocket->contacts.items[0];
        if (shore.line == strand->run &&
            (track.line.closed ||
             (shore.from > pk_track_first(track) && shore.to < pk_track_last(track))))
            PK_PUSH(arena, plugs,
                    (plug){shore.from, shore.to, pocket->mouths.items[0].centre, pocket->area});
    }
    if (!plugs.count)
        return plugs;
    PK_SORT(plugs, pk_compare_doubles); /* by their starts */
    size_t kept = 1;
    for (size_t i = 1; i < plugs.count; i++) {
        if (plugs.items[i].from > plugs.items[kept - 1].to)
            plugs.items[kept++] = plugs.items[i];
        else if (plugs.items[i].area < plugs.items[kept - 1].area)
            plugs.items[kept - 1] = plugs.items[i];
    }
    double period = pk_track_last(track) - pk_track_first(track);
    plugs.count = kept - (plugs.items[kept - 1].to >= plugs.items[0].from + period);
    return plugs;
}

static void add_stretch(pk_arena *arena, pk_point_list *points, pk_track track, double from,
                        double to) {
    pk_line line = pk_track_cut(arena, track, from, to).line;
    pk_points_append(arena, points, line.points, line.count);
}

static void add_rim(pk_arena *arena, pk_point_list *points, pk_track track, plug at) {
    pk_point start = pk_sub(pk_track_at(track, at.from), at.centre);
    pk_point end = pk_sub(pk_track_at(track, at.to), at.centre);
    double angle = atan2(pk_cross(start, end), pk_dot(start, end));
    int steps = (int)ceil(fabs(angle) / ARC_STEP_RADIANS);
    for (int k = 1; k < steps; k++) {
        double turn = angle * k / steps;
        pk_point spoke = pk_add_scaled(pk_scale(start, cos(turn)), pk_left_of(start), sin(turn));
        PK_PUSH(arena, *points, pk_add(at.centre, spoke));
    }
}

static pk_line filled(pk_arena *arena, pk_track track, plug_list plugs) {
    pk_point_list points = {0};
    double end = pk_track_last(track);
    if (track.line.closed) {
        end += plugs.items[0].from - pk_track_first(track);
        PK_PUSH(arena, points, pk_track_at(track, plugs.items[0].from));
    } else {
        add_stretch(arena, &points, track, pk_track_first(track), plugs.items[0].from);
    }
    for (size_t i = 0; i < plugs.count; i++) {
        add_rim(arena, &points, track, plugs.items[i]);
        double next = i + 1 < plugs.count ? plugs.items[i + 1].from : end;
        add_stretch(arena, &points, track, plugs.items[i].to, next);
    }
    if (track.line.closed)
        points.items[points.count - 1] = points.items[0];
    return (pk_line){points.items, points.count, track.line.closed};
}

static bool fill(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    (void)arguments;
    for (size_t s = 0; s < site->strand_count; s++) {
        plug_list plugs = plugs_of(arena, site, &site->strands[s]);
        if (plugs.count)
            lines[s] = filled(arena, site->strands[s].track, plugs);
    }
    return pk_thin_curves(arena, site, lines);
}

const pk_operator pk_fill_operator = {
    .name = "fill",
    .summary = "Closes an inlet, or cuts a spit, along the rim of the disc",
    .action = "close the bend",
    .purposes = PK_CLOSES_BENDS,
    .draw = fill,
};
