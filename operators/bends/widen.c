/* The search for class C (Mitropoulos 2023): the banks of each neck are widened along the line,
 * then Depress is applied to the closest pair of points, again and again. */
#include "operators/bends/trials.h"
#include "operators/cover/face.h"

enum { GAP, PASSES };

/* Necks are opened this much too far, since the shift tapers off and the joins are smoothed. */
static const double OVERSHOOT = 1.1;
static const double JOIN_EPSILONS = 0.7;

typedef struct bank {
    const pk_strand *strand; /* NULL if it cannot move */
    double station;
    pk_point place;
} bank;

typedef struct neck {
    bank banks[2];
    double gap;
    double apart; /* along the line, if both banks are on one */
} neck;

static bank bank_at(const pk_site *site, const pk_zone_lines *near, uint32_t point) {
    uint32_t run = near->runs.items[near->samples.line_of[point]];
    double station = near->samples.stations[point];
    pk_track track = site->tracks[run];
    if (track.line.closed && station > pk_track_last(track))
        station -= pk_track_last(track) - pk_track_first(track);
    const pk_strand *strand = pk_site_strand_at(site, run, station);
    return (bank){strand && strand->max_shift > 0 ? strand : NULL, station,
                  pk_sample_place(&near->samples, point)};
}

static double stations_apart(const bank *banks) {
    if (!banks[0].strand || banks[0].strand != banks[1].strand)
        return INFINITY;
    pk_track track = banks[0].strand->track;
    double apart = banks[0].station - banks[1].station;
    return fabs(track.line.closed ? remainder(apart, pk_track_last(track) - pk_track_first(track))
                                  : apart);
}

/* The banks that it finds point to strands of `trials->site`, not of the temporary site. */
static bool find_narrowest(const pk_trials *trials, const pk_track *tracks, neck *found) {
    PK_SCRATCH_SCOPE(trials->arena);
    pk_site site = pk_site_with(trials->arena, trials->site, tracks);
    pk_zone_lines near = pk_zone_lines_of(trials->arena, &site, trials->fault.box);
    double gap = found->gap = trials->arguments->values[GAP];
    pk_clash_list clashes = pk_find_clashes(trials->arena, &near.samples, near.judged, gap);
    for (size_t i = 0; i < clashes.count; i++) {
        const pk_clash *clash = &clashes.items[i];
        bank banks[] = {bank_at(&site, &near, clash->point), bank_at(&site, &near, clash->other)};
        if (clash->gap >= found->gap || !(banks[0].strand || banks[1].strand))
            continue;
        *found = (neck){{banks[0], banks[1]}, clash->gap, stations_apart(banks)};
        for (size_t k = 0; k < 2; k++)
            if (banks[k].strand)
                found->banks[k].strand = trials->site->strands + (banks[k].strand - site.strands);
    }
    return found->gap < gap;
}

static pk_track *pushed(const pk_trials *trials, pk_track *tracks, const neck *at, size_t k,
                        double reach, double distance) {
    const bank *own = &at->banks[k];
    if (!tracks || distance <= 0)
        return tracks;
    if (!own->strand)
        return NULL;
    reach = pk_min(reach, at->apart / 2);
    pk_shore shore = pk_shore_of(trials, tracks, (size_t)(own->strand - trials->site->strands),
                                 own->station - reach, own->station + reach,
                                 JOIN_EPSILONS * trials->site->epsilon);
    if (shore.core.last < shore.core.first + 2)
        return NULL;
    pk_line side = pk_line_copy(trials->arena, pk_line_part(shore.track.line, shore.core));
    size_t apex =
        1 + pk_nearest_vertex((pk_line){side.points + 1, side.count - 2, false}, own->place);
    pk_point away = pk_unit(pk_sub(own->place, at->banks[1 - k].place));
    pk_depress_side(trials->arena, side, apex, pk_scale(away, distance));
    return pk_trial_with(trials, tracks, &shore, shore.core, side);
}

/* The bank of higher priority stays put. So does one that cannot move, whatever `share` says. */
static pk_track *opened(const pk_trials *trials, pk_track *tracks, const neck *at, double reach,
                        double share) {
    const pk_strand *first = at->banks[0].strand;
    const pk_strand *second = at->banks[1].strand;
    if (first && second && first->priority != second->priority)
        share = first->priority < second->priority;
    double opening = OVERSHOOT * trials->arguments->values[GAP] - at->gap;
    double shares[] = {share, 0.5, 0, 1};
    for (size_t i = 0; i < PK_COUNT(shares); i++) {
        pk_track *next = pushed(trials, tracks, at, 0, reach, shares[i] * opening);
        next = pushed(trials, next, at, 1, reach, (1 - shares[i]) * opening);
        if (next)
            return next;
    }
    return NULL;
}

static void search(pk_trials *trials) {
    static const struct {
        double reach_epsilons, share;
    } ways[] = {{1.5, 0.5}, {2.5, 0.5}, {0.9, 0.5}, {1.5, 0.1}, {1.5, 0.9}};
    for (size_t w = 0; w < PK_COUNT(ways); w++) {
        pk_track *tracks = trials->present;
        neck at = {0};
        for (int pass = 0; pass < trials->arguments->values[PASSES] && !pk_trials_passed(trials) &&
                           find_narrowest(trials, tracks, &at);
             pass++) {
            tracks = opened(trials, tracks, &at, ways[w].reach_epsilons * trials->site->epsilon,
                            ways[w].share);
            if (isinf(pk_trial_judge(trials, tracks)))
                break;
        }
    }
}

static bool widen(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    static const pk_treatment recipes[] = {{PK_CONFLICT_NECK, search}, {0}};
    pk_argument(arguments, GAP, site->epsilon);
    pk_argument(arguments, PASSES, 10);
    return pk_apply_treatments(arena, site, arguments, recipes, lines);
}

const pk_operator pk_widen_operator = {
    .name = "widen",
    .summary = "Opens the necks of a crowd one after another, trying Depress on longer and shorter "
               "banks; widens a narrow part of a face",
    .action = "widen the neck",
    .purposes = PK_OPENS_NECKS,
    .parameters = {{"gap", PK_QUANTITY_LENGTH, 0.001, 10, "width to which a neck is opened"},
                   {"passes", PK_QUANTITY_COUNT, 1, 100,
                    "times that the narrowest place of a neck is found and opened"}},
    .draw = widen,
    .kinds = PK_FOR_FACE,
    .apply = pk_widen_part,
};
