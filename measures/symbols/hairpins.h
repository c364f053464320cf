/* The hairpins of built lines, found along strokes, so that a path at an apex does not hide one. */
#pragma once

#include "measures/symbols/truss.h"

/* Beams in a row that continue each other through junctions. */
typedef struct pk_stroke {
    uint32_t *posts; /* a junction has two, for the arc that ends and the one that starts */
    pk_track track;  /* at home; a junction's station is repeated */
} pk_stroke;

typedef struct pk_hairpin {
    uint32_t stroke;
    double station;  /* of its apex */
    uint32_t post;   /* there */
    double gap;      /* that its legs need */
    double width;    /* between its legs, that gap's length from the apex */
    double legs;     /* how far they reach before the next hairpin, at most */
    pk_point across; /* a unit vector, from the leg before the apex to the one after */
    bool turns_left;
} pk_hairpin;

typedef struct pk_hairpins {
    PK_LIST(pk_stroke) strokes;
    uint32_t *stroke_of_arc;  /* PK_NO_POST for one that is no built line */
    PK_LIST(pk_hairpin) list; /* by stroke, then by station */
} pk_hairpins;

pk_hairpins pk_find_hairpins(pk_arena *arena, const pk_truss *truss);

/* A place on a stroke, as a share of the way between two posts. */
typedef struct pk_stroke_place {
    uint32_t from, to;
    double share;
} pk_stroke_place;

pk_stroke_place pk_stroke_place_at(const pk_stroke *stroke, double station);
pk_point pk_stroke_point_at(const pk_stroke *stroke, double station);
