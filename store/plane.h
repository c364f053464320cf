/* The map's plane: the one coordinate system that all layers are in. */
#ifndef PK_STORE_PLANE_H
#define PK_STORE_PLANE_H

#include "store/source.h"

/* Sets the source's system and unit from its layers, whose features must have been read. Refuses
 * degrees and systems that differ; warns where the system is missing or distorts lengths. */
pk_status pk_plane_settle(pk_source *source, pk_monitor *monitor, pk_error *error);

/* Brings a layer of another data set, which has been read, into the plane of `source`. */
pk_status pk_plane_adopt(const pk_source *source, pk_source_layer *layer, pk_monitor *monitor,
                         pk_error *error);

#endif
