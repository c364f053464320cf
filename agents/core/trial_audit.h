/* Holds a change of whole features to the hard constraints by their own audits, run in windows
 * round the change, against the true source. Only the final audit gives the verdict. */
#pragma once

#include "agents/core/state.h"
#include "constraints/case.h"
#include "operators/view.h"

/* Refuses the state if a hard constraint fails where it did not before, or fails worse. */
void pk_audit_trial(pk_state *state);

/* For each plate, whether a trial can upset it: it changes the plate, or one that the rules tie to
 * it. In the map's scratch. */
const bool *pk_plates_at_stake(const pk_view *trial);

/* A window of the working map and of its source, as a case for the audits, in the map's scratch.
 * The map is as the view has it; `fresh` holds the paths that only the view has. Only the plates
 * that are set in `plates` are drawn. */
pk_case pk_window_case(const pk_view *view, const pk_path_index *fresh, const bool *plates,
                       const pk_box *change, double margin);
