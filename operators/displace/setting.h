/* What lies round a point that may move, and what it must stay in, out of or near. */
#pragma once

#include "geometry/graph/piece_index.h"
#include "operators/displace/clear_spot.h"
#include "operators/displace/symbols.h"
#include "operators/repair/clip.h"

typedef struct pk_point_context {
    pk_working_map *working;
    pk_symbols symbols;
    pk_proximity lines;
    pk_land *lands; /* of each relation; built only if it binds a layer with points */
    double widest_line;
} pk_point_context;

/* How far a point may lie from a layer that serves it, and must go on doing so. */
typedef struct pk_tether {
    uint32_t network;
    double length;
} pk_tether;

typedef PK_LIST(pk_tether) pk_tether_list;

/* Where a point goes when the lines have moved. */
typedef struct pk_carriage {
    pk_point place;
    uint32_t line; /* the feature that it follows, or PK_NO_INDEX if it stays */
    bool is_on_line;
} pk_carriage;

typedef struct pk_point_setting {
    const pk_point_context *around;
    const pk_symbol *symbol;
    const pk_relation *broken; /* the one that it moves to meet, or NULL */
    pk_tether_list tethers;
    pk_displacement task;
    pk_bar lesser_line; /* of lower priority, and too close; its distance is 0 if there is none */
    pk_carriage carriage;
    bool may_go;           /* it may be left out for what is in its way */
    bool is_outranked;     /* by the symbol that is its only bar, so it does not try to move */
    pk_index_list members; /* the symbols that it is to stand for */
} pk_point_setting;

static inline pk_bar pk_bar_of_symbol(const pk_symbol *own, const pk_symbol *other) {
    return (pk_bar){other->place,   other->place, pk_symbol_spacing(own, other),
                    other->feature, true,         true};
}

/* Whether a line runs between two places. */
static inline bool pk_is_parted(const pk_point_context *around, pk_point one, pk_point other) {
    return pk_approach_nearest(&around->lines, (pk_line){(pk_point[]){one, other}, 2, false},
                               PK_ON_LINE_MM * around->working->spec->ground_per_mm)
        .edge;
}

pk_point_context pk_point_context_of(pk_working_map *working);

bool pk_breaks_relation(const pk_point_context *around, const pk_relation *relation,
                        pk_point place);

/* The nearest place across the relation's border; false if none is within max_shift. */
bool pk_way_out(const pk_point_context *around, const pk_symbol *symbol,
                const pk_relation *relation, pk_point *place);

/* Fills the tethers, the task and the lesser line, in the working map's scratch. Less important
 * symbols never count as in the way; `spares_lesser` keeps the point from nearing them. */
void pk_survey_setting(pk_point_setting *setting, pk_point wish, bool spares_lesser);

/* Where a setting's symbol can go, at most `farthest` from its source. Less important symbols are
 * crowded out only if that makes this one clear. */
pk_spot pk_find_spot(pk_point_setting *setting, pk_point wish, double farthest);

/* A point on a line stays on it. One beside a line takes the movement of its foot there, which
 * fades with distance (after the method of IGN France for buildings beside a road). */
pk_carriage pk_carry(const pk_working_map *working, const pk_proximity *before,
                     const pk_proximity *after, const pk_symbol *symbol);
