/* Where the symbols on a truss lie closer than they may, or soon would. */
#pragma once

#include "measures/legibility/forks.h"
#include "measures/symbols/hairpins.h"

/* What has become of a conflict for which there was no room. */
typedef enum pk_concession {
    PK_CONCEDES_NOTHING,
    PK_CONCEDES_WHITE, /* the legs of a hairpin may touch */
    PK_CONCEDES_ALL,   /* the lines stay as close as they were */
} pk_concession;

typedef struct pk_grant {
    uint32_t arc; /* the other line */
    pk_concession concession;
} pk_grant;

/* A post that has conceded to so many lines is in a knot, and concedes to all. */
enum { PK_MOST_GRANTS = 4 };

typedef struct pk_grants {
    pk_grant others[PK_MOST_GRANTS];
} pk_grants;

/* A truss with what it takes to judge its conflicts. */
typedef struct pk_conflict_survey {
    pk_truss *truss;
    pk_hairpins hairpins;
    bool touches_up;   /* only what fails the checks is parted, and the rest keeps its gaps */
    pk_grants *grants; /* of each post */
    /* Junctions excuse lines as they lay when pk_survey_forks was last called. */
    pk_forks forks;
    pk_line_spot *spots; /* of each post */
} pk_conflict_survey;

typedef enum pk_encounter_kind {
    PK_OF_LINES = 1,
    PK_IN_HAIRPIN = 2, /* the two lie on its legs, near the apex */
    PK_IN_CURVE = 4,   /* the post must not stand too far out of the chord of its curve */
} pk_encounter_kind;

/* A post that must keep its distance from a place between two others. */
typedef struct pk_encounter {
    uint32_t post, from, to;
    double share;
    pk_point normal; /* from that place towards the post */
    double distance;
    double need;   /* the least that passes the checks; 0 if they excuse the two */
    double demand; /* what an operator aims for */
    pk_encounter_kind kind;
    double offset;            /* that `distance` has beyond the true one */
    bool presses;             /* a solver has taken it into account */
    pk_concession concession; /* that `need` and `demand` allow for */
} pk_encounter;

typedef PK_LIST(pk_encounter) pk_encounters;

static inline bool pk_is_conflict(const pk_encounter *encounter) {
    return encounter->distance < encounter->need;
}

/* The radius of a curve that is too tight, over the least that it may have. */
static inline double pk_share_of_radius(const pk_encounter *curve) {
    return (curve->offset - curve->demand) / (curve->offset - curve->distance);
}

/* Which places of the joints are looked at, and how far. */
typedef struct pk_lookout {
    pk_index_list beams; /* rising; their posts are set against them */
    const uint32_t *hairpins;
    size_t hairpin_count;
    bool at_trial;
    double margin;         /* beyond their demand, up to which encounters are listed */
    bool concedes_nothing; /* grants are passed over */
} pk_lookout;

pk_conflict_survey pk_conflict_survey_of(pk_arena *arena, pk_truss *truss, bool touches_up);
void pk_survey_forks(pk_arena *arena, pk_conflict_survey *survey);

/* By post, then those in hairpins. Two lines that cannot move have none. */
pk_encounters pk_find_encounters(pk_arena *arena, const pk_conflict_survey *survey,
                                 pk_lookout lookout);

pk_concession pk_concession_of(const pk_conflict_survey *survey, uint32_t post, uint32_t arc);
/* Concedes more at a post. */
void pk_concede(const pk_conflict_survey *survey, uint32_t post, uint32_t arc,
                pk_concession concession);
