#include "operators/bends/trials.h"

#include "geometry/thin.h"
#include "measures/distance/deviation.h"
#include "operators/simplify/simplify.h"
#include "operators/smooth/smoothing.h"

static const double ZONE_EPSILONS = 1.2;
static const double TRIAL_THINNING_EPSILONS = 1.0 / 60;
/* Trials use this share of max_shift, since the final thinning needs the rest. */
static const double SHIFT_SHARE = 0.96;
static const double LEAST_GAIN = 0.2;
enum { JOIN_STEPS = 10, FEWEST_STEPS = 6, MOST_PASSES = 4 };

static size_t step_at(pk_track even, double station) {
    size_t i = 0;
    while (i + 1 < even.line.count && even.stations[i] + even.stations[i + 1] < 2 * station)
        i++;
    return i;
}

static pk_track resampled(pk_arena *arena, pk_track track, double step) {
    pk_line line = pk_line_resample(arena, track.line, step);
    pk_track even = {line, PK_NEW(arena, double, line.count)};
    const double *along = pk_line_along(arena, track.line);
    size_t last = track.line.count - 1;
    for (size_t i = 0, v = 1; i < line.count; i++) {
        double length = along[last] * (double)i / (double)(line.count - 1);
        while (v < last && along[v] < length)
            v++;
        double back = along[v] > along[v - 1] ? (along[v] - length) / (along[v] - along[v - 1]) : 0;
        even.stations[i] = pk_station_round(track.stations[v] -
                                            back * (track.stations[v] - track.stations[v - 1]));
    }
    return even;
}

pk_shore pk_shore_of(const pk_trials *trials, const pk_track *tracks, size_t strand, double from,
                     double to, double margin) {
    pk_track track = tracks[strand];
    double low = pk_track_first(track);
    double high = pk_track_last(track);
    if (track.line.closed) {
        double half = 0.49 * (high - low);
        low = (from + to) / 2 - half;
        high = (from + to) / 2 + half;
    }
    low = pk_station_round(pk_max(low, from - margin));
    high = pk_station_round(pk_min(high, to + margin));
    double step = trials->site->epsilon / PK_STEPS_PER_EPSILON;
    if (high - low < step)
        return (pk_shore){0};
    pk_track even = resampled(trials->arena, pk_track_cut(trials->arena, track, low, high), step);
    if (even.line.count <= FEWEST_STEPS)
        return (pk_shore){0};
    return (pk_shore){strand, even, {step_at(even, from), step_at(even, to)}};
}

static bool sweeps(pk_line old, pk_line fresh, pk_box box, const pk_point *points, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (pk_box_holds(box, points[i]) &&
            pk_line_crossings(old, points[i]) != pk_line_crossings(fresh, points[i]))
            return true;
    return false;
}

/* Only a line that is small enough to be enclosed whole can change sides without a crossing. */
static bool sweeps_something(const pk_site *site, const pk_track *tracks, size_t strand,
                             pk_line old, pk_line fresh) {
    pk_box box = pk_box_union(pk_line_box(old), pk_line_box(fresh));
    for (uint32_t r = 0; r < site->run_count; r++) {
        const pk_site_run *run = &site->runs[r];
        pk_line other = (run->strand_count ? tracks[run->first_strand] : site->tracks[r]).line;
        if (r != site->strands[strand].run && other.count > 2 &&
            sweeps(old, fresh, box, other.points + 1, 1))
            return true;
    }
    return sweeps(old, fresh, box, site->obstacles.items, site->obstacles.count) ||
           sweeps(old, fresh, box, site->witnesses.items, site->witnesses.count);
}

static void add_vertex(pk_track *track, pk_point point, double station) {
    size_t count = track->line.count;
    if (count &&
        (station <= track->stations[count - 1] || pk_same(point, track->line.points[count - 1])))
        return;
    pk_track_append(track, point, station);
}

