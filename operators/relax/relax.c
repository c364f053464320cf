/* Lines as strings of beads that push apart until the disc fits everywhere, while the source draws
 * them back. The disc grows as it goes, so that small wiggles fade before long inlets open. */
#include <string.h>

#include "operators/relax/forces.h"
#include "operators/simplify/simplify.h"

enum { ROUNDS, RADIUS, PULL, HOLD, YIELD };

static const double SPACING_EPSILONS = 1.0 / 5;
/* At 0.5 the disc only just fits, and one pocket in a hundred survives. */
static const double RADIUS_EPSILONS = 0.535;
static const double FIRST_RADIUS_SHARE = 0.3;
/* The radius has a little to spare, so a shortfall of this share still lets the disc through. */
static const double HARMLESS_SHORTFALL = 0.04;
static const double SETTLED_SPACINGS = 0.04;
static const double TANGLING_SPACINGS = 0.95;
/* With this share of its beads jammed a crowd has no room for a larger disc, and would buckle. */
static const double JAMMED_SHARE = 0.15;
/* A relaxation stalls if the shortfall stays this large and the strain hardly falls. It then skips
 * rounds, which weakens the pull to the source sooner. */
static const double STALLED_SHORTFALL = 0.06;
static const double STALLED_SHARE = 0.99;
static const double SKIPPED_SHARE = 0.2;
enum { ROUNDS_PER_SET_UP = 6, MOST_GROWING_ROUNDS = 32, MOST_BEADS_OF_A_STUB = 3 };

typedef struct relaxation {
    const pk_site *site;
    pk_line **fixed;
    pk_line *owed;
    pk_line *lines;
    bool was_clear;     /* of tangles, at some time */
    double strain;      /* at the last set-up */
    size_t *capacities; /* of each line's points */
} relaxation;

typedef enum verdict { MOVING, STALLED, SETTLED, JAMMED, TANGLED } verdict;

/* Grows the lines' arrays before the set-up, whose memory is rewound afterwards. */
static void make_room(pk_arena *arena, relaxation *r, double spacing) {
    for (size_t s = 0; s < r->site->strand_count; s++) {
        size_t needed = r->lines[s].count + (size_t)(pk_line_length(r->lines[s]) / spacing) + 16;
        if (needed > r->capacities[s]) {
            pk_point *room = PK_NEW(arena, pk_point, r->capacities[s] = needed + needed / 4);
            memcpy(room, r->lines[s].points, r->lines[s].count * sizeof *room);
            r->lines[s].points = room;
        }
    }
}

static verdict verdict_on(const pk_forces *forces, double shortfall, size_t moving_beads) {
    double spacing = forces->settings.spacing;
    /* Among lines of different priority a jam resolves itself, at the cost of the lowest. */
    if (!forces->site->samples.priorities &&
        (double)forces->jammed > JAMMED_SHARE * (double)moving_beads)
        return JAMMED;
    for (size_t s = 0; s < forces->site->strand_count; s++)
        if (fabs(forces->pressures[s]) > SETTLED_SPACINGS / 4 * spacing)
            return MOVING;
    return shortfall < HARMLESS_SHORTFALL && forces->stir < SETTLED_SPACINGS * spacing ? SETTLED
                                                                                       : MOVING;
}

static verdict run_rounds(pk_arena *arena, relaxation *r, pk_force_settings settings,
                          bool respace) {
    const pk_site *site = r->site;
    make_room(arena, r, settings.spacing);
    PK_SCRATCH_SCOPE(arena);
    pk_line *even = PK_COPY(arena, pk_line, r->lines, site->strand_count);
    size_t moving_beads = 0;
    for (size_t s = 0; s < site->strand_count; s++) {
        even[s] = respace ? pk_beads_respace(arena, even[s], settings.spacing) : even[s];
        moving_beads += even[s].count;
    }
    pk_beads beads = pk_beads_string(arena, site, r->fixed, even);
    pk_forces forces = pk_forces_set_up(arena, site, &beads, even, r->owed, settings);
    double shortfall = 0;
    for (int round = 0; round < ROUNDS_PER_SET_UP; round++)
        shortfall = pk_forces_apply(&forces);
    /* A tangle at the start may still come undone; one that forms later only gets worse. */
    bool tangled = forces.clearance < TANGLING_SPACINGS * settings.spacing &&
                   pk_beads_are_tangled(&beads, settings.spacing);
    verdict found =
        tangled && r->was_clear ? TANGLED : verdict_on(&forces, shortfall, moving_beads);
    if (found == MOVING && shortfall > STALLED_SHORTFALL &&
        forces.strain > STALLED_SHARE * r->strain)
        found = STALLED;
    r->strain = forces.strain;
    r->was_clear |= !tangled;
    for (size_t s = 0; s < site->strand_count && found != TANGLED; s++) {
        pk_line moved = pk_beads_line(arena, &beads, s, even[s].closed);
        memcpy(r->lines[s].points, moved.points, moved.count * sizeof *moved.points);
        r->lines[s].count = moved.count;
    }
    return found;
}

