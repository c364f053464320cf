/* The operators and measures that rules can name: the built-in ones, then a caller's. */
#pragma once

#include "measures/registry.h"
#include "model/spec.h"
#include "operators/operator.h"

typedef struct pk_vocabulary {
    PK_LIST(const pk_operator *) operators;
    PK_LIST(const pk_measure *) measures;
} pk_vocabulary;

pk_vocabulary pk_built_in_vocabulary(pk_arena *arena);
