#include "operators/bends/inflation.h"
#include "operators/site/site.h"

enum { GAP, PASSES };

/* With more banks than this, opening one neck would close the next. */
enum { MOST_BANKS = 6 };
/* The neck is opened this much too far, or its flanks would never reach the gap. */
static const double OVERSHOOT = 1.04;

typedef struct bank {
    const pk_strand *strand; /* NULL if it cannot move */
    double station;
} bank;

static bank bank_at(const pk_site *site, uint32_t point) {
    double station = pk_station_round(site->samples.stations[point]);
    const pk_strand *strand = pk_site_strand_at(site, site->samples.line_of[point], station);
    double end_room = site->epsilon / 4;
    if (strand && !strand->track.line.closed &&
        (station < pk_track_first(strand->track) + end_room ||
         station > pk_track_last(strand->track) - end_room))
        strand = NULL;
    return (bank){strand && strand->max_shift > 0 ? strand : NULL, station};
}

static size_t insert_vertex(pk_arena *arena, pk_track *track, double station, double snap) {
    size_t count = track->line.count;
    size_t at = 0;
    while (at + 1 < count && track->stations[at] < station - snap)
        at++;
    if (track->stations[at] <= station + snap)
        return at;
    pk_track longer = pk_track_with_room(arena, count + 1, track->line.closed);
    for (size_t i = 0; i <= count; i++)
        pk_track_append(&longer, track->line.points[i - (i > at)], track->stations[i - (i > at)]);
    longer.line.points[at] = pk_track_at(*track, station);
    longer.stations[at] = station;
    *track = longer;
    return at;
}

/* Where both banks lie on one strand, each takes the half on its side of the turn between them. */
static void push_bank(pk_arena *arena, const pk_site *site, pk_track *track, bank own, bank other,
                      pk_point shift) {
    double snap = site->epsilon / 16;
    double from = pk_track_first(*track);
    double to = pk_track_last(*track);
    if (track->line.closed) {
        double period = to - from;
        own.station += own.station < from ? period : 0;
        own.station -= own.station > to ? period : 0;
        double apart = fabs(own.station - other.station);
        double half = own.strand == other.strand ? pk_min(apart, period - apart) / 2 : period / 2;
        half = pk_station_round(pk_min(half, period / 2 - snap));
        from = own.station - half;
        to = own.station + half;
        *track = pk_track_cut(arena, *track, from, from + period);
        track->line.closed = true;
    } else if (own.strand == other.strand) {
        *(other.station < own.station ? &from : &to) =
            pk_station_round((own.station + other.station) / 2);
    }
    *track = pk_track_copy(arena, *track);
    size_t first = insert_vertex(arena, track, from, snap);
    size_t apex = insert_vertex(arena, track, own.station, snap);
    size_t last = insert_vertex(arena, track, to, snap);
    if (first < apex && apex < last)
        pk_depress_side(arena, (pk_line){track->line.points + first, last - first + 1, false},
                        apex - first, shift);
}

/* The share of the opening that falls to one bank: the higher priority stays put. */
static double share_of(bank own, bank other) {
    if (!own.strand || !other.strand)
        return own.strand ? 1 : 0;
    return (1 + (own.strand->priority < other.strand->priority) -
            (own.strand->priority > other.strand->priority)) /
           2.0;
}

static bool open_narrowest(pk_arena *arena, const pk_site *site, double gap, pk_track *tracks) {
    pk_clash_list necks = pk_find_clashes(arena, &site->samples, site->judged, gap);
    const pk_clash *narrowest = NULL;
    for (size_t i = 0; i < necks.count && necks.count <= MOST_BANKS; i++)
        if (!narrowest || necks.items[i].gap < narrowest->gap)
            narrowest = &necks.items[i];
    if (!narrowest)
        return false;
    bank banks[] = {bank_at(site, narrowest->point), bank_at(site, narrowest->other)};
    pk_point across = pk_unit(
        pk_sub(site->samples.points[narrowest->point], site->samples.points[narrowest->other]));
    for (size_t k = 0; k < 2; k++) {
        double distance = share_of(banks[k], banks[1 - k]) * (OVERSHOOT * gap - narrowest->gap);
        if (distance > 0)
            push_bank(arena, site, &tracks[banks[k].strand - site->strands], banks[k], banks[1 - k],
                      pk_scale(across, k ? -distance : distance));
    }
    return banks[0].strand || banks[1].strand;
}

static bool depress(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    double gap = pk_argument(arguments, GAP, site->epsilon);
    int passes = (int)pk_argument(arguments, PASSES, 5);
    pk_track *tracks = pk_present_tracks(arena, site);
    pk_site present = *site;
    int done = 0;
    while (open_narrowest(arena, &present, gap, tracks) && ++done < passes) {
        present = pk_site_with(arena, site, tracks);
        pk_site_sample(arena, &present);
    }
    for (size_t s = 0; s < site->strand_count; s++)
        lines[s] = tracks[s].line;
    return done > 0;
}

const pk_operator pk_depress_operator = {
    .name = "depress",
    .summary = "Moves the banks of a neck apart, each in one direction, so they keep their shape",
    .action = "push the banks apart",
    .purposes = PK_OPENS_NECKS,
    .parameters = {{"gap", PK_QUANTITY_LENGTH, 0.001, 10, "width to which the neck is opened"},
                   {"passes", PK_QUANTITY_COUNT, 1, 100,
                    "times that the narrowest place is found and opened"}},
    .draw = depress,
};
