/* What the kinds of agent for points share. */
#pragma once

#include "agents/core/kinds.h"
#include "operators/displace/setting.h"

/* Wakes a symbol's agent, and brings the symbol up to date. */
void pk_wake_symbol(pk_scheduler *scheduler, pk_agent agent, pk_symbol *symbol);

/* Wakes a symbol to give way to a more important one that it collides with. */
void pk_wake_outranked(pk_scheduler *scheduler, const pk_agent_kind *kind, pk_symbol *symbol,
                       const pk_symbol *winner);
