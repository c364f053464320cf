/* What a constraint is: how agents evaluate it, what it proposes, how a whole map is audited for
 * it, and the words for all that. */
#pragma once

#include "constraints/case.h"
#include "measures/registry.h"
#include "operators/registry.h"
#include "operators/site/site.h"

typedef struct pk_finding {
    bool applies;
    bool violated;
    double value, goal; /* in the constraint's unit */
    double satisfaction;
    bool binds;         /* it is hard for the feature at fault, whatever the agent's limits say */
    pk_point place;     /* of the worst, if it is violated */
    size_t strand;      /* the one that a veto objects to */
    const char *reason; /* if it says more than the constraint's `fault` */
    const char *rule;   /* if it is not the constraint's */
} pk_finding;

/* The finding of a value that should be no less than its goal. */
static inline pk_finding pk_at_least(double value, double goal) {
    return (pk_finding){true, value < goal, value, goal,
                        .satisfaction = value < goal ? pk_max(value, 0) / goal : 1};
}

static inline pk_finding pk_at_most(double value, double goal) {
    return (pk_finding){true, value > goal, value, goal,
                        .satisfaction = value > goal ? goal / value : 1};
}

typedef struct pk_proposal {
    pk_choice choice;
    size_t rank;      /* the operator's place in the rules' list */
    const char *rule; /* the key that asks for it */
} pk_proposal;

typedef struct pk_proposals {
    pk_arena *arena;
    pk_choices allowed;
    pk_kind kind;
    const char *rule; /* of the constraint that is proposing */
    unsigned barred_purposes;
    bool bars_collective;
    PK_LIST(pk_proposal) list; /* by rank, then in the order proposed */
} pk_proposals;

typedef struct pk_hint {
    const char *parameter; /* NULL ends a list */
    double value;
} pk_hint;

/* Proposes each allowed operator that serves one of `purposes`, with those of `hints` that it
 * has and that the rules leave open. `hints` may be NULL. */
void pk_propose(pk_proposals *proposals, unsigned purposes, const pk_hint *hints);
/* Proposes the allowed operators of that name. */
void pk_propose_named(pk_proposals *proposals, const char *name);
/* Proposes every allowed operator of the agent's kind. */
void pk_propose_all(const pk_view *view, pk_proposals *proposals);
void pk_propose_operator(pk_proposals *proposals, const pk_operator *operation,
                         const pk_hint *hints);

/* As pk_propose, with hints that try harder as the effort rises. */
void pk_propose_with_effort(pk_proposals *proposals, unsigned purposes, const pk_view *view);

/* What a violation means for the verdict, unless the rules say otherwise. */
typedef enum pk_weight {
    PK_INFORMS,
    PK_ONLY_WARNS,          /* whatever its family */
    PK_WARNS,               /* binding if its family is hard */
    PK_BINDS_IF_INTRODUCED, /* one that the source had too is a warning */
    PK_BINDS,
} pk_weight;

/* How the values that an inspection notes become the layer's. */
typedef enum pk_pooling { PK_ADDS_UP, PK_GREATEST, PK_LEAST, PK_MEAN } pk_pooling;

/* How `explain` tells an agent's finding. A %s stands for the figure. */
typedef struct pk_wording {
    const char *value, *goal; /* "a gap of %s mm", "%s mm needed"; the goal may be NULL */
    const char *one;          /* in place of `value`, where that counts 1 */
} pk_wording;

typedef struct pk_findings pk_findings;

/* Judges a whole case afresh, and notes what it finds for the constraints that share it. Several
 * run at once, each with its own arena, which is rewound afterwards. */
typedef void pk_inspection(pk_arena *arena, const pk_case *subject, pk_findings *findings);

typedef struct pk_constraint {
    const char *name;
    const char *code;    /* in the catalogue of Blana (2022), such as G5; or NULL */
    const char *element; /* of ISO 19157 */
    const char *unit;    /* of the audit's value: count, mm, mm2, % */
    const char *items;   /* what the audit tests, in the plural: features, mm of line */
    const char *fault;   /* what a violation means, in a cartographer's words */
    const char *faults_by_theme[PK_THEME_COUNT]; /* the same, where a theme has words of its own */
    pk_family family;
    pk_weight weight;
    pk_pooling pooling;
    /* A key that it brings into the rules, if any. Its first word is the default, and turns the
     * constraint off. NULL ends the words. */
    struct {
        const char *path, *meaning, *words[8];
    } key;

    pk_inspection *audit; /* NULL if only agents judge it */
    /* If it is set, the audit is only for the layers that have such limits. */
    bool (*concerns)(const pk_limits *limits);
    /* The audit needs a source. Any other is run on the source too, which gives the values before
     * and tells which violations are inherited. */
    bool compares;
    bool audits_trials; /* it can judge a window, so where it is hard it judges each whole change */
    bool knows_origin;  /* the audit itself marks the violations that are inherited */
    bool is_semantic;   /* it belongs to that phase, though the catalogue has no code for it */
    bool needs_redrawing; /* only that mends a violation, so a locked feature cannot be at fault */

    unsigned kinds;           /* of the agents that evaluate it; 0 if only the audit does */
    const char *rule;         /* its key, for the lineage of what changes for its sake */
    const char *evaluated_as; /* its name in the agents' history, if that is another */
    pk_wording says;
    bool veto;     /* hard whatever the rules say, and judged before a site is measured */
    bool of_rings; /* it concerns whole rings, and so the sum of many agents' work */
    pk_finding (*evaluate)(pk_arena *arena, const pk_view *view);
    /* Called if it is violated; may be NULL. */
    void (*propose)(const pk_view *view, pk_proposals *proposals);
    /* Corrects the lines that an operator has drawn for a site, before they are judged; may be
     * NULL. A line is replaced, never written to. */
    void (*amend)(pk_arena *arena, const pk_site *site, pk_line *lines);
    const pk_measure *measure; /* if it is a bound on one */
} pk_constraint;

typedef PK_LIST(const pk_constraint *) pk_constraint_list;

static inline bool pk_is_asked(const pk_constraint *constraint, const pk_limits *limits) {
    return !constraint->key.path || pk_option_of(limits, constraint);
}

static inline pk_quality_phase pk_phase_of_check(const pk_constraint *check) {
    return check->is_semantic || (check->code && *check->code == 'S') ? PK_SEMANTIC : PK_GEOMETRIC;
}

static inline bool pk_concerns_segments(const pk_constraint *constraint) {
    return constraint->kinds & PK_FOR_LINES && !constraint->of_rings;
}

/* Falls with the share of line at fault, and by a step for the first fault, so that finishing a
 * job always counts for more than its last few metres. */
static inline double pk_legibility_satisfaction(double bad_length, double length) {
    return 0.9 * (1 - 0.9 * pk_clamp(bad_length / length, 0, 1));
}
