/* The inputs of a run, read through GDAL. Handles are GDAL's, and only store/ may use them.
 *
 * The steps are: open, leave out the layers that are not wanted, read. A zeroed pk_source is an
 * empty one, and it must be closed whether or not those steps succeed. */
#pragma once

#include "base/message.h"
#include "model/history.h"
#include "store/memory_folder.h"
#include "store/monitor.h"
#include "store/session.h"

/* SQLite holds 2,000 columns, and the output and the rules add some. */
enum { PK_MOST_FIELDS = 1900 };

typedef struct pk_record {
    void *attributes; /* an OGRFeatureH; it has a geometry only if the shape has no path */
    int64_t fid;
    pk_stored_shape shape;
    unsigned repairs; /* a bit for each pk_repair */
    uint32_t feature; /* its index in the data set, or PK_NO_INDEX if it was not selected */
} pk_record;

/* What a feature is called in the input. */
typedef struct pk_provenance {
    const char *layer;
    int64_t fid;
} pk_provenance;

typedef struct pk_source_layer {
    const char *name;
    const char *input; /* where it came from, as that may be shown */
    void *dataset;     /* a GDALDatasetH; NULL for a derived layer */
    void *handle;      /* an OGRLayerH */
    PK_LIST(pk_record) records;
    void *system; /* its own OGRSpatialReferenceH, borrowed; NULL if it has none */
    struct pk_crs_transform *transform; /* from its own system, unless that is the plane */
    bool is_borrowed;                   /* another source owns the records' attributes */
    bool is_read;                       /* along with another layer */
    bool repeats_vertices; /* of another layer, as points; it is read only if it is asked for */

    /* Only a layer that the rules derive has these. */
    PK_LIST(pk_provenance) provenance; /* for each record */
    const char *id_name, *geometry_name;
    int unwritten_fields; /* so many of the last fields are for the rules alone */
} pk_source_layer;

static inline pk_provenance pk_provenance_of(const pk_source_layer *layer, size_t record) {
    return record < layer->provenance.count
               ? layer->provenance.items[record]
               : (pk_provenance){layer->name, layer->records.items[record].fid};
}

typedef struct pk_source {
    PK_LIST(void *) datasets;
    PK_LIST(const char *) files;         /* with those that go with an input, such as a .dbf */
    const struct pk_checksum *checksums; /* of each file; NULL before pk_source_digest */
    PK_LIST(pk_source_layer) layers;
    void *system; /* the plane: an OGRSpatialReferenceH, borrowed; NULL if no layer has one */
    double metres_per_unit;
    double ground_per_mm;         /* once the rules are known */
    struct pk_point_table *frame; /* as in pk_dataset */
    struct pk_systems *systems;   /* what store/coordinates/plane.c made for this source */
    bool is_for_web;              /* set beforehand: it must fit the tiles of Web Mercator */
    bool omits_tables;            /* the output is to hold the map layers alone */

    const struct pk_destination *destination; /* NULL without --output-crs */

    pk_names spared;           /* the paths of all that it is read from, however they were named */
    pk_names hidden_databases; /* the addresses of those behind virtual layers */
    pk_names tables; /* that were read from PostGIS, as pk_postgis_add_identities has them */
    pk_memory_folder memory; /* for copies of inputs that GDAL cannot read as they are */
    /* Set beforehand, to replay a map or resume a study of the first release. That took CSV rows as
     * they were, the empty ones too, had a GPX file's vertices as layers, and passed over a
     * folder's Shapefiles without an index. It had a datum shift for each point, open seams near
     * 180°, a vertex at each bridge, and no limit on piles. */
    bool reads_as_first_release;
} pk_source;

/* Lists the layers of the inputs. */
pk_status pk_source_open(pk_source *source, const char *const *paths, size_t count,
                         pk_monitor *monitor, pk_error *error);
/* Leaves out the layers that the job does not choose. */
pk_status pk_source_choose(pk_source *source, pk_monitor *monitor, pk_error *error);
/* Whether the job chooses the layer, or chooses none. */
bool pk_job_takes_layer(const pk_job *job, const char *layer);
/* Reads all features of the layers that are still listed, and checks their coordinate system. */
pk_status pk_source_read(pk_source *source, pk_monitor *monitor, pk_error *error);
/* Takes the checksums of its files, for the run's record. Only a plain file gets one. */
void pk_source_digest(pk_source *source, pk_arena *arena);
void pk_source_close(pk_source *source);
/* Refuses an output, which may be NULL, that is one of the source's files. */
pk_status pk_source_spare(const pk_source *source, const char *output, pk_error *error);
/* The layer of that name, case aside, or NULL. */
const pk_source_layer *pk_source_find(const pk_source *source, const char *name);
pk_box pk_layers_box(const pk_source_layer *layers, size_t count);

/* Reads one layer, in whatever system it is. */
pk_status pk_source_layer_read(pk_source *source, pk_source_layer *layer, pk_monitor *monitor,
                               pk_error *error);
/* Needed before a layer that was read is left out. */
void pk_source_layer_release(pk_source_layer *layer);

/* What the name starts with that the output reserves for its own tables, or NULL. */
const char *pk_reserved_prefix(const char *layer);

/* The first repair in the set, in words; NULL if it is empty. */
const char *pk_repair_text(unsigned repairs);
