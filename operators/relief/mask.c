/* Breaks a contour where it is crowded. Each masked stretch and each remnant is a feature. */
#include "base/sort.h"
#include "geometry/track.h"
#include "measures/relief/crowding.h"
#include "operators/relief/subjects.h"

enum { MASKED, GAPS, LEAST_LENGTH };

/* A cut this near a vertex is made at the vertex, and leaves no tiny edge on what is drawn. */
static const double SNAP_MM = 0.05;
/* What is left of a gap past the end of a piece by rounding. */
static const double SLIVER_MM = 1e-5;

static pk_extent turned(pk_extent extent, bool is_reversed, double length) {
    return is_reversed ? (pk_extent){length - extent.to, length - extent.from} : extent;
}

/* Lengthens a gap out of what the remnants beside it have over `least`. If that is not enough, the
 * shorter of them goes. `room` reaches over both. */
static pk_extent lengthened(pk_extent gap, pk_extent room, double least, bool is_one_remnant) {
    double lack = least - (gap.to - gap.from);
    double before = gap.from - room.from, after = room.to - gap.to;
    /* It is part of a longer gap, or only shortens the line. */
    if (!(lack > 0 && before > 0 && after > 0))
        return gap;
    if ((is_one_remnant ? before : before + after - least) - least < lack)
        return before < after ? (pk_extent){room.from, gap.to} : (pk_extent){gap.from, room.to};
    double back = pk_clamp(lack / 2, lack - (after - least), before - least);
    return (pk_extent){gap.from - back, gap.to + lack - back};
}

/* A gap that passes the origin of a closed run becomes two. */
static pk_extents within_one_turn(pk_arena *arena, pk_extents gaps, double length) {
    pk_extents parts = {0};
    for (size_t i = 0; i < gaps.count; i++)
        for (int turn = -1; turn <= 1; turn++) {
            pk_extent part = {pk_max(gaps.items[i].from + turn * length, 0),
                              pk_min(gaps.items[i].to + turn * length, length)};
            if (part.from < part.to)
                PK_PUSH(arena, parts, part);
        }
    return parts;
}

static void swallow_short_ends(pk_extents *gaps, double length, bool is_closed, double least) {
    pk_extent *first = gaps->items, *last = &gaps->items[gaps->count - 1];
    double head = first->from, tail = length - last->to;
    if (!is_closed) {
        first->from = head < least ? 0 : first->from;
        last->to = tail < least ? length : last->to;
    } else if (head + tail < least && first == last) {
        *first = (pk_extent){0, length};
    } else if (head + tail < least) {
        first->from = -(length - last->from);
        gaps->count--;
    }
}

/* Masks just enough more that no gap or remnant is under `least`. There must be a gap. */
static pk_extents tidied(pk_arena *arena, pk_extents gaps, double length, bool is_closed,
                         double least) {
    pk_join_extents(&gaps, least);
    swallow_short_ends(&gaps, length, is_closed, least);
    pk_extent *first = gaps.items, *last = &gaps.items[gaps.count - 1];
    for (pk_extent *gap = first; gap <= last; gap++) {
        pk_extent ends = is_closed ? (pk_extent){last->to - length, first->from + length}
                                   : (pk_extent){0, length};
        pk_extent room = {gap > first ? gap[-1].to : ends.from, gap < last ? gap[1].from : ends.to};
        *gap = lengthened(*gap, room, least, is_closed && first == last);
    }
    gaps = within_one_turn(arena, gaps, length);
    pk_join_extents(&gaps, PK_ROUNDING_SHARE * length);
    return gaps;
}

/* A mask only grows by this, so what is drawn stays clear. */
static pk_extent snapped(const pk_contour *contour, pk_extent mask, double reach) {
    size_t count = contour->line.count;
    size_t before = pk_count_below(contour->along, count, nextafter(mask.from, INFINITY)) - 1;
    size_t after = pk_count_below(contour->along, count - 1, mask.to);
    return (pk_extent){mask.from - contour->along[before] < reach ? contour->along[before]
                                                                  : mask.from,
                       contour->along[after] - mask.to < reach ? contour->along[after] : mask.to};
}