/* A very short strand keeps its shape and follows its ends: as a chord it might overlap another. */
static pk_line carried(pk_arena *arena, pk_line stub, pk_line beads) {
    size_t last = stub.count - 1;
    pk_point ends[] = {beads.points[0], beads.points[beads.count - 1]};
    pk_line moved = pk_line_copy(arena, stub);
    const double *along = pk_line_along(arena, stub);
    for (size_t i = 1; i < last; i++)
        moved.points[i] = pk_add(stub.points[i], pk_lerp(pk_sub(ends[0], stub.points[0]),
                                                         pk_sub(ends[1], stub.points[last]),
                                                         along[i] / along[last]));
    moved.points[0] = ends[0];
    moved.points[last] = ends[1];
    return moved;
}

static double finest_epsilon(const pk_site *site) {
    double finest = INFINITY;
    for (size_t s = 0; s < site->strand_count; s++)
        finest = pk_min(finest, pk_run_epsilon(site, site->strands[s].run));
    return finest;
}

static bool relax(pk_arena *arena, const pk_site *site, pk_arguments *arguments, pk_line *lines) {
    double rounds = pk_argument(arguments, ROUNDS, 64);
    pk_force_settings full = {.spacing = SPACING_EPSILONS * finest_epsilon(site),
                              .radius =
                                  pk_argument(arguments, RADIUS, RADIUS_EPSILONS * site->epsilon),
                              .pull = pk_argument(arguments, PULL, 0.25),
                              .hold = pk_argument(arguments, HOLD, 0.5),
                              .yield = pk_argument(arguments, YIELD, 0)};
    relaxation r = {.site = site,
                    .fixed = pk_beads_fixed_lines(arena, site, full.spacing),
                    .owed = PK_NEW(arena, pk_line, site->strand_count),
                    .lines = pk_beads_first_lines(arena, site, full.spacing),
                    .capacities = PK_ZEROED(arena, size_t, site->strand_count)};
    for (size_t s = 0; s < site->strand_count; s++)
        r.owed[s] = pk_line_resample(arena, site->strands[s].owed, full.spacing / 2);
    double growing = pk_min(rounds * 3 / 8, MOST_GROWING_ROUNDS);
    for (int round = 0; round < rounds; round += ROUNDS_PER_SET_UP) {
        pk_force_settings now = full;
        now.radius *= pk_min(FIRST_RADIUS_SHARE + (1 - FIRST_RADIUS_SHARE) * round / growing, 1);
        /* The pull to the source fades in the last rounds, so that the remaining gaps can open. */
        double grip = pk_clamp((rounds - round - ROUNDS_PER_SET_UP) / (0.4 * rounds), 0, 1);
        now.pull *= grip;
        now.hold *= pk_max(grip, 0.2);
        verdict found = run_rounds(arena, &r, now, round > 0);
        if (found == TANGLED || (found == JAMMED && round >= growing / 2) ||
            (found == SETTLED && round >= growing))
            break;
        if (found == STALLED && round > growing)
            round +=
                (int)pk_clamp(rounds - 3 * ROUNDS_PER_SET_UP - round, 0, SKIPPED_SHARE * rounds);
    }
    for (size_t s = 0; s < site->strand_count; s++)
        if (site->strands[s].max_shift > 0)
            lines[s] = r.lines[s].count > MOST_BEADS_OF_A_STUB
                           ? r.lines[s]
                           : carried(arena, site->strands[s].track.line, r.lines[s]);
    pk_thin_curves(arena, site, lines);
    return true;
}

const pk_operator pk_relax_operator = {
    .name = "relax",
    .summary = "Widens bends and necks together, holding the lines near their source",
    .action = "ease the line into shape",
    .purposes = PK_OPENS_BENDS | PK_OPENS_NECKS | PK_SMOOTHS | PK_RESIZES | PK_RESTORES,
    .collective = true,
    .parameters =
        {{"rounds", PK_QUANTITY_COUNT, 8, 2000, "most rounds; it stops sooner once the disc fits"},
         {"radius", PK_QUANTITY_LENGTH, 0.001, 10, "tightest curve, and half the narrowest gap"},
         {"pull", PK_QUANTITY_NUMBER, 0, 0.5, "how strongly the source draws the line back"},
         {"hold", PK_QUANTITY_NUMBER, 0, 1, "how strongly capes and inlets resist being lost"},
         {"yield", PK_QUANTITY_NUMBER, 0, 0.5,
          "share of an opening that falls to the line of higher priority"}},
    .draw = relax,
};
