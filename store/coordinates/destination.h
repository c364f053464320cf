/* The systems in which the map's layers are written: each its own, or that of --output-crs. */
#pragma once

#include "store/coordinates/transform.h"

/* From the plane to a layer's own system, to degrees, and into the output's. */
enum { PK_MOST_STAGES = 3 };

typedef struct pk_stage {
    const pk_crs_transform *transform;
    bool enters; /* it leads from the transform's home to its plane, and not the other way */
} pk_stage;

typedef struct pk_destination {
    void *system, *globe; /* as given, and its longitudes and latitudes; owned, or NULL */
    pk_stage stages[PK_MOST_STAGES];
    size_t stage_count;
    pk_crs_transform transforms[PK_MOST_STAGES]; /* those that no layer has */
    size_t transform_count;
} pk_destination;

/* Parses --output-crs. The destination starts zeroed, and must be closed however this ends. */
pk_status pk_destination_open(pk_destination *destination, const char *text, pk_error *error);
/* Finds the way there for a source that is in its plane, and refuses one that has none. `area` is
 * as for pk_operation_open. */
pk_status pk_destination_plan(pk_destination *destination, const pk_source *source, pk_box area,
                              pk_monitor *monitor, pk_error *error);
void pk_destination_close(pk_destination *destination);

/* The OGRSpatialReferenceH for a layer of the output, which the caller releases; NULL if the source
 * has no system. */
void *pk_written_system(const pk_source *source, const pk_source_layer *layer);

/* Brings shapes from the plane into the systems in which they are written. There is one for each
 * feature of `map`. Returns the first that has no image there, or else their number. */
size_t pk_deliver_shapes(pk_arena *arena, const pk_source *source, const pk_dataset *map,
                         pk_stored_shape *shapes);

/* Whether any layer is written in another system than the plane. */
bool pk_leaves_plane(const pk_source *source);
/* The names of the datum shifts that the run uses, or NULL. */
const char *pk_datum_shifts(pk_arena *arena, const pk_source *source);
