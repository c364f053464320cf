/* The fields of `fields.measure`: what a line is in its network. */
#pragma once

#include "store/input/fields/layer_plan.h"

/* Adds them to a plan whose one parent holds all the layer's records. */
pk_status pk_plan_network_fields(const pk_derivation *job, pk_layer_plan *plan);
