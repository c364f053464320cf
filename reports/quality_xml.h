/* The quality of a stored run or audit as ISO 19157 XML, in the encoding of ISO/TS 19157-2. */
#pragma once

#include <stdio.h>

#include "store/database.h"

/* Must run under a try of `arena`. Failures to write stick to the stream. */
pk_status pk_quality_xml_write(pk_database *database, const char *path, pk_arena *arena, FILE *out,
                               pk_error *error);
