/* Text that the rules take for numbers or dates. To SQLite, '900' is more than 5000, and one "n/a"
 * is enough to make a column text. */
#pragma once

#include "model/layer_spec.h"
#include "store/input/source.h"

/* Warns of each text field that the SQL orders, computes with, or reads as a date in vain. */
void pk_warn_of_mistyped_sql(pk_monitor *monitor, const pk_source_layer *layer, pk_rule_text sql);
/* Warns if the field, by whose size features are ranked, is text. */
void pk_warn_of_mistyped_rank(pk_monitor *monitor, const pk_source_layer *layer,
                              pk_rule_text field);