/* Returns the number of gaps. */
static size_t mask_run(pk_arena *arena, const pk_contour_on_slope *slope, pk_joined_run run,
                       double least) {
    const pk_contour *contours = slope->relief->contours.items;
    double mm = slope->relief->spec->ground_per_mm, length = 0;
    pk_extents gaps = {0};
    for (const pk_run_piece *piece = run.pieces.items; piece < run.pieces.items + run.pieces.count;
         piece++) {
        const pk_contour *own = &contours[piece->line];
        pk_extents crowded = pk_crowded_extents(arena, slope->relief, own, 1);
        for (size_t i = 0; i < crowded.count; i++) {
            pk_extent part = turned(crowded.items[i], piece->is_reversed, pk_contour_length(own));
            PK_PUSH(arena, gaps, (pk_extent){length + part.from, length + part.to});
        }
        length += pk_contour_length(own);
    }
    gaps = gaps.count ? tidied(arena, gaps, length, run.is_closed, least + 2 * SNAP_MM * mm) : gaps;
    double start = 0;
    for (size_t p = 0, first = 0; p < run.pieces.count; p++) {
        pk_run_piece piece = run.pieces.items[p];
        double own_length = pk_contour_length(&contours[piece.line]);
        pk_extents masks = {0};
        while (first < gaps.count && gaps.items[first].to <= start)
            first++;
        for (size_t i = first; i < gaps.count && gaps.items[i].from < start + own_length; i++) {
            pk_extent part = {pk_max(gaps.items[i].from - start, 0),
                              pk_min(gaps.items[i].to - start, own_length)};
            if (part.to - part.from > pk_min(SLIVER_MM * mm, own_length / 2))
                PK_PUSH(arena, masks,
                        snapped(&contours[piece.line], turned(part, piece.is_reversed, own_length),
                                SNAP_MM * mm));
        }
        pk_join_extents(&masks, 0);
        slope->masks[piece.line] = masks;
        start += own_length;
    }
    bool wraps = run.is_closed && gaps.count > 1 && gaps.items->from < SLIVER_MM * mm &&
                 gaps.items[gaps.count - 1].to > length - SLIVER_MM * mm;
    return gaps.count - wraps;
}

typedef struct piece {
    pk_path path;
    bool is_masked;
} piece;

typedef PK_LIST(piece) piece_list;

/* The piece over the first vertex of a closed line is one. */
static void cut(pk_working_map *working, const pk_contour *contour, pk_extents masks,
                piece_list *pieces) {
    pk_track track = pk_track_of_source(working->scratch, contour->line);
    double length = pk_contour_length(contour);
    pk_double_list cuts = {0};
    for (size_t i = 0; i < 2 * masks.count; i++) {
        double along = i % 2 ? masks.items[i / 2].to : masks.items[i / 2].from;
        if (along > 0 && along < length)
            PK_PUSH(working->scratch, cuts, pk_station_round(along));
    }
    bool is_masked = masks.items->from <= 0;
    if (!cuts.count) {
        PK_PUSH(working->scratch, *pieces, (piece){{contour->line, PK_ROLE_LINE}, true});
        return;
    }
    bool wraps = contour->line.closed && cuts.count % 2 == 0;
    PK_PUSH(working->scratch, cuts, pk_track_last(track) + (wraps ? *cuts.items : 0));
    is_masked ^= wraps;
    for (size_t i = wraps; i < cuts.count; i++, is_masked = !is_masked) {
        pk_line line =
            pk_track_cut(working->scratch, track, i ? cuts.items[i - 1] : 0, cuts.items[i]).line;
        PK_PUSH(working->scratch, *pieces,
                (piece){{pk_line_copy(working->arena, line), PK_ROLE_LINE}, is_masked});
    }
}

