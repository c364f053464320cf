/* A window of the working map and of its source, as a case for the audits. */
#pragma once

#include "constraints/case.h"
#include "operators/view.h"

/* The map is as the view has it; `fresh` holds the paths that only the view has. The case lives in
 * the working map's scratch.  */
pk_case pk_window_case(const pk_view *view, const pk_path_index *fresh, const pk_box *change,
                       double margin);
