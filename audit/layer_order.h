/* The checks take a map's features layer by layer, while those that agents add follow all others.
 */
#ifndef PK_AUDIT_LAYER_ORDER_H
#define PK_AUDIT_LAYER_ORDER_H

#include "audit/audit.h"

/* As pk_audit_case, for a map in any order and with a source. The violations name the features as
 * the map does. */
void pk_audit_unsorted(pk_arena *arena, pk_arena *scratch, pk_thread_pool *pool, pk_case subject,
                       pk_head_start start, pk_history *history);

#endif
