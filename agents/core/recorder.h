/* Enters agents and states in the history, and lands the changes of accepted states. */
#pragma once

#include "agents/core/state_record.h"

/* Returns the new id. `features` is copied. */
uint32_t pk_enrol_agent(pk_working_map *working, pk_agent_record agent);
void pk_enrol_feature(pk_working_map *working, uint32_t feature);

/* Adds the states of a search to the history, as far as its detail asks, and lands the changes of
 * those that were accepted. */
void pk_record_search(pk_scheduler *scheduler, const pk_search_result *result);

/* The same for an agent of whole features, which is enrolled first if it is a group. */
void pk_record_features(pk_scheduler *scheduler, const pk_search *search);
