/* Where loops and parallels may collapse, a junction or a crossing passes from the line that had it
 * to the one that stands for it. It must stay within ε of its place. */
#pragma once

#include "constraints/topology/contacts.h"

/* Whether a meeting on the map was taken over from another line of the source. */
bool pk_was_taken_over(const pk_contact_case *with, const pk_meeting *meeting);
/* Whether a meeting of the source was handed over to another line of the map. */
bool pk_was_handed_over(const pk_contact_case *with, const pk_meeting *meeting);