static size_t longest_drawn(piece_list pieces) {
    size_t found = 0;
    double longest = 0;
    for (size_t i = 0; i < pieces.count; i++) {
        double length = pieces.items[i].is_masked ? 0 : pk_line_length(pieces.items[i].path.line);
        found = length > longest ? i : found;
        longest = pk_max(longest, length);
    }
    return found;
}

static bool is_of_earlier_feature(const void *contour, const void *feature) {
    return ((const pk_contour *)contour)->feature < *(const uint32_t *)feature;
}

/* The feature keeps its paths that are not cut, or else its longest remnant. Returns the length
 * that is masked. */
static double split(pk_view *trial, uint32_t f) {
    const pk_contour_on_slope *slope = trial->subject;
    pk_working_map *working = trial->working;
    const pk_feature feature = working->map.features[f];
    const pk_contour *contours = slope->relief->contours.items;
    size_t count = slope->relief->contours.count;
    size_t c = pk_count_before(&f, contours, count, sizeof *contours, is_of_earlier_feature);
    pk_path_list kept = {0};
    piece_list pieces = {0};
    double masked = 0;
    for (const pk_path *path = feature.paths; path < feature.paths + feature.path_count; path++) {
        bool is_contour = c < count && contours[c].line.points == path->line.points;
        pk_extents masks = is_contour ? slope->masks[c] : (pk_extents){0};
        if (masks.count)
            cut(working, &contours[c], masks, &pieces);
        else
            PK_PUSH(working->scratch, kept, *path);
        masked += pk_extents_length(masks);
        c += is_contour;
    }
    if (!pieces.count)
        return 0;
    size_t own = kept.count ? pieces.count : longest_drawn(pieces);
    if (!kept.count)
        PK_PUSH(working->scratch, kept, pieces.items[own].path);
    if (pieces.count > 1 || own > 0)
        pk_change_redraw(trial, f, kept.items, kept.count);
    for (size_t i = 0; i < pieces.count; i++) {
        uint32_t made =
            i == own ? f
                     : pk_change_add(trial, feature.layer, f, &pieces.items[i].path, 1)->feature;
        if (made != f && feature.is_index)
            pk_change_mark(trial, made, PK_MARK_INDEX);
        if (pieces.items[i].is_masked)
            pk_change_mark(trial, made, PK_MASK);
    }
    pk_view_revision(trial, f)->lost_length += masked;
    return masked;
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    const pk_contour_on_slope *slope = trial->subject;
    double least = pk_argument(arguments, LEAST_LENGTH,
                               PK_LEAST_MASK_MM * trial->working->spec->ground_per_mm);
    double gaps = 0, masked = 0;
    for (size_t r = 0; r < slope->runs.count; r++)
        gaps += (double)mask_run(trial->working->scratch, slope, slope->runs.items[r], least);
    for (size_t i = 0; i < trial->features.count; i++)
        masked += split(trial, trial->features.items[i]);
    arguments->values[MASKED] = masked;
    arguments->values[GAPS] = gaps;
    trial->remark = "the crowded stretches stay in the data, but are not drawn";
    trial->only_cuts = trial->needs_no_audit = true;
    return NULL;
}

const pk_operator pk_mask_operator = {
    .name = "mask",
    .summary = "Breaks a contour where the slope is too steep for it",
    .action = "mask it where it is crowded",
    .parameters = {{"masked", PK_QUANTITY_LENGTH, .meaning = "the length that is not drawn"},
                   {"gaps", PK_QUANTITY_COUNT, .meaning = "the stretches that make it up"},
                   {"min_length", PK_QUANTITY_LENGTH, 0, 100,
                    "the shortest gap, and the shortest remnant"}},
    .result_count = 2,
    .kinds = PK_FOR_CONTOUR,
    .apply = apply,
};
