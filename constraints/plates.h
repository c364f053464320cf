/* Audits that need a planar graph see one plate at a time. */
#pragma once

#include "constraints/constraint.h"

/* Runs `inspect` on each plate of the case, in which the features of the others have no paths and
 * no relatives. */
void pk_inspect_plates(pk_arena *arena, const pk_case *subject, pk_findings *findings,
                       pk_inspection *inspect);
