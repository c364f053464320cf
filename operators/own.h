/* A caller's operator, dressed as one of ours. */
#pragma once

#include "operators/operator.h"

/* `own` must outlive the result. */
pk_operator pk_operator_of(const pk_own_operator *own);
