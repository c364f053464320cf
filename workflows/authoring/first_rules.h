/* The rule file that `perkal rules init` drafts. */
#pragma once

#include "model/attributes/fields.h"
#include "model/spec.h"

/* `defaults` are the built-in rules, resolved for the data set at the scale that is wanted. */
const char *pk_first_rules(pk_arena *arena, const pk_dataset *dataset,
                           const pk_attributes *attributes, const pk_spec *defaults);
