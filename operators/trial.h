/* Measures a trial on whole features against the true source. */
#ifndef PK_OPERATORS_TRIAL_H
#define PK_OPERATORS_TRIAL_H

#include "operators/view.h"

/* Fills the rest of each revision. */
void pk_measure_trial(pk_view *trial);

#endif
