/* Setting the fields of GDAL's features. */
#ifndef PK_STORE_VALUES_H
#define PK_STORE_VALUES_H

#include "attributes/fields.h"

/* `feature` is an OGRFeatureH. */
void pk_set_datum(void *feature, int field, pk_datum datum);

#endif
