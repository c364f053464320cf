/* The views of all agents on the graph: a site, cut out of the world. */
#pragma once

#include "agents/core/loop.h"

/* As pk_agent_kind's `view` and `with`. The site is joined, but not measured. */
void pk_site_view(pk_arena *arena, const pk_scheduler *scheduler, const pk_agent *agent,
                  pk_view *view);
const char *pk_site_trial(pk_arena *arena, pk_view *trial);

/* What every kind of agent on the graph has. */
#define PK_ON_THE_GRAPH .bit = PK_FOR_LINES, .view = pk_site_view, .with = pk_site_trial
