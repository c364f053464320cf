/* Holds a change of whole features to the hard constraints by their own audits, run in windows
 * round the change, against the true source. What passes here therefore passes the final audit too.
 */
#pragma once

#include "agents/core/state.h"

/* Refuses the state if a hard constraint fails where it did not before, or fails worse. */
void pk_audit_trial(pk_state *state);
