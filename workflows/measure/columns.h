/* From the names of measures to the columns of a table. */
#pragma once

#include "model/spec.h"
#include "reports/summary/measurements.h"

typedef PK_LIST(const pk_measure *) pk_measure_choice;

/* `names` has commas between; if it is NULL, all that the inputs and the scale of `found` allow. */
pk_status pk_choose_measures(pk_arena *arena, const char *names, const pk_measurements *found,
                             pk_measure_choice *chosen, pk_error *error);

/* A measure of one line gets a column for each input. With a scale, each length or area is followed
 * by the same on the map. */
void pk_lay_out_columns(pk_arena *arena, const pk_measure_choice *chosen, double metres_per_unit,
                        pk_measurements *found);
