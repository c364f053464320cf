/* Joins the loose pieces of each layer that has `chain`: one group agent for each line. */
#ifndef PK_AGENTS_PREPROCESSING_CHAINING_H
#define PK_AGENTS_PREPROCESSING_CHAINING_H

#include "agents/core/turn.h"

void pk_chain_lines(pk_working_map *working);

#endif
