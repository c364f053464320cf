/* A coverage as small square cells, each with a class. Its agents decide on these: handing cells
 * from class to class can make no gap and no overlap, and equal neighbours are one face at once. */
#pragma once

#include "geometry/raster.h"
#include "measures/cover/classes.h"
#include "model/working_map.h"

typedef enum pk_cell_flag {
    PK_CELL_CORE = 1 << 0,  /* its class's disc, centred here, lies within the face */
    PK_CELL_WIDE = 1 << 1,  /* such a disc covers it, and it is in no neck; else it is narrow */
    PK_CELL_NEAR = 1 << 2,  /* a border here would be within max_shift of the source's */
    PK_CELL_HELD = 1 << 3,  /* no other class may take it */
    PK_CELL_TRIED = 1 << 4, /* its agent has failed, and nothing here has changed since */
    PK_CELL_SEEN = 1 << 5,  /* this and the next mark cells for the length of one function */
    PK_CELL_NOTED = 1 << 6,
    PK_CELL_STIRRED = 1 << 7, /* its face may have become small since that was last looked for */
} pk_cell_flag;

typedef struct pk_mosaic_class {
    const pk_limits *limits; /* of `model` */
    uint32_t model;          /* its largest feature */
    pk_cell_disc disc;       /* as wide as its faces must be */
    double radius_cells;
    double cells, source_cells;
} pk_mosaic_class;

typedef struct pk_mosaic {
    pk_working_map *working;
    uint32_t layer;
    pk_raster raster;
    pk_legend legend;
    pk_mosaic_class *classes;
    uint16_t *class_of;  /* for each feature */
    uint32_t *homes;     /* for each feature of the layer, a cell well inside it */
    pk_cell_disc widest; /* of the classes' discs */
    pk_cell_disc shift;  /* how far a border may move */
    double *areas;       /* of each feature */
    uint32_t *owners;    /* for each cell, the feature that it was found in, or PK_NO_INDEX */
    uint16_t *now, *was; /* for each cell, its class and that of the source, or PK_NO_CLASS */
    uint8_t *flags;
    bool nests; /* it was taken over from a larger scale, whose faces must not fall apart */
} pk_mosaic;

/* The width that a face needs. */
static inline double pk_face_width(const pk_limits *limits) {
    return pk_max(limits->min_width, pk_epsilon(limits));
}

/* The size of the cells for a layer's polygons; 0 if it has none, or they would be too many. */
double pk_mosaic_cell_size(const pk_spec *spec, const pk_dataset *dataset, uint32_t layer);

/* In the working map's scratch. False if the layer has no polygons. */
bool pk_mosaic_open(pk_mosaic *mosaic, pk_working_map *working, uint32_t layer);

static inline double pk_cell_area(const pk_mosaic *mosaic) {
    return mosaic->raster.cell_size * mosaic->raster.cell_size;
}

static inline double pk_cells_mm2(const pk_mosaic *mosaic, double cells) {
    return cells * pk_cell_area(mosaic) / pow(mosaic->working->spec->ground_per_mm, 2);
}

/* The number of cells that a face needs. */
static inline size_t pk_least_cells(const pk_mosaic *mosaic, const pk_limits *limits) {
    return limits->too_small == PK_TOO_SMALL_KEEP
               ? 0
               : (size_t)ceil(limits->min_area / pk_cell_area(mosaic));
}

static inline bool pk_is_narrow(const pk_mosaic *mosaic, uint32_t cell) {
    return mosaic->now[cell] != PK_NO_CLASS && !(mosaic->flags[cell] & PK_CELL_WIDE);
}

/* Whether the rules let a class have ground that the source gave to another. Ground that a face
 * has grown over goes with that face. */
static inline bool pk_may_pass(const pk_mosaic *mosaic, uint32_t cell, uint16_t to) {
    uint16_t was = mosaic->was[cell], now = mosaic->now[cell];
    if (was == to)
        return true;
    return !pk_is_forbidden(&mosaic->legend, now, to) &&
           (was == PK_NO_CLASS || pk_is_forbidden(&mosaic->legend, was, now) ||
            !pk_is_forbidden(&mosaic->legend, was, to));
}

/* Marks a cell and lists it, unless it has the mark. The list grows in the scratch. */
static inline bool pk_mark_cell(const pk_mosaic *mosaic, uint32_t cell, pk_cell_flag mark,
                                pk_index_list *cells) {
    if (mosaic->flags[cell] & mark)
        return false;
    mosaic->flags[cell] |= (uint8_t)mark;
    PK_PUSH(mosaic->working->scratch, *cells, cell);
    return true;
}

void pk_flag_cells(const pk_mosaic *mosaic, pk_index_list cells, pk_cell_flag flag, bool is_set);

/* The face at a cell, or some more than `most` of its cells. */
pk_index_list pk_face_cells(const pk_mosaic *mosaic, uint32_t cell, size_t most);
/* The face at a cell if it has fewer than `least` cells; else none. The cells that it looks at get
 * PK_CELL_NOTED and join `noted` unless that is NULL; a later search that meets one knows its face
 * to be large. */
pk_index_list pk_face_if_small(const pk_mosaic *mosaic, uint32_t start, size_t least,
                               pk_index_list *noted);
/* The narrow cells of one class that hang together with a narrow cell. */
pk_index_list pk_narrow_cells(const pk_mosaic *mosaic, uint32_t cell);

/* Whether a narrow part lies between wide parts of its face: its contacts with them do not all
 * touch. */
bool pk_is_neck(const pk_mosaic *mosaic, pk_index_list cells);

/* Brings PK_CELL_CORE and PK_CELL_WIDE up to date round cells that have changed class. Lists the
 * cells whose flags it has changed, and returns by how many the narrow ones have grown. */
typedef struct pk_flag_change {
    uint32_t cell;
    uint8_t before;
} pk_flag_change;
typedef PK_LIST(pk_flag_change) pk_flag_changes;
double pk_measure_widths(const pk_mosaic *mosaic, pk_index_list changed, pk_flag_changes *changes);

/* How much of a class's disc round a cell is of that class, by its weights. */
double pk_weight_round(const pk_mosaic *mosaic, uint32_t cell, uint16_t class_index);

/* The feature that had most of some cells of one class, of those that are of that class. */
uint32_t pk_main_owner(const pk_mosaic *mosaic, pk_index_list cells);