/* A ring comes back starting at `from`. */
static pk_track spliced(pk_arena *arena, pk_track track, double from, double to, pk_line piece) {
    double end = pk_track_last(track);
    if (track.line.closed)
        end += from - pk_track_first(track);
    size_t most = track.line.count + piece.count + 2;
    pk_track whole = pk_track_with_room(arena, most, track.line.closed);
    for (size_t i = 0; !track.line.closed && track.stations[i] < from; i++)
        add_vertex(&whole, track.line.points[i], track.stations[i]);
    const double *along = pk_line_along(arena, piece);
    for (size_t i = 0; i < piece.count; i++)
        add_vertex(&whole, piece.points[i],
                   pk_station_round(from + (to - from) * along[i] / along[piece.count - 1]));
    pk_track rest = to < end ? pk_track_cut(arena, track, to, end) : (pk_track){0};
    for (size_t i = 1; i < rest.line.count; i++)
        add_vertex(&whole, rest.line.points[i], rest.stations[i]);
    if (track.line.closed)
        whole.line.points[whole.line.count - 1] = whole.line.points[0];
    return whole;
}

pk_track *pk_trial_with(const pk_trials *trials, const pk_track *tracks, const pk_shore *shore,
                        pk_vertex_range range, pk_line piece) {
    pk_arena *arena = trials->arena;
    const pk_site *site = trials->site;
    pk_line even = shore->track.line;
    size_t first = range.first > JOIN_STEPS ? range.first - JOIN_STEPS : 0;
    size_t last = range.last + JOIN_STEPS < even.count ? range.last + JOIN_STEPS : even.count - 1;
    double from = shore->track.stations[first];
    double to = shore->track.stations[last];
    if (!(from < to) || piece.count < 2 || !isfinite(pk_line_length(piece)))
        return NULL;
    pk_point_list points = {0};
    pk_points_append(arena, &points, even.points + first, range.first - first);
    pk_points_append(arena, &points, piece.points, piece.count);
    pk_points_append(arena, &points, even.points + range.last + 1, last - range.last);
    points.items[0] = pk_track_at(tracks[shore->strand], from);
    points.items[points.count - 1] = pk_track_at(tracks[shore->strand], to);
    pk_line line =
        pk_smooth_joins(arena, (pk_line){points.items, points.count, false}, site->epsilon);
    line = pk_line_marked(
        arena, line, pk_thin_greedily(arena, line, TRIAL_THINNING_EPSILONS * site->epsilon, NULL));
    const pk_strand *strand = &site->strands[shore->strand];
    double limit = SHIFT_SHARE * strand->max_shift;
    pk_line old = {even.points + first, last - first + 1, false};
    if (pk_measure_deviation(line, &strand->source_edges, limit, site->epsilon / 3).greatest >
            limit ||
        sweeps_something(site, tracks, shore->strand, old, line))
        return NULL;
    pk_track *next = PK_COPY(arena, pk_track, tracks, site->strand_count);
    next[shore->strand] = spliced(arena, tracks[shore->strand], from, to, line);
    return next;
}

static double cost_of(const pk_trials *trials, const pk_track *tracks) {
    PK_SCRATCH_SCOPE(trials->arena);
    pk_site site = pk_site_with(trials->arena, trials->site, tracks);
    return pk_cost_of_zone(trials->arena, &site, trials->zone, trials->owed,
                           site.strands[trials->fault.strand].max_loss);
}

double pk_trial_judge(pk_trials *trials, pk_track *tracks) {
    double cost = tracks ? cost_of(trials, tracks) : INFINITY;
    if (cost < trials->best_cost - LEAST_GAIN) {
        trials->best_cost = cost;
        trials->best = tracks;
    }
    return cost;
}

double pk_trial(pk_trials *trials, const pk_shore *shore, pk_vertex_range range, pk_line piece) {
    pk_arena_mark mark = pk_arena_here(trials->arena);
    pk_track *tracks = pk_trial_with(trials, trials->present, shore, range, piece);
    double cost = pk_trial_judge(trials, tracks);
    if (tracks != trials->best)
        pk_arena_rewind(trials->arena, mark);
    return cost;
}

