/* Agglomerative clustering of a few points, and Rousseeuw's silhouettes. No table of distances is
 * kept: memory is linear, and a whole tree takes cubic time, which suits a few hundred points. */
#pragma once

#include "geometry/line.h"

/* In the order in which they win a tie. */
typedef enum pk_linkage {
    PK_LINKAGE_WARD,
    PK_LINKAGE_COMPLETE,
    PK_LINKAGE_AVERAGE,
    PK_LINKAGE_SINGLE,
    PK_LINKAGE_COUNT
} pk_linkage;

typedef struct pk_partition {
    const pk_point *points;
    size_t count;
    size_t *labels;      /* of each point: the lowest index in its cluster */
    size_t *sizes;       /* by label; 0 if no cluster has it */
    pk_point *centroids; /* by label */
    size_t cluster_count;
    double *work;
} pk_partition;

/* Each point alone. The points are borrowed. */
pk_partition pk_partition_start(pk_arena *arena, const pk_point *points, size_t count);
/* Joins the two nearest of at least two clusters; in a tie, those of the lowest labels. */
void pk_partition_merge(pk_partition *partition, pk_linkage linkage);
/* From -1 to 1: how much nearer a point is to its own cluster than the next. 0 if alone. */
double pk_silhouette(const pk_partition *partition, size_t point);
