/* Lines of one network that run side by side, whether or not they close a mesh. */
#pragma once

#include "agents/core/kinds.h"
#include "operators/collapse/parallels/bundles.h"

/* Wakes a group agent for each bundle of the layer, as far as the exemptions allow. */
void pk_absorb_parallels(pk_scheduler *scheduler, uint32_t layer, pk_exemptions exemptions);