static pk_point_list samples_of_source(pk_arena *arena, const pk_site *site) {
    pk_point_list samples = {0};
    for (size_t s = 0; s < site->strand_count; s++) {
        pk_line even = pk_line_resample(arena, site->strands[s].owed, site->epsilon / 4);
        pk_points_append(arena, &samples, even.points, even.count);
    }
    return samples;
}

static bool treat(pk_trials *trials, const pk_treatment *recipe, pk_point_list source) {
    trials->zone = pk_box_grown(trials->fault.box, ZONE_EPSILONS * trials->site->epsilon);
    trials->owed.count = 0;
    for (size_t i = 0; i < source.count; i++)
        if (pk_box_holds(trials->zone, source.items[i]))
            PK_PUSH(trials->arena, trials->owed, source.items[i]);
    trials->best = trials->present;
    trials->best_cost = cost_of(trials, trials->present);
    trials->passing_cost = pk_max(trials->best_cost - trials->fault.cost, 0) + LEAST_GAIN;
    if (!pk_trials_passed(trials))
        recipe->search(trials);
    bool changed = trials->best != trials->present;
    trials->present = trials->best;
    return changed;
}

static bool has_failed(pk_conflicts failures, pk_box box, double epsilon) {
    for (size_t i = 0; i < failures.count; i++) {
        pk_box old = failures.items[i].box;
        if (fabs(old.west - box.west) + fabs(old.south - box.south) + fabs(old.east - box.east) +
                fabs(old.north - box.north) <
            epsilon / 2)
            return true;
    }
    return false;
}

/* Whether treating an earlier fault has moved this one's shore, so that it must be found anew. */
static bool is_stale(const pk_site *surveyed, const pk_track *tracks, const pk_conflict *fault) {
    pk_track before = surveyed->strands[fault->strand].track;
    double ends[] = {fault->from, fault->to};
    for (size_t k = 0; k < PK_COUNT(ends); k++) {
        double station = before.line.closed
                             ? ends[k]
                             : pk_clamp(ends[k], pk_track_first(before), pk_track_last(before));
        if (pk_distance(pk_track_at(before, station), pk_track_at(tracks[fault->strand], station)) >
            surveyed->epsilon / PK_STEPS_PER_EPSILON)
            return true;
    }
    return false;
}

static void follow(pk_trials *trials, const pk_treatment *recipe, pk_point_list source,
                   pk_site *surveyed) {
    pk_conflicts failures = {0};
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        pk_conflicts faults = pk_conflicts_of(trials->arena, surveyed, recipe->kind);
        const pk_track *before = trials->present;
        for (size_t i = 0; i < faults.count; i++) {
            trials->fault = faults.items[i];
            if (has_failed(failures, trials->fault.box, surveyed->epsilon) ||
                (recipe->kind != PK_CONFLICT_NECK &&
                 is_stale(surveyed, trials->present, &trials->fault)))
                continue;
            if (!treat(trials, recipe, source))
                PK_PUSH(trials->arena, failures, trials->fault);
        }
        if (trials->present == before)
            return;
        *surveyed = pk_site_with(trials->arena, trials->site, trials->present);
        pk_site_measure(trials->arena, surveyed);
    }
}

bool pk_apply_treatments(pk_arena *arena, const pk_site *site, const pk_arguments *arguments,
                         const pk_treatment *recipes, pk_line *lines) {
    pk_track *found = pk_present_tracks(arena, site);
    pk_trials trials = {.arena = arena, .site = site, .arguments = arguments, .present = found};
    pk_point_list source = samples_of_source(arena, site);
    pk_site surveyed = *site;
    for (; recipes->search; recipes++)
        follow(&trials, recipes, source, &surveyed);
    if (trials.present == found)
        return false;
    for (size_t s = 0; s < site->strand_count; s++)
        lines[s] = trials.present[s].line;
    pk_thin_curves(arena, site, lines);
    return true;
}
