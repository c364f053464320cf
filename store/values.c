#include "store/values.h"

#include <ogr_api.h>

void pk_set_datum(void *feature, int field, pk_datum datum) {
    if (datum.kind == PK_FIELD_INTEGER)
        OGR_F_SetFieldInteger64(feature, field, datum.integer);
    else if (datum.kind == PK_FIELD_REAL)
        OGR_F_SetFieldDouble(feature, field, datum.number);
    else if (datum.text)
        OGR_F_SetFieldString(feature, field, datum.text);
    else
        OGR_F_SetFieldNull(feature, field);
}
