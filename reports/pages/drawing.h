/* A stored map, ready to draw: its paths in map millimetres, with north up, sorted by symbol. */
#pragma once

#include "rules/symbols.h"
#include "store/database.h"

/* All that one layer draws with one symbol. Shells run anticlockwise and holes clockwise, so that
 * features that overlap can be filled together by the nonzero rule. */
typedef struct pk_plate {
    const char *layer;
    size_t layer_index;
    pk_map_symbol symbol;
    PK_LIST(pk_path) paths;
} pk_plate;

/* In drawing order. */
typedef PK_LIST(pk_plate) pk_plates;

void pk_plates_sort(pk_plates plates);

typedef struct pk_drawing {
    const char *title; /* the rules' name, or else the file's */
    const char *file_name;
    double scale_denominator, units_per_mm;
    double max_shift_mm; /* the greatest of any layer */
    size_t layer_count;
    bool states_symbols; /* its rules do */
    pk_plates map;
    pk_plates masked; /* on the map, but not to be drawn */
    pk_plates source; /* without what the rules filtered out, and without overrides */
    pk_box box;       /* of both; a point at the origin if both are empty */
} pk_drawing;

/* `database` is open on a stored run or audit. Must run under a try of `arena`. */
pk_status pk_drawing_read(pk_database *database, const char *path, pk_arena *arena,
                          pk_drawing *drawing, pk_error *error);

/* Fills only `scale_denominator` and `units_per_mm`, which is enough to decode with. */
pk_status pk_drawing_read_scale(pk_database *database, const char *path, pk_drawing *drawing,
                                pk_error *error);

/* Decodes a stored geometry into map millimetres; NULL has no paths. False if it is damaged. */
bool pk_drawing_decode(const pk_drawing *drawing, pk_arena *arena, pk_bytes blob,
                       pk_stored_shape *shape);

/* `path` within `tolerance_mm`; it has no points if it is too small to see at that tolerance. */
pk_line pk_drawing_thin(pk_arena *arena, pk_path path, double tolerance_mm);
