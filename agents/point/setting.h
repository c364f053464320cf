/* What lies round a point that may move, and what it must stay in, out of or near. */
#ifndef PK_AGENTS_POINT_SETTING_H
#define PK_AGENTS_POINT_SETTING_H

#include "agents/point/symbols.h"
#include "geometry/graph/piece_index.h"
#include "operators/displace/clear_spot.h"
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

typedef struct pk_point_setting {
    const pk_point_context *around;
    const pk_symbol *symbol;
    const pk_relation *broken; /* the one that it moves to meet, or NULL */
    pk_tether_list tethers;
    pk_displacement task;
    const pk_feature_edge *underling; /* a line of lower priority that is too close, or NULL */
} pk_point_setting;

pk_point_context pk_point_context_of(pk_working_map *working);

/* The first relation to be repaired by moving that the symbol breaks, or NULL. */
const pk_relation *pk_broken_relation(const pk_point_context *around, const pk_symbol *symbol);
/* The nearest place across the relation's border; false if none is within max_shift. */
bool pk_way_out(const pk_point_context *around, const pk_symbol *symbol,
                const pk_relation *relation, pk_point *place);

/* Fills the rest of a setting whose first three fields are given, in the working map's scratch.
 * Less important symbols never count as in the way; `spares_lesser` keeps the point from nearing
 * them.
 */
void pk_survey_setting(pk_point_setting *setting, pk_point wish, bool spares_lesser);

#endif
