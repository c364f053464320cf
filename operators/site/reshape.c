#include "operators/site/site.h"

#include "geometry/restation.h"
#include "operators/site/movable_nodes.h"

/* Drops repeated points, and says whether what is left can stand for `old`. */
static bool tidy(pk_arena *arena, pk_line *line, const pk_site *site, uint32_t strand) {
    pk_line old = site->strands[strand].track.line;
    pk_line clean = {PK_NEW(arena, pk_point, line->count), 0, old.closed};
    for (size_t i = 0; i < line->count; i++) {
        if (!isfinite(line->points[i].x + line->points[i].y))
            return false;
        if (!i || !pk_same(line->points[i], line->points[i - 1]))
            clean.points[clean.count++] = line->points[i];
    }
    *line = clean;
    if (clean.count < (old.closed ? 4U : 2U))
        return false;
    pk_point last = clean.points[clean.count - 1];
    if (old.closed)
        return pk_same(clean.points[0], last);
    return (pk_same(clean.points[0], old.points[0]) ||
            pk_end_is_movable(site, (pk_strand_end){strand, false})) &&
           (pk_same(last, old.points[old.count - 1]) ||
            pk_end_is_movable(site, (pk_strand_end){strand, true}));
}

pk_line *pk_present_lines(pk_arena *arena, const pk_site *site) {
    pk_line *lines = PK_NEW(arena, pk_line, site->strand_count);
    for (size_t i = 0; i < site->strand_count; i++)
        lines[i] = site->strands[i].track.line;
    return lines;
}

void pk_change_lines(pk_arena *arena, pk_view *trial, pk_line *lines) {
    for (uint32_t s = 0; s < trial->site->strand_count; s++) {
        const pk_strand *strand = &trial->site->strands[s];
        if (!tidy(arena, &lines[s], trial->site, s) || pk_same_line(lines[s], strand->track.line))
            continue;
        pk_track fresh =
            pk_restation(arena, lines[s], strand->track, strand->source, &strand->source_edges);
        if (fresh.line.count)
            PK_PUSH(arena, trial->changes,
                    (pk_change){PK_RESHAPE, .arc = strand->arc, .part = s, .track = fresh});
    }
}
