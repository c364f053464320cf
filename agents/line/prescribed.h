/* What the rules prescribe instead of leaving it to the search: a classic operator with a fixed
 * parameter, and a strategy of selection. Feature agents carry these out on whole lines, before any
 * other agent wakes. A result need not score better, but every veto holds. */
#pragma once

#include "agents/core/scheduler.h"

bool pk_has_prescriptions(const pk_spec *spec);
