/* Every built-in constraint. Agents, audits, rules, the JSON Schema and reports read this list. */
#pragma once

#include "constraints/constraint.h"

/* In the order of the report. Constraints that share an inspection are neighbours. */
/* clang-format off */
#define PK_CONSTRAINTS(X) \
    X(PK_TOPOLOGY) X(PK_POCKETS) X(PK_SEPARATION) X(PK_GRANULARITY) X(PK_SURPLUS_VERTICES) \
    X(PK_MIN_AREA) X(PK_SHIFT) \
    X(PK_MEAN_SHIFT) X(PK_SHIFT_RMSE) X(PK_SHIFT_CE90) X(PK_CORRIDOR) \
    X(PK_SIDE) X(PK_LOSS) X(PK_CRITICAL_POINTS) X(PK_AREA) \
    X(PK_INVALID) X(PK_SELF_CROSSINGS) X(PK_CROSSINGS) X(PK_CONNECTIONS) X(PK_SIDES) X(PK_GAPS) \
    X(PK_OVERLAPS) X(PK_MISSING) X(PK_EXCESS) X(PK_DUPLICATES) X(PK_DIRECTION) \
    X(PK_MEASURE_ORDER) X(PK_SCHEMA) X(PK_MISSING_FIELDS) X(PK_STRUCTURE) X(PK_CLASS_RULES) \
    X(PK_CLASSIFICATION) X(PK_DOMAINS) X(PK_REQUIRED_VALUES) X(PK_ATTRIBUTES) X(PK_MIN_LENGTH) \
    X(PK_MESHES) X(PK_DANGLES) X(PK_ORPHANS) X(PK_NETWORK_GAPS) X(PK_ACCESS) X(PK_UNMERGED) \
    X(PK_HOLES) X(PK_RELATIONS) X(PK_SYMBOLS) X(PK_CROWDING) X(PK_COINCIDENCE) \
    X(PK_VERTEX_SPACING) X(PK_BOTTLENECKS) X(PK_SHARP_CORNERS) X(PK_MEAN_MODIFIED_HAUSDORFF) \
    X(PK_MEAN_TURNING_DIFFERENCE) X(PK_ISLAND_GAP) X(PK_MIN_WIDTH) X(PK_MESH_WIDTH) X(PK_OFFSET) \
    X(PK_CLUSTER) X(PK_LOOP_COVER) X(PK_MIN_RANK) X(PK_COUNT) X(PK_SNAP) X(PK_CHAIN) \
    X(PK_PARALLELS) X(PK_NEAR_MISSES) \
    X(PK_CONTOUR_INTERVAL) X(PK_INDEX_CONTOURS) X(PK_CONTOUR_SPACING) X(PK_CONTOUR_RIVERS) \
    X(PK_CONTOUR_LAKES) X(PK_SPOT_HEIGHTS) X(PK_SUMMITS) \
    X(PK_SERIES) X(PK_DERIVE_FROM) X(PK_SHRINKAGE) X(PK_HAIRPINS) \
    X(PK_STRAIGHTS) X(PK_TURNING) X(PK_CURVE_RADIUS) X(PK_PROTECTED) \
    X(PK_BUILDING_WIDTH) X(PK_MIN_EDGE) X(PK_SQUARENESS) X(PK_LIKENESS) X(PK_BLOCK_DENSITY) \
    X(PK_INK) X(PK_BUILDINGS_KEPT) X(PK_BUILDING_GAP) X(PK_BUILDING_CLEARANCE) \
    X(PK_BUILDING_SHIFT) X(PK_BUILDING_SIDE) X(PK_ORIENTATION) X(PK_FRONTAGE) X(PK_ALIGNMENT) \
    X(PK_BUILDINGS_SHOWN) X(PK_SETTLEMENTS) X(PK_RETURNS) X(PK_CUT_OFF) \
    X(PK_FACE_AREA) X(PK_EQUAL_NEIGHBOURS) X(PK_FACE_WIDTH) X(PK_COMPACTNESS) \
    X(PK_RECLASSED) X(PK_CLASS_CHANGE) X(PK_FORBIDDEN_MERGES) X(PK_FACE_LOSS) X(PK_FRAME) \
    X(PK_NARROW_REACHES) X(PK_WATERWAYS) X(PK_ARCHIPELAGOS) X(PK_VERTICES) X(PK_INK_DENSITY)
/* clang-format on */

#define PK_DECLARE_CONSTRAINT(name) extern const pk_constraint name;
PK_CONSTRAINTS(PK_DECLARE_CONSTRAINT)

/* NULL ends the list. */
extern const pk_constraint *const pk_constraints[];

/* By its name in the audit or in the history; NULL if there is none. */
const pk_constraint *pk_constraint_named(const char *name);

/* The constraints that have an audit, in groups that share an inspection. */
typedef PK_LIST(pk_constraint_list) pk_inspection_list;
pk_inspection_list pk_inspections(pk_arena *arena);

/* Those that a kind of agent evaluates, vetoes first. Each measure that the rules bound makes one
 * more. */
pk_constraint_list pk_constraints_of(pk_arena *arena, const pk_spec *spec, pk_kind kind);
