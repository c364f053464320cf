/* Measures a trial on whole features against the true source. */
#pragma once

#include "operators/view.h"

/* Fills the rest of each revision. */
void pk_measure_trial(pk_view *trial);
