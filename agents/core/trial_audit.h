/* Holds a change of whole features to the hard constraints by their own audits, run in windows
 * round the change, against the true source. Only the final audit gives the verdict. */
#pragma once

#include "agents/core/state.h"
#include "constraints/case.h"
#include "operators/view.h"

/* Refuses the state if a hard constraint fails where it did not before, or fails worse. */
void pk_audit_trial(pk_state *state);

/* A window of the working map and of its source, as a case for the audits, in the map's scratch.
 * The map is as the view has it; `fresh` holds the paths that only the view has. */
pk_case pk_window_case(const pk_view *view, const pk_path_index *fresh, const pk_box *change,
                       double margin);
